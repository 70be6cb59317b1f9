//! The forms of argument that lines and assertions share.

mod comparisons;
mod constructed;
mod expand;
mod hints;
mod holding;
mod holes;
mod matchers;
mod model;
mod parse;
mod patterns;
mod rebuilt;

pub use constructed::is_constructed;
pub use expand::Checks;
pub use hints::looks_like_matcher;
pub use holding::{Holding, Variable};
pub use model::{Argument, Observed, Part, Parts};
pub use parse::is_only_a_pattern;
