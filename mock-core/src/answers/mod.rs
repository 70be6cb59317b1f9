//! What the closures that `expectations!` writes for answers are made of.

pub(crate) mod defaults;
pub(crate) mod futures;
pub(crate) mod lending;
pub(crate) mod opaque;
pub(crate) mod returns_self;
pub(crate) mod shape;
pub(crate) mod stored;
