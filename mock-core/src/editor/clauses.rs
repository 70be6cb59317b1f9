//! Declares what may follow a count or a call, as methods that an editor can complete and explain.

#![expect(unused_variables, reason = "an editor shows the names of the parameters")]

use super::any;

/// A number of calls, whose mock is still to be named.
pub struct Count;

impl Count {
    /// Names the mock that is to get the calls, as in `exactly(2).of(account).deposit(_)`.
    pub fn of<Mock>(self, mock: &Mock) -> Mock {
        any()
    }
}

/// The clauses that may follow a call in `expectations!`.
pub struct Clauses;

impl Clauses {
    /// Answers with a value, which is evaluated once, now. The mock keeps and lends one that is
    /// written with `&`. Several answers in a row serve one call each, and the last repeats.
    pub fn returns(self, value: impl Sized) {}

    /// Answers by a closure that gets the call's arguments, as in `.answers(|a, b| a + b)`. It needs
    /// `move` if it captures a variable.
    pub fn answers(self, closure: impl Sized) {}

    /// Answers by a panic with this payload, as in `.panics("boom")`.
    pub fn panics(self, payload: impl Sized) {}

    /// Answers with a future that never completes.
    pub fn pending(self) {}

    /// Answers with the mock itself, for a result of `Self`, `&Self` or `&mut Self`.
    pub fn returns_self(self) {}

    /// Runs the body that the trait provides for this method.
    pub fn calls_default(self) {}

    /// In a theory, answers with each data point of the result's type in turn.
    pub fn returns_any(self) {}

    /// In a theory, answers with each element of an array in turn.
    pub fn returns_any_of(self, answers: impl Sized) {}

    /// Matches a call only if a predicate over all its arguments holds, as in `.with(|a, b| a < b)`.
    pub fn with(self, predicate: impl Sized) {}

    /// Allows values and closures that are not `Send`. A call from another thread then fails.
    pub fn local(self) {}

    /// Treats the last answer as if it could be needed again, so that its last call does not drop
    /// what it owns.
    pub fn keeps_answer(self) {}

    /// Makes the expectation the next step of a `Sequence`, as in `.in_sequence(&order)`.
    pub fn in_sequence(self, sequence: impl Sized) {}

    /// Takes calls only in a state, as in `.when(pen.is("down"))`.
    pub fn when(self, state: impl Sized) {}

    /// Enters a state with each call, as in `.then(pen.is("down"))`.
    pub fn then(self, state: impl Sized) {}
}

/// The one clause that may follow a call in `verify!`.
pub struct PastClauses;

impl PastClauses {
    /// Counts a call only if a predicate over all its arguments holds, as in `.with(|a, b| a < b)`.
    pub fn with(self, predicate: impl Sized) {}
}
