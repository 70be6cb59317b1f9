//! What the closures that `expectations!` writes for answers are made of.

pub(crate) mod argument_futures;
pub(crate) mod borrowed;
pub(crate) mod chosen;
pub(crate) mod defaults;
pub(crate) mod futures;
#[cfg(feature = "serde")]
pub(crate) mod json;
pub(crate) mod lending;
pub(crate) mod opaque;
pub(crate) mod repeating;
pub(crate) mod returns_self;
pub(crate) mod shape;
pub(crate) mod stored;
pub(crate) mod wanted;
