//! Rules wrap a test: `#[rules(timeout(..), repeat(100), my_rule)]`, first rule outermost.
//!
//! The built-in ones are in scope inside the attribute.

mod built_in;
pub(crate) mod rule;
mod timeout;

pub use built_in::{Outcome, around, repeat, verifier, watcher};
pub use rule::{Description, Rule, Statement};
pub use timeout::timeout;
