//! `.when(closure).call()`: one method a level, by whether the result is a `Result`, a future, or `Debug`.

use std::fmt::Debug;

use super::checks::{Flag, Judges};
use super::subject::{Fifth, Fourth, Second, Third, When};
use crate::answers::opaque::Never;
use crate::text::{Peek, brief};

/// `()` and `!` are here so that a closure that only panics, whose result has no type yet, does
/// not get taken for one that returns a `Result`.
pub trait Familiar: Debug {
    type Flag;
    const FLAG: Self::Flag;
}

impl<T: Debug, E: Debug> Familiar for Result<T, E> {
    type Flag = Flag<true>;
    const FLAG: Self::Flag = Flag;
}

impl Familiar for () {
    type Flag = Flag<false>;
    const FLAG: Self::Flag = Flag;
}

impl Familiar for Never {
    type Flag = Flag<false>;
    const FLAG: Self::Flag = Flag;
}

pub(super) fn shown<R: Debug>(result: R) -> (String, R) {
    (brief(&result), result)
}

pub(super) fn named<R>(result: R) -> (String, R) {
    (Peek(&result).shown().text(), result)
}

impl<F: FnOnce() -> R, R: Familiar, Check, Thrown> When<F, Check, Thrown> {
    /// Runs the closure, and returns what it threw.
    pub fn call(mut self) -> Thrown
    where
        Check: Judges<R, R::Flag, Thrown>,
    {
        self.judge().run(R::FLAG, || shown(self.take()()))
    }
}

impl<F: FnOnce() -> Result<T, E>, T, E, Check, Thrown> Second<F, Check, Thrown> {
    /// Runs the closure, and returns what it threw.
    pub fn call(&mut self) -> Thrown
    where
        Check: Judges<Result<T, E>, Flag<true>, Thrown>,
    {
        self.judge().run(Flag, || named(self.take()()))
    }
}

impl<F: FnOnce() -> R, R: Future, Check, Thrown> Third<F, Check, Thrown> {
    /// Runs the closure, and returns what it threw. The future is not polled.
    pub fn call(&mut self) -> Thrown
    where
        Check: Judges<R, Flag<false>, Thrown>,
    {
        let shown = "a future, which nothing awaits; write `assert_thrown!(matcher, call().await)`";
        self.judge().run(Flag, || (shown.to_owned(), self.take()()))
    }
}

impl<F: FnOnce() -> R, R: Debug, Check, Thrown> Fourth<F, Check, Thrown> {
    /// Runs the closure, and returns what it threw.
    pub fn call(&mut self) -> Thrown
    where
        Check: Judges<R, Flag<false>, Thrown>,
    {
        self.judge().run(Flag, || shown(self.take()()))
    }
}

impl<F: FnOnce() -> R, R, Check, Thrown> Fifth<F, Check, Thrown> {
    /// Runs the closure, and returns what it threw.
    pub fn call(&mut self) -> Thrown
    where
        Check: Judges<R, Flag<false>, Thrown>,
    {
        self.judge().run(Flag, || named(self.take()()))
    }
}
