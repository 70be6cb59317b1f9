//! Rules wrap a test: `#[rules(timeout(..), repeat(100), my_rule)]`, first rule outermost.
//!
//! The built-in ones are in scope inside the attribute. A [`Listener`] hears of a whole suite.

mod built_in;
pub(crate) mod listeners;
pub(crate) mod rule;
mod timeout;

pub use built_in::{Outcome, around, repeat, verifier, watcher};
pub use listeners::{Listener, SuiteFinished, SuiteStarted, TestFinished, TestStarted, Verdict};
pub use rule::{Description, Rule, Statement};
pub use timeout::timeout;
