//! One supervised run of a test's body, which theories and rules both build on.

pub(crate) mod checks;
pub(crate) mod run;
pub(crate) mod should_panic;
pub(crate) mod verdict;
