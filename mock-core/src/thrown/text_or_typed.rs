//! Applies a matcher to what a call has thrown: to the error itself, or else to that error's text.

use std::error::Error;
use std::fmt::{self, Debug, Display, Formatter};
use std::marker::PhantomData;
use std::ops::Deref;

use crate::matchers::accepts::{Accepts, ByMatcher, ByValue, Inner, refused_part};
use crate::matchers::text::{Displayed, Text};
use crate::matchers::{Matcher, message};

pub struct Typed<How>(PhantomData<How>);
pub struct OfText<How>(PhantomData<How>);
pub struct Concrete;
pub struct Boxed;

/// `String` and `str` are left out: there a text matcher would apply in both ways.
pub trait HasText<How>: Display {}
impl<E: Error> HasText<Concrete> for E {}
impl<E: Deref<Target: DynError> + Display> HasText<Boxed> for E {}

pub trait DynError {}
impl DynError for dyn Error {}
impl DynError for dyn Error + Send {}
impl DynError for dyn Error + Send + Sync {}

pub struct TextOrTyped<M, E: ?Sized, How>(M, PhantomData<fn(&E) -> How>);

pub fn text_or_typed<M, E: ?Sized, How>(matcher: M) -> TextOrTyped<M, E, How> {
    TextOrTyped(matcher, PhantomData)
}

pub trait Applies<E: ?Sized, How> {
    fn applies(&self, thrown: &E) -> bool;
    fn write_wish(&self, f: &mut Formatter<'_>) -> fmt::Result;
    fn write_why(&self, thrown: &E, f: &mut Formatter<'_>) -> fmt::Result;

    fn value(&self) -> Option<Box<dyn Debug + '_>> {
        None
    }
}

#[diagnostic::do_not_recommend]
impl<E: ?Sized, M: Accepts<E, How>, How> Applies<E, Typed<How>> for M {
    fn applies(&self, thrown: &E) -> bool {
        self.accepts(thrown)
    }

    fn write_wish(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_description(f)
    }

    fn write_why(&self, thrown: &E, f: &mut Formatter<'_>) -> fmt::Result {
        self.write_explanation(thrown, f)
    }

    fn value(&self) -> Option<Box<dyn Debug + '_>> {
        self.only_value()
    }
}

#[diagnostic::do_not_recommend]
impl<E: HasText<How>, M: Matcher<str>, How> Applies<E, OfText<How>> for M {
    fn applies(&self, thrown: &E) -> bool {
        self.matches(&thrown.to_string())
    }

    fn write_wish(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a value whose message is ")?;
        self.describe(f)
    }

    fn write_why(&self, thrown: &E, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "has the message {}", refused_part(self, thrown.to_string().as_str()))
    }
}

impl<E: ?Sized, M: Applies<E, How>, How> Matcher<E> for TextOrTyped<M, E, How> {
    fn matches(&self, actual: &E) -> bool {
        self.0.applies(actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.write_wish(f)
    }

    fn explain(&self, actual: &E, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.write_why(actual, f)
    }

    fn sole_value(&self) -> Option<Box<dyn Debug + '_>> {
        self.0.value()
    }
}

/// A call whose name suggests a text matcher. If it is one of this crate's, it sees the error's message.
pub struct MaybeText<M>(pub M);

macro_rules! of_message {
    ($($(#[$attribute:meta])? [$($generics:tt)*] $matcher:ty;)*) => {$(
        $(#[$attribute])?
        impl<$($generics)*> MaybeText<$matcher> {
            pub fn __of_thrown(self) -> Displayed<$matcher, ByMatcher> {
                message(self.0)
            }
        }
    )*};
}

of_message! {
    [] Text;
    ['t, How] Inner<&'t str, ByValue<How>>;
    #[cfg(feature = "regex")] [] crate::matchers::foreign::regex::MatchesRegex;
}

pub trait NotBuiltInText<M> {
    fn __of_thrown<E: ?Sized, How>(self) -> TextOrTyped<M, E, How>;
}

impl<M> NotBuiltInText<M> for MaybeText<M> {
    fn __of_thrown<E: ?Sized, How>(self) -> TextOrTyped<M, E, How> {
        text_or_typed(self.0)
    }
}
