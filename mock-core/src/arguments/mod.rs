//! Checking arguments: what the closures that the macros write for a line or an assertion call.

pub(crate) mod any_range;
pub(crate) mod assertion;
pub(crate) mod by_fields;
pub(crate) mod callee;
pub(crate) mod captor;
pub(crate) mod compared;
pub(crate) mod expected;
pub(crate) mod explained;
pub(crate) mod fields;
pub(crate) mod keep;
mod kept_borrows;
pub(crate) mod matching;
pub(crate) mod mismatch;
pub(crate) mod misplaced;
pub(crate) mod rebuilt;
pub mod unboxing;
