//! Equality.

use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::rc::Rc;
use std::sync::Arc;

use super::Matcher;
use super::accepts::{ByValue, Inner};
use super::logic::{Not, not};
use crate::text::brief;

/// Both sides are compared as they are.
pub struct Directly;
/// The expected value is a reference to the actual type.
pub struct ExpectedRef;
/// The actual value is a reference to the expected type.
pub struct ActualRef;
/// The expected value is a reference to an array, the actual one a slice.
pub struct ExpectedArrayRef;
/// The actual value is in a `Box`, `Rc` or `Arc`.
pub struct BehindPointer;
/// The expected value is in one, and the call would coerce it.
pub struct ExpectedPointer;

#[diagnostic::on_unimplemented(
    message = "`{T}` cannot be compared with `{Self}`",
    note = "`{T}` needs `PartialEq<{Self}>`; without it, use `satisfies(..)` or `pattern!(..)`"
)]
pub trait Equals<T: ?Sized, How> {
    fn equals(&self, actual: &T) -> bool;
}

impl<T: PartialEq<V> + ?Sized, V: ?Sized> Equals<T, Directly> for V {
    fn equals(&self, actual: &T) -> bool {
        *actual == *self
    }
}

impl<T: PartialEq + ?Sized> Equals<T, ExpectedRef> for &T {
    fn equals(&self, actual: &T) -> bool {
        *actual == **self
    }
}

impl<T: PartialEq> Equals<&T, ActualRef> for T {
    fn equals(&self, actual: &&T) -> bool {
        **actual == *self
    }
}

impl<T: PartialEq<V>, V, const N: usize> Equals<[T], ExpectedArrayRef> for &[V; N] {
    fn equals(&self, actual: &[T]) -> bool {
        *actual == **self
    }
}

macro_rules! equals_behind {
    ($($pointer:ident),*) => {$(
        impl<T: PartialEq> Equals<$pointer<T>, BehindPointer> for T {
            fn equals(&self, actual: &$pointer<T>) -> bool {
                **actual == *self
            }
        }

        impl<T: PartialEq + ?Sized> Equals<T, ExpectedPointer> for $pointer<T> {
            fn equals(&self, actual: &T) -> bool {
                *actual == **self
            }
        }

        impl Equals<$pointer<str>, BehindPointer> for String {
            fn equals(&self, actual: &$pointer<str>) -> bool {
                **actual == **self
            }
        }
    )*};
}

equals_behind!(Box, Rc, Arc);

impl Equals<str, ExpectedPointer> for &String {
    fn equals(&self, actual: &str) -> bool {
        actual == *self
    }
}

impl<T: PartialEq> Equals<[T], ExpectedPointer> for &Vec<T> {
    fn equals(&self, actual: &[T]) -> bool {
        actual == *self
    }
}

/// Accepts what equals `value`. A plain value does the same.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(String::from("ann"), eq("ann").or("bob"));
/// ```
pub fn eq<V, How>(value: V) -> Inner<V, ByValue<How>> {
    Inner::new(value)
}

/// Accepts what does not equal `value`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(3, ne(4));
/// ```
pub fn ne<V, How>(value: V) -> Not<V, ByValue<How>> {
    not(value)
}

/// Accepts what equals one of `values`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("b", is_one_of(["a", "b"]));
/// ```
pub fn is_one_of<V, How>(values: impl IntoIterator<Item = V>) -> IsOneOf<V, How> {
    IsOneOf(values.into_iter().collect(), PhantomData)
}

pub struct IsOneOf<V, How>(Vec<V>, PhantomData<fn() -> How>);

impl<T: ?Sized, V: Equals<T, How> + Debug, How> Matcher<T> for IsOneOf<V, How> {
    fn matches(&self, actual: &T) -> bool {
        self.0.iter().any(|value| value.equals(actual))
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "one of {}", brief(&self.0))
    }
}

combinable!(IsOneOf<V, K>, Inner<V, K>);
