//! Matching a trait object by its concrete type.

use std::any::Any;
use std::error::Error;
use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::ops::Deref;

use downcast_rs::Downcast;

use super::Matcher;
use super::accepts::{Accepts, LooksInto, description};
use super::errors::name;

/// Accepts a trait object, also behind a pointer, that is an `E` that `matcher` accepts.
///
/// It looks into `dyn Error`, `dyn Any`, and any trait that extends `downcast_rs::Downcast`.
/// Outside this crate's macros, write a plain value as `eq(value)`.
///
/// ```
/// # use imposterize::prelude::*;
/// let payload: Box<dyn std::any::Any> = Box::new(7_u8);
/// assert_that!(payload, is_a::<u8>(gt(5)));
/// ```
pub fn is_a<E: 'static>(matcher: impl Matcher<E>) -> IsA<E, impl Matcher<E>> {
    IsA(matcher, PhantomData)
}

pub struct IsA<E, M>(M, PhantomData<fn(&E)>);

/// Each method is given the object if it is an `E`.
impl<E, M: Matcher<E>> IsA<E, M> {
    fn accepts_found(&self, found: Option<&E>) -> bool {
        found.is_some_and(|actual| self.0.matches(actual))
    }

    fn describe_type(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "a {} that is {}", name::<E>(), description(&self.0))
    }

    fn explain_found(&self, found: Option<&E>, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(actual) = found else { return write!(f, "is not a {}", name::<E>()) };
        write!(f, "is a {} that ", name::<E>())?;
        self.0.explain(actual, f)
    }
}

macro_rules! is_a_for {
    ($bound:ident: $($object:ty),*) => {$(
        impl<E: $bound + 'static, M: Matcher<E>> Matcher<$object> for IsA<E, M> {
            fn matches(&self, actual: &$object) -> bool {
                self.accepts_found(actual.downcast_ref())
            }

            fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
                self.describe_type(f)
            }

            fn explain(&self, actual: &$object, f: &mut Formatter<'_>) -> fmt::Result {
                self.explain_found(actual.downcast_ref(), f)
            }
        }

        impl<E: $bound + 'static, M: Matcher<E>> LooksInto<$object> for IsA<E, M> {}
    )*};
}

is_a_for!(Error: dyn Error + 'static, dyn Error + Send + 'static, dyn Error + Send + Sync + 'static);
is_a_for!(Any: dyn Any, dyn Any + Send, dyn Any + Send + Sync);

pub struct ByDowncast;

// Only through a pointer: a `Box` is `Downcast` itself, so an impl for objects would fit it too.
#[diagnostic::do_not_recommend]
impl<P: Deref<Target: Downcast>, E: Any, M: Matcher<E>> Accepts<P, ByDowncast> for IsA<E, M> {
    fn accepts(&self, actual: &P) -> bool {
        self.accepts_found(P::Target::as_any(actual).downcast_ref())
    }

    fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.describe_type(f)
    }

    fn write_explanation(&self, actual: &P, f: &mut Formatter<'_>) -> fmt::Result {
        self.explain_found(P::Target::as_any(actual).downcast_ref(), f)
    }

    fn only_value(&self) -> Option<Box<dyn Debug + '_>> {
        None
    }
}

combinable!(IsA<E, M>);

/// `Downcastable(value).__subject()` is a pointer to a `Downcast` object, or else the value itself.
pub struct Downcastable<'a, T: ?Sized>(pub &'a T);

impl<'a, T> Downcastable<'a, T> {
    pub fn __subject(self) -> &'a T {
        self.0
    }
}

pub trait DowncastObject<'a, T: ?Sized> {
    fn __subject(&self) -> &&'a T;
}

impl<'a, T: Downcast + ?Sized> DowncastObject<'a, T> for Downcastable<'a, T> {
    fn __subject(&self) -> &&'a T {
        &self.0
    }
}

pub trait OtherObject<'a, T: ?Sized> {
    fn __subject(&mut self) -> &'a T;
}

impl<'a, T: ?Sized> OtherObject<'a, T> for Downcastable<'a, T> {
    fn __subject(&mut self) -> &'a T {
        self.0
    }
}
