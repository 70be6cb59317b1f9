//! The counts, as functions that an editor can complete and show the documentation of.

#![expect(unused_variables, reason = "an editor shows the names of the parameters")]

use super::any;
use super::clauses::Count;
pub use crate::arguments::keep::Peeled as _;

/// Expects exactly one call, as in `one(account).deposit(1000)`.
pub fn one<Mock>(mock: &Mock) -> Mock {
    any()
}

/// Allows any number of calls, also none, as in `allowing(account).balance().returns(42)`.
pub fn allowing<Mock>(mock: &Mock) -> Mock {
    any()
}

/// Allows any number of calls. `ignoring(log);` allows every call that nothing else in the block matches.
pub fn ignoring<Mock>(mock: &Mock) -> Mock {
    any()
}

/// Fails a call that matches. `never(account);` fails every call that nothing else in the block matches.
pub fn never<Mock>(mock: &Mock) -> Mock {
    any()
}

/// Expects this many calls, as in `exactly(2).of(account).deposit(_)`.
pub fn exactly(calls: impl Sized) -> Count {
    any()
}

/// Expects this many calls or more, as in `at_least(1).of(account).deposit(_)`.
pub fn at_least(calls: impl Sized) -> Count {
    any()
}

/// Allows up to this many calls, as in `at_most(3).of(account).deposit(_)`.
pub fn at_most(calls: impl Sized) -> Count {
    any()
}

/// Expects a number of calls in this range, with both ends, as in `between(1, 3).of(account).deposit(_)`.
pub fn between(least: impl Sized, most: impl Sized) -> Count {
    any()
}
