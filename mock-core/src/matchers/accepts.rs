//! Letting a plain value stand wherever a matcher does.
//!
//! The `How` parameter keeps the impls apart; inference picks the only one that fits.

use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::ops::Deref;

use super::equality::Equals;
use super::matcher::{Matcher, words};
use crate::text::{brief, difference, indent};

pub struct ByMatcher;
pub struct ByTarget;
pub struct ByValue<How>(PhantomData<How>);

#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a matcher for `{T}` nor a value that it can equal",
    label = "cannot be matched against `{T}`",
    note = "a plain value needs `PartialEq` and `Debug`; \
            without them, use `satisfies(..)` or `pattern!(..)`"
)]
pub trait Accepts<T: ?Sized, How> {
    fn accepts(&self, actual: &T) -> bool;
    fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result;
    fn write_explanation(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result;
    fn only_value(&self) -> Option<Box<dyn Debug + '_>>;
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, M: Matcher<T>> Accepts<T, ByMatcher> for M {
    fn accepts(&self, actual: &T) -> bool {
        self.matches(actual)
    }

    fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.describe(f)
    }

    fn write_explanation(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        self.explain(actual, f)
    }

    fn only_value(&self) -> Option<Box<dyn Debug + '_>> {
        self.sole_value()
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, V: Equals<T, How> + Debug, How> Accepts<T, ByValue<How>> for V {
    fn accepts(&self, actual: &T) -> bool {
        self.equals(actual)
    }

    fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "equal to {}", brief(self))
    }

    fn write_explanation(&self, _: &T, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "is not equal to {}", brief(self))
    }

    fn only_value(&self) -> Option<Box<dyn Debug + '_>> {
        Some(Box::new(self))
    }
}

/// A matcher of `dyn Error` or `dyn Any` that also looks into a `Box` of it, or an `anyhow::Error`.
pub trait LooksInto<Target: ?Sized>: Matcher<Target> {}

#[diagnostic::do_not_recommend]
impl<T: Deref, M: LooksInto<T::Target>> Accepts<T, ByTarget> for M {
    fn accepts(&self, actual: &T) -> bool {
        self.matches(actual)
    }

    fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.describe(f)
    }

    fn write_explanation(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        self.explain(actual, f)
    }

    fn only_value(&self) -> Option<Box<dyn Debug + '_>> {
        None
    }
}

/// A matcher or a value inside another matcher.
pub struct Inner<V, How>(V, PhantomData<fn() -> How>);

impl<V, How> Inner<V, How> {
    pub fn new(value: V) -> Self {
        Inner(value, PhantomData)
    }
}

impl<T: ?Sized, V: Accepts<T, How>, How> Matcher<T> for Inner<V, How> {
    fn matches(&self, actual: &T) -> bool {
        self.0.accepts(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.write_description(f)
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.write_explanation(actual, f)
    }

    fn sole_value(&self) -> Option<Box<dyn Debug + '_>> {
        self.0.only_value()
    }
}

pub(crate) fn description<T: ?Sized>(matcher: &(impl Matcher<T> + ?Sized)) -> impl fmt::Display {
    words(move |f| matcher.describe(f))
}

/// Shows a part of the actual value, and why `matcher` refused it: `7, which is not less than 5`.
pub(crate) fn refused_part<T: Debug + ?Sized>(
    matcher: &(impl Matcher<T> + ?Sized),
    part: &T,
) -> impl fmt::Display {
    const READ_AT_A_GLANCE: usize = 40;
    words(move |f| {
        let shown = brief(&part);
        match matcher.sole_value() {
            Some(value) if shown.len() > READ_AT_A_GLANCE => {
                write!(f, "{shown}, which differs:\n  {}", indent(&difference(&value, &part), 2))
            }
            _ => write!(f, "{shown}, which {}", words(|f| matcher.explain(part, f))),
        }
    })
}
