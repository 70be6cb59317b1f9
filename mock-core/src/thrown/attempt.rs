//! Calling a method by its path. That is quicker to compile than a closure for each.

use std::fmt::Debug;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::checks::{Flag, Judges};
use super::closures::{named, shown};
use super::judge::Judge;

pub trait Callable<Arguments> {
    type Output;
    fn call_with(self, arguments: Arguments) -> Self::Output;
}

macro_rules! callable {
    () => {};
    ($first:ident: $First:ident $($name:ident: $Type:ident)*) => {
        impl<Function, R, $First, $($Type),*> Callable<($First, $($Type),*)> for Function
        where
            Function: FnOnce($First, $($Type),*) -> R,
        {
            type Output = R;

            fn call_with(self, ($first, $($name),*): ($First, $($Type),*)) -> R {
                self($first, $($name),*)
            }
        }

        callable!($($name: $Type)*);
    };
}

callable!(a: A b: B c: C d: D e: E f: F);

/// A call that has been made, and is still to be judged.
///
/// `.verdict()` shows the result by `Debug` if it has that, and derefs to its type's name if not.
pub struct Attempt<Check, R>(Unshown<Check, R>);
pub struct Unshown<Check, R>(Option<(Judge<Check>, std::thread::Result<R>)>);

impl<Check> Judge<Check> {
    pub fn attempt<F: Callable<A>, A>(
        self,
        function: F,
        arguments: A,
    ) -> Attempt<Check, F::Output> {
        let result = catch_unwind(AssertUnwindSafe(|| function.call_with(arguments)));
        Attempt(Unshown(Some((self, result))))
    }
}

impl<Check, R: Debug> Attempt<Check, R> {
    pub fn verdict<const IS_RESULT: bool, Thrown>(&mut self) -> Thrown
    where
        Check: Judges<R, Flag<IS_RESULT>, Thrown>,
    {
        let (judge, result) = self.0.take();
        judge.judge(Flag, result.map(shown))
    }
}

impl<Check, R> Unshown<Check, R> {
    pub fn verdict<const IS_RESULT: bool, Thrown>(&mut self) -> Thrown
    where
        Check: Judges<R, Flag<IS_RESULT>, Thrown>,
    {
        let (judge, result) = self.take();
        judge.judge(Flag, result.map(named))
    }

    fn take(&mut self) -> (Judge<Check>, std::thread::Result<R>) {
        self.0.take().expect("an attempt has one verdict")
    }
}

impl<Check, R> Deref for Attempt<Check, R> {
    type Target = Unshown<Check, R>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<Check, R> DerefMut for Attempt<Check, R> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
