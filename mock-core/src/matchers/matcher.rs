//! The `Matcher` trait.

use std::fmt::{self, Debug, Display, Formatter};
use std::marker::PhantomData;

use super::accepts::ByMatcher;
use super::logic::{Both, OneOrOther, both, one_or_other};

/// A test of a value that can say what it wants, and why a value falls short.
///
/// ```
/// use imposterize::prelude::*;
/// use std::fmt;
///
/// struct Even;
///
/// impl Matcher<u32> for Even {
///     fn matches(&self, actual: &u32) -> bool {
///         actual % 2 == 0
///     }
///
///     fn describe(&self, f: &mut fmt::Formatter) -> fmt::Result {
///         f.write_str("even")
///     }
/// }
///
/// assert_that!(4, Even.and(gt(2)));
/// assert_thrown!("3 is not even", assert_that!(3, Even));
/// ```
pub trait Matcher<T: ?Sized> {
    /// Whether `actual` is acceptable.
    fn matches(&self, actual: &T) -> bool;

    /// Writes what is acceptable, as words that can follow "is": `greater than 5`.
    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result;

    /// Writes why `actual` was refused, as words that can follow the value: `has 3 items`.
    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        let _ = actual;
        f.write_str("is not ")?;
        self.describe(f)
    }

    /// Accepts what both this matcher and `other` accept.
    fn and<Other, How>(self, other: Other) -> OfType<T, Both<Self, Other, ByMatcher, How>>
    where
        Self: Sized,
    {
        OfType(both(self, other), PhantomData)
    }

    /// Accepts what this matcher or `other` accepts.
    fn or<Other, How>(self, other: Other) -> OfType<T, OneOrOther<Self, Other, ByMatcher, How>>
    where
        Self: Sized,
    {
        OfType(one_or_other(self, other), PhantomData)
    }

    /// The only acceptable value, if there is just one, so that a report can show a difference.
    #[doc(hidden)]
    fn sole_value(&self) -> Option<Box<dyn Debug + '_>> {
        None
    }
}

/// Marks the matchers whose inputs the macros may copy. `Library` keeps the impls for this crate's
/// matchers apart from those for other crates' matchers.
pub trait KnownMatcher<Library> {}

pub struct BuiltIn;

/// A matcher that remembers `T`, so that the call of `and` or `or` that made it can infer `T`.
pub struct OfType<T: ?Sized, M>(M, PhantomData<fn(&T)>);

macro_rules! forward_matcher {
    ($(impl<$m:ident $(: ?$sized:ident)?> for $wrapper:ty => |$this:ident| $inner:expr;)*) => {$(
        impl<T: ?Sized, $m: Matcher<T> $(+ ?$sized)?> Matcher<T> for $wrapper {
            fn matches(&$this, actual: &T) -> bool {
                $inner.matches(actual)
            }

            fn describe(&$this, f: &mut Formatter<'_>) -> fmt::Result {
                $inner.describe(f)
            }

            fn explain(&$this, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
                $inner.explain(actual, f)
            }

            fn sole_value(&$this) -> Option<Box<dyn Debug + '_>> {
                $inner.sole_value()
            }
        }
    )*};
}

forward_matcher! {
    impl<M> for OfType<T, M> => |self| self.0;
    impl<M: ?Sized> for Box<M> => |self| (**self);
}

/// Text that a closure writes.
pub(crate) struct Words<F>(pub F);

pub(crate) fn words<F: Fn(&mut Formatter<'_>) -> fmt::Result>(write: F) -> Words<F> {
    Words(write)
}

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Words<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.0)(f)
    }
}
