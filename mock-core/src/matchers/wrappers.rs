//! Matchers for `Option` and `Result`.

use std::fmt::{self, Debug, Formatter};

use super::Matcher;
use super::accepts::{Inner, description};

macro_rules! variant_matcher {
    ($name:ident: $variant:ident of $wrapper:ident<$($param:ident),*>, else $other:literal) => {
        pub struct $name<M, How>(Inner<M, How>);

        impl<$($param,)* M, How> Matcher<$wrapper<$($param),*>> for $name<M, How>
        where
            Inner<M, How>: Matcher<Inside>,
        {
            fn matches(&self, actual: &$wrapper<$($param),*>) -> bool {
                matches!(actual, $variant(inside) if self.0.matches(inside))
            }

            fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "{}({})", stringify!($variant), description(&self.0))
            }

            fn explain(&self, actual: &$wrapper<$($param),*>, f: &mut Formatter<'_>) -> fmt::Result {
                let $variant(inside) = actual else { return f.write_str($other) };
                f.write_str("holds a value that ")?;
                self.0.explain(inside, f)
            }

            fn sole_value(&self) -> Option<Box<dyn Debug + '_>> {
                Some(Box::new(Wrapped(stringify!($variant), self.0.sole_value()?)))
            }
        }

        combinable!($name<M, K>);
    };
}

variant_matcher!(IsSome: Some of Option<Inside>, else "is not Some");
variant_matcher!(IsOk: Ok of Result<Inside, E>, else "is not Ok");
variant_matcher!(IsErr: Err of Result<T, Inside>, else "is not an Err");

struct Wrapped<'a>(&'static str, Box<dyn Debug + 'a>);

impl Debug for Wrapped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.0).field(&self.1).finish()
    }
}

/// Accepts `Some` of what `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(Some(3), some(gt(2)));
/// ```
pub fn some<M, How>(matcher: M) -> IsSome<M, How> {
    IsSome(Inner::new(matcher))
}

/// Accepts `Ok` of what `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("3".parse::<u8>(), ok(3));
/// ```
pub fn ok<M, How>(matcher: M) -> IsOk<M, How> {
    IsOk(Inner::new(matcher))
}

/// Accepts `Err` of what `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("x".parse::<u8>(), err(message(contains("invalid digit"))));
/// ```
pub fn err<M, How>(matcher: M) -> IsErr<M, How> {
    IsErr(Inner::new(matcher))
}

/// Accepts `None`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!("abc".find('x'), none());
/// ```
pub fn none() -> IsNone {
    IsNone
}

pub struct IsNone;

impl<T> Matcher<Option<T>> for IsNone {
    fn matches(&self, actual: &Option<T>) -> bool {
        actual.is_none()
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("None")
    }
}

combinable!(IsNone);
