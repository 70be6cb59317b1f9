//! Calling a method by its path. That is quicker to compile than a closure for each.

use std::fmt::Debug;
use std::ops::{Deref, DerefMut};
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::checks::Outcome;
use super::closures::{named, shown};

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

/// `.outcome()` shows the result by `Debug` if it has that, and derefs to its type's name if not.
pub struct Attempt<R>(Unshown<R>);
pub struct Unshown<R>(Option<std::thread::Result<R>>);

pub fn attempt<F: Callable<A>, A>(function: F, arguments: A) -> Attempt<F::Output> {
    Attempt(Unshown(Some(catch_unwind(AssertUnwindSafe(|| function.call_with(arguments))))))
}

impl<R: Debug> Attempt<R> {
    pub fn outcome(&mut self) -> Outcome<R> {
        self.0.take().map(shown)
    }
}

impl<R> Unshown<R> {
    pub fn outcome(&mut self) -> Outcome<R> {
        self.take().map(named)
    }

    fn take(&mut self) -> std::thread::Result<R> {
        self.0.take().expect("an attempt has one outcome")
    }
}

impl<R> Deref for Attempt<R> {
    type Target = Unshown<R>;

    fn deref(&self) -> &Unshown<R> {
        &self.0
    }
}

impl<R> DerefMut for Attempt<R> {
    fn deref_mut(&mut self) -> &mut Unshown<R> {
        &mut self.0
    }
}
