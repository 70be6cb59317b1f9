//! Tells a call of a matcher from a call of the user's own function that has the same name.
//!
//! The macros adapt the inputs of a matcher: in `ok(&body)` they copy `body`, so that the matcher can
//! outlive it. The user's own `fn ok(body: &str) -> Reply` must get its input as it was written. The
//! macros cannot see which `ok` is in scope, so they write this, and the function's result type decides:
//!
//! ```text
//! let callee = Callee::UNKNOWN;
//! callee.function(&ok)(callee.__copied(&body).__keep())
//! ```

use std::marker::PhantomData;

use super::by_fields::ByFields;
use super::keep::Keep;
use crate::matchers::accepts::{ByMatcher, Inner};
use crate::matchers::identity::PointerTo;
use crate::matchers::matcher::KnownMatcher;
use crate::matchers::text::{Displayed, Text};
use crate::matchers::{contains, message};

/// Stands for a function whose result is an `Output`, or for a method of an `Output`.
pub struct Callee<Output>(PhantomData<fn() -> Output>);

impl<Output> Clone for Callee<Output> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Output> Copy for Callee<Output> {}

impl<Output> Callee<Output> {
    pub const UNKNOWN: Self = Callee(PhantomData);

    /// Learns the type from the function that is about to be called.
    pub fn function<F: Function<Inputs, Output>, Inputs>(self, function: &F) -> &F {
        function
    }

    /// Learns the type from the receiver of an `and` or an `or`.
    pub fn receiver(self, receiver: Output) -> Output {
        receiver
    }
}

/// A function of one or two parameters, as every matcher with inputs is.
pub trait Function<Inputs, Output> {}

impl<F: Fn(A) -> Output, A, Output> Function<(A,), Output> for F {}
impl<F: Fn(A, B) -> Output, A, B, Output> Function<(A, B), Output> for F {}

/// Adapts the inputs of a matcher. Method lookup finds this trait first, since it takes `self`.
pub trait MakesMatcher<Library>: Sized {
    fn __copied<V>(self, input: V) -> Keep<V> {
        Keep(input)
    }

    fn __pointer_to<V>(self, input: V) -> PointerTo<V> {
        PointerTo(input)
    }

    fn __as_matcher<V, How>(self, input: V) -> Inner<V, How> {
        Inner::new(input)
    }

    fn __by_fields<V, Fields>(self, input: ByFields<V, V, Fields>) -> ByFields<V, V, Fields> {
        input
    }

    fn __in_message(self, text: &str) -> Displayed<Text, ByMatcher> {
        message(contains(text))
    }
}

impl<Output: KnownMatcher<Library>, Library> MakesMatcher<Library> for Callee<Output> {}

/// Leaves the inputs of any other function as they are.
pub trait MakesOtherValue {
    fn __copied<V>(&self, input: V) -> Unchanged<V> {
        Unchanged(input)
    }

    fn __pointer_to<V>(&self, input: V) -> Unchanged<V> {
        Unchanged(input)
    }

    fn __as_matcher<V>(&self, input: V) -> V {
        input
    }

    fn __by_fields<V, Fields>(&self, input: ByFields<V, V, Fields>) -> Unchanged<V> {
        Unchanged(input.into_value())
    }

    fn __in_message<'t>(&self, text: &'t str) -> &'t str {
        text
    }
}

impl<Output> MakesOtherValue for Callee<Output> {}

/// Has the method that finishes each adaptation, and gives the input back.
pub struct Unchanged<V>(V);

impl<V> Unchanged<V> {
    pub fn __keep(self) -> V {
        self.0
    }

    pub fn __keep_inside(self) -> V {
        self.0
    }

    pub fn __pointer(self) -> V {
        self.0
    }

    pub fn __counted_pointer(self) -> V {
        self.0
    }

    pub fn __comparable(self) -> V {
        self.0
    }
}
