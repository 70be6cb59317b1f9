//! Matchers for errors: their text and their causes.

use std::any::type_name;
use std::error::Error;
use std::fmt::{self, Formatter};
use std::marker::PhantomData;
use std::{io, iter};

use super::Matcher;
use super::accepts::{Inner, LooksInto, description, refused_part};
use super::text::Displayed;
use crate::text::{brief, short_type_name};

/// Stops a chain of sources that runs in a circle.
const MOST_CAUSES: usize = 100;

/// Accepts an error whose `Display` text `matcher` accepts.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(std::io::Error::other("disk full"), message(contains("full")));
/// ```
pub fn message<M, How>(matcher: M) -> Displayed<M, How> {
    Displayed(Inner::new(matcher), "message")
}

/// Accepts an error that is, or has somewhere down its `source` chain, an `E` that `matcher`
/// accepts. Outside this crate's macros, write a plain value as `eq(value)`.
///
/// ```
/// # use imposterize::prelude::*;
/// use std::{fmt, io};
///
/// assert_that!(io::Error::other(fmt::Error), caused_by::<fmt::Error>(fmt::Error));
/// ```
pub fn caused_by<E: Error + 'static>(matcher: impl Matcher<E>) -> CausedBy<E, impl Matcher<E>> {
    CausedBy(matcher, PhantomData)
}

pub struct CausedBy<E, M>(M, PhantomData<fn(&E)>);

fn causes<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    iter::successors(Some(error), |&error| {
        // The `source` of an `io::Error` skips the error that it wraps.
        match error.downcast_ref::<io::Error>().and_then(io::Error::get_ref) {
            Some(wrapped) => Some(wrapped),
            None => error.source(),
        }
    })
    .take(MOST_CAUSES)
}

macro_rules! caused_by_for {
    ($([$($generics:tt)*] $error:ty;)*) => {$(
        impl<E: Error + 'static, M: Matcher<E>, $($generics)*> Matcher<$error> for CausedBy<E, M> {
            fn matches(&self, actual: &$error) -> bool {
                causes(actual).filter_map(|cause| cause.downcast_ref()).any(|cause| self.0.matches(cause))
            }

            fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "caused by a {} that is {}", name::<E>(), description(&self.0))
            }

            fn explain(&self, actual: &$error, f: &mut Formatter<'_>) -> fmt::Result {
                if let Some(cause) = causes(actual).find_map(|cause| cause.downcast_ref::<E>()) {
                    return write!(f, "is caused by {}", refused_part(&self.0, cause));
                }
                let messages: Vec<_> = causes(actual).map(ToString::to_string).collect();
                write!(f, "has no {} in its chain {}", name::<E>(), brief(&messages))
            }
        }
    )*};
}

caused_by_for! {
    [T: Error + 'static] T;
    [] dyn Error + 'static;
    [] dyn Error + Send + 'static;
    [] dyn Error + Send + Sync + 'static;
}

impl<E: Error + 'static, M: Matcher<E>> LooksInto<dyn Error> for CausedBy<E, M> {}
impl<E: Error + 'static, M: Matcher<E>> LooksInto<dyn Error + Send> for CausedBy<E, M> {}
impl<E: Error + 'static, M: Matcher<E>> LooksInto<dyn Error + Send + Sync> for CausedBy<E, M> {}

pub(super) fn name<T>() -> String {
    format!("`{}`", short_type_name(type_name::<T>()))
}

combinable!(CausedBy<E, M>);
