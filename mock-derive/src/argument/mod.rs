//! The forms of argument that lines and assertions share.

mod expand;
mod matchers;
mod model;
mod parse;

pub use expand::{Checks, Holding};
pub use matchers::is_known_matcher;
pub use model::{Argument, Observed};
