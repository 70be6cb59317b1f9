//! Learning what type a result must have, before the value for it is looked at.
//!
//! In `if false { wanted.any() } else { .. }`, the dead branch ties `R` to the expected type.

use std::fmt;
use std::marker::PhantomData;

use super::stored::Given;
use crate::probe::falls_back;

pub struct Wanted<R>(WantedView<R>);
pub struct WantedView<R>(WantedConversion<R>);
pub struct WantedConversion<R>(WantedOther<R>);
pub struct WantedOther<R>(PhantomData<fn() -> R>);

falls_back! {
    Wanted<R> => WantedView<R>;
    WantedView<R> => WantedConversion<R>;
    WantedConversion<R> => WantedOther<R>;
}

impl<R> Wanted<R> {
    pub const UNKNOWN: Self = Wanted(WantedView(WantedConversion(WantedOther(PhantomData))));

    pub fn any(&self) -> R {
        unreachable!("only a dead branch asks for it")
    }

    pub fn offer(self, value: R) -> Given<R> {
        Given(value)
    }

    pub fn rebuilt(self, value: R) -> Given<R> {
        Given(value)
    }

    pub fn closure<F>(self, closure: F) -> ClosureFor<R, F> {
        ClosureFor(closure, PhantomData)
    }

    /// Runs the body of an answer as a closure of its own, which `return` and `?` leave.
    pub fn run(self, body: impl FnOnce() -> R) -> Given<R> {
        Given(body())
    }
}

// It comes first, so that a type that is still to be inferred becomes `&str`.
impl Wanted<&str> {
    pub fn __literal(&self, text: &'static str) -> &'static str {
        text
    }
}

impl<T: ?Sized + 'static> WantedView<&T>
where
    str: AsRef<T>,
{
    pub fn __literal(&self, text: &'static str) -> &'static T {
        text.as_ref()
    }
}

impl<R: From<&'static str>> WantedConversion<R> {
    pub fn __literal(&self, text: &'static str) -> R {
        R::from(text)
    }
}

impl<R> WantedOther<R> {
    pub fn __literal(&self, text: &'static str) -> &'static str {
        text
    }
}

/// A closure in `.returns(..)`, which is more often meant to compute the result than to be it.
pub struct ClosureFor<R, F>(F, PhantomData<fn() -> R>);

impl<F> ClosureFor<F, F> {
    pub fn __result(self) -> F {
        self.0
    }
}

pub trait ForFunctionPointer<F> {
    fn __result(self) -> F;
}

impl<R: Copy + fmt::Pointer, F> ForFunctionPointer<F> for ClosureFor<R, F> {
    fn __result(self) -> F {
        self.0
    }
}

#[diagnostic::on_unimplemented(
    message = "this closure would be the result, but the method returns `{Self}`",
    label = "`.returns(..)` takes the result itself",
    note = "to compute the result, write `.answers(..)`; to return a boxed closure, `Box::new(..)`"
)]
pub trait IsClosure {}

pub trait ForOtherResult<R> {
    fn __result(&self) -> R
    where
        R: IsClosure,
    {
        unreachable!("no type has that bound")
    }
}

impl<R, F> ForOtherResult<R> for ClosureFor<R, F> {}
