//! The forms of argument that lines and assertions share.

mod expand;
mod holding;
mod matchers;
mod model;
mod parse;

pub use expand::{Checks, Part};
pub use holding::{Holding, Variable};
pub use model::{Argument, Observed, Parts};
