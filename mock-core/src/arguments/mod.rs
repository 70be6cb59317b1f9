//! Checking arguments: what the closures that the macros write for a line or an assertion call.

pub(crate) mod assertion;
mod borrowers;
pub(crate) mod captor;
pub(crate) mod compared;
pub(crate) mod expected;
pub(crate) mod fields;
pub(crate) mod inquiry;
pub(crate) mod keep;
pub mod unboxing;
