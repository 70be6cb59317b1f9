//! Compares a struct or variant that the test has spelt out, such as `Error::NotFound(7)`, when its
//! type has no `PartialEq`.
//!
//! The macros cannot see which types have `PartialEq`. So they always write a function that takes two
//! values apart, and that compiles whatever the fields' types are:
//!
//! ```text
//! |expected, actual| Pair(expected, actual).__compare(|pair| match !pair {
//!     (Error::NotFound(left), Error::NotFound(right), _) => {
//!         Some((Pair(&left, &right).__compare(|_| LacksPartialEq), ()))
//!     }
//!     _ => None,
//! })
//! ```
//!
//! The function's result type is a [`Comparison`] only if every field can be compared.

use std::borrow::Borrow;
use std::convert::Infallible;
use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::ops::Not;

use super::unboxing::Holds;
use crate::matchers::Matcher;
use crate::matchers::equality::Equals;

/// A value, and the function that compares it with another one. `Held` is a `V` or a `&V`.
pub struct ByFields<Held, V, Fields>(Held, fn(&V, &V) -> Fields);

impl<V, Fields> ByFields<V, V, Fields> {
    /// Takes the input of a matcher.
    pub fn owned(value: V, compare: fn(&V, &V) -> Fields) -> Self {
        ByFields(value, compare)
    }

    pub(super) fn into_value(self) -> V {
        self.0
    }
}

impl<'a, V, Fields> ByFields<&'a V, V, Fields> {
    /// Takes an argument for one check, in which its lifetimes can shrink to those of the call.
    pub fn lent(value: &'a V, compare: fn(&V, &V) -> Fields) -> Self {
        ByFields(value, compare)
    }
}

// A type that has `PartialEq` is compared by that, so these methods give the plain value.
impl<Held: Borrow<V>, V: PartialEq, Fields> ByFields<Held, V, Fields> {
    pub fn __comparable(self) -> Held {
        self.0
    }

    pub fn __as_comparable(&self) -> &V {
        self.0.borrow()
    }
}

pub trait WithoutPartialEq: Sized {
    fn __comparable(self) -> Self {
        self
    }

    fn __as_comparable(&self) -> &Self {
        self
    }
}

impl<Held, V, Fields> WithoutPartialEq for ByFields<Held, V, Fields> {}

pub struct FieldByField<How>(PhantomData<How>);
pub struct AsWhole<How>(PhantomData<How>);

#[diagnostic::do_not_recommend]
impl<T, Held: Borrow<V>, V, Fields, How> Equals<T, FieldByField<How>> for ByFields<Held, V, Fields>
where
    T: Holds<V, How> + ?Sized,
    Fields: Comparison,
{
    fn equals(&self, actual: &T) -> bool {
        (self.1)(self.0.borrow(), actual.held()).is_equal()
    }
}

// The argument may be of another type, which has a `PartialEq<V>`.
#[diagnostic::do_not_recommend]
impl<T: ?Sized, Held: Borrow<V>, V: Equals<T, How>, Fields, How> Equals<T, AsWhole<How>>
    for ByFields<Held, V, Fields>
{
    fn equals(&self, actual: &T) -> bool {
        self.0.borrow().equals(actual)
    }
}

// The struct may be a matcher of the user's, such as `Near(5)`.
#[diagnostic::do_not_recommend]
impl<T: ?Sized, Held: Borrow<V>, V: Matcher<T>, Fields> Matcher<T> for ByFields<Held, V, Fields> {
    fn matches(&self, actual: &T) -> bool {
        self.0.borrow().matches(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.borrow().describe(f)
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.borrow().explain(actual, f)
    }
}

impl<Held: Borrow<V>, V: Debug, Fields> Debug for ByFields<Held, V, Fields> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.borrow().fmt(f)
    }
}

/// The result of comparing two values, or a list of such results as nested pairs.
pub trait Comparison {
    fn is_equal(&self) -> bool;
}

impl Comparison for bool {
    fn is_equal(&self) -> bool {
        *self
    }
}

impl Comparison for () {
    fn is_equal(&self) -> bool {
        true
    }
}

impl<First: Comparison, Rest: Comparison> Comparison for (First, Rest) {
    fn is_equal(&self) -> bool {
        self.0.is_equal() && self.1.is_equal()
    }
}

// `None` stands for two values that are different variants.
impl<Fields: Comparison> Comparison for Option<Fields> {
    fn is_equal(&self) -> bool {
        self.as_ref().is_some_and(Fields::is_equal)
    }
}

/// The result for a field that has no `PartialEq`, and that the test has not spelt out either.
pub struct LacksPartialEq;

/// The expected and the actual value.
pub struct Pair<'a, V>(pub &'a V, pub &'a V);

// `!pair` gives the two values. It is an operator since Rust 1.85 warns of unreachable code after a
// method call that cannot return, as that of an `UnusedPair` could not.
impl<'a, V> Not for Pair<'a, V> {
    type Output = (&'a V, &'a V, ());

    fn not(self) -> Self::Output {
        (self.0, self.1, ())
    }
}

impl<V: PartialEq> Pair<'_, V> {
    pub fn __compare<Fields>(self, _unused: impl FnOnce(UnusedPair<V>) -> Fields) -> bool {
        self.1 == self.0
    }
}

pub trait ComparedInParts: Sized {
    fn __compare<Fields>(self, compare_fields: impl FnOnce(Self) -> Fields) -> Fields {
        compare_fields(self)
    }
}

impl<V> ComparedInParts for Pair<'_, V> {}

/// Takes the place of a [`Pair`] in a closure that is never called, but that still has to compile.
pub struct UnusedPair<V>(Infallible, PhantomData<V>);

// This gives values, since a reference to a field of a packed struct does not compile. Moving a field
// out of a type with a `Drop` does not either, unless the compiler sees that this cannot return.
impl<V> Not for UnusedPair<V> {
    type Output = (V, V, Infallible);

    fn not(self) -> Self::Output {
        match self.0 {}
    }
}
