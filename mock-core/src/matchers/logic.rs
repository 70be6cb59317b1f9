//! Matchers that combine others, or stand on a closure.

use std::fmt::{self, Formatter};
use std::marker::PhantomData;

use super::Matcher;
use super::accepts::{Inner, description};

/// Accepts every value. In a line, `_` is shorter.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(Some(3), some(anything()));
/// ```
pub fn anything() -> Anything {
    Anything
}

pub struct Anything;

impl<T: ?Sized> Matcher<T> for Anything {
    fn matches(&self, _: &T) -> bool {
        true
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("anything")
    }
}

/// Accepts what `matcher` refuses.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(1, not(0));
/// assert_that!("report.txt", not(contains("/")));
/// ```
pub fn not<M, How>(matcher: M) -> Not<M, How> {
    Not(Inner::new(matcher))
}

pub struct Not<M, How>(Inner<M, How>);

impl<T: ?Sized, M, How> Matcher<T> for Not<M, How>
where
    Inner<M, How>: Matcher<T>,
{
    fn matches(&self, actual: &T) -> bool {
        !self.0.matches(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let inner = description(&self.0).to_string();
        match inner.strip_prefix("not ") {
            Some(positive) => f.write_str(positive),
            None => write!(f, "not {inner}"),
        }
    }

    fn explain(&self, _: &T, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "is {}", description(&self.0))
    }
}

pub fn both<A, B, HowA, HowB>(first: A, second: B) -> Both<A, B, HowA, HowB> {
    Both(Inner::new(first), Inner::new(second))
}

pub struct Both<A, B, HowA, HowB>(Inner<A, HowA>, Inner<B, HowB>);

impl<T: ?Sized, A, B, HowA, HowB> Matcher<T> for Both<A, B, HowA, HowB>
where
    Inner<A, HowA>: Matcher<T>,
    Inner<B, HowB>: Matcher<T>,
{
    fn matches(&self, actual: &T) -> bool {
        self.0.matches(actual) && self.1.matches(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({} and {})", description(&self.0), description(&self.1))
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0.matches(actual) { self.1.explain(actual, f) } else { self.0.explain(actual, f) }
    }
}

pub fn one_or_other<A, B, HowA, HowB>(first: A, second: B) -> OneOrOther<A, B, HowA, HowB> {
    OneOrOther(Inner::new(first), Inner::new(second))
}

pub struct OneOrOther<A, B, HowA, HowB>(Inner<A, HowA>, Inner<B, HowB>);

impl<T: ?Sized, A, B, HowA, HowB> Matcher<T> for OneOrOther<A, B, HowA, HowB>
where
    Inner<A, HowA>: Matcher<T>,
    Inner<B, HowB>: Matcher<T>,
{
    fn matches(&self, actual: &T) -> bool {
        self.0.matches(actual) || self.1.matches(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "({} or {})", description(&self.0), description(&self.1))
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.explain(actual, f)?;
        f.write_str(", and ")?;
        self.1.explain(actual, f)
    }
}

/// Accepts what `predicate` holds for, and goes by `description` in reports.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(4, satisfies("even", |n| n % 2 == 0));
/// ```
pub fn satisfies<T: ?Sized, F: Fn(&T) -> bool>(
    description: impl Into<String>,
    predicate: F,
) -> Satisfies<T, F> {
    Satisfies { description: description.into(), predicate, actual: PhantomData }
}

pub struct Satisfies<T: ?Sized, F> {
    description: String,
    predicate: F,
    actual: PhantomData<fn(&T)>,
}

impl<T: ?Sized, F: Fn(&T) -> bool> Matcher<T> for Satisfies<T, F> {
    fn matches(&self, actual: &T) -> bool {
        (self.predicate)(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

combinable!(Anything, Not<M, K>, Both<A, B, J, K>, OneOrOther<A, B, J, K>);

/// Accepts what all of the matchers accept.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(5, all_of!(gt(1), lt(9), not(7)));
/// ```
#[macro_export]
macro_rules! all_of {
    ($only:expr $(,)?) => { $crate::__private::Inner::new($only) };
    ($first:expr, $($rest:expr),+ $(,)?) => {
        $crate::__private::both($first, $crate::all_of!($($rest),+))
    };
}

/// Accepts what any of the matchers accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(0, any_of!(0, gt(100)));
/// ```
#[macro_export]
macro_rules! any_of {
    ($only:expr $(,)?) => { $crate::__private::Inner::new($only) };
    ($first:expr, $($rest:expr),+ $(,)?) => {
        $crate::__private::one_or_other($first, $crate::any_of!($($rest),+))
    };
}

/// Accepts what a Rust pattern matches. Names that it binds are references.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(2, pattern!(1 | 2));
/// assert_that!([3, 4], each(pattern!(n if *n > 2)));
/// ```
#[macro_export]
macro_rules! pattern {
    ($pattern:pat $(if $guard:expr)? $(,)?) => {
        $crate::matchers::satisfies(
            ::core::concat!("like `", ::core::stringify!($pattern $(if $guard)?), "`"),
            move |actual| ::core::matches!(actual, $pattern $(if $guard)?),
        )
    };
}
