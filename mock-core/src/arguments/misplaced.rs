//! Explains a matcher that stands as a field of a plain value, as in `Event::Moved(is_even())`.
//!
//! The macros take a struct or variant apart only if they can see that it is no plain value. They
//! pass each field that might be a matcher through a [`Field`], so that the compiler's error gives
//! the remedy, and not only two type names. [`GivenToWith`] does the same for mockall's `.with(eq(7))`.

use std::marker::PhantomData;

use crate::matchers::Matcher;
use crate::matchers::accepts::{Accepts, ByMatcher};
use crate::matchers::implicit::{ByFunction, ByRange};
use crate::matchers::matcher::KnownMatcher;

/// Stands for a field of type `T`. In `if false { field.any() } else { .. }`, it learns that type.
pub struct Field<T>(PhantomData<fn() -> T>);

impl<T> Field<T> {
    pub const UNKNOWN: Self = Field(PhantomData);

    pub fn any(&self) -> T {
        unreachable!("only a dead branch asks for it")
    }

    pub fn given<V>(self, value: V) -> FieldValue<T, V> {
        FieldValue(Some(value), PhantomData)
    }
}

/// Holds what the test wrote for a field. Method lookup takes the first `__value` that applies.
pub struct FieldValue<T, V>(pub(super) Option<V>, PhantomData<fn() -> T>);

const TAKEN_ONCE: &str = "a field's value is taken once";

// This impl comes first, so that a value whose type is still to be inferred gets the field's type.
impl<T> FieldValue<T, T> {
    pub fn __value(self) -> T {
        self.0.expect(TAKEN_ONCE)
    }
}

/// Holds for what can match a `T` in another way than by being equal to it.
pub trait MatchesLoosely<T, How> {}

impl<T, M: Matcher<T>> MatchesLoosely<T, ByMatcher> for M {}
impl<T, M: Accepts<T, ByFunction<How>>, How> MatchesLoosely<T, ByFunction<How>> for M {}
impl<T, M: Accepts<T, ByRange<How>>, How> MatchesLoosely<T, ByRange<How>> for M {}

#[diagnostic::on_unimplemented(
    message = "this is a matcher for a `{Self}`, but the struct or variant round it is a plain value",
    label = "a plain value needs a `{Self}` here",
    note = "add `..` to have it matched field by field, as in `User {{ age: adult(), .. }}` or \
            `Event::Moved(is_even(), ..)`"
)]
pub trait MatcherAsField {}

pub trait MisplacedMatcher<T, How> {
    fn __value(&self) -> T
    where
        T: MatcherAsField,
    {
        unreachable!("no type has that bound")
    }
}

impl<T, V: MatchesLoosely<T, How>, How> MisplacedMatcher<T, How> for FieldValue<T, V> {}

/// Passes any other value on, for the compiler to coerce or to refuse.
pub trait OtherFieldValue<V> {
    fn __value(&mut self) -> V;
}

impl<T, V> OtherFieldValue<V> for FieldValue<T, V> {
    fn __value(&mut self) -> V {
        self.0.take().expect(TAKEN_ONCE)
    }
}

/// Holds the input of `.with(..)`, which is named like a matcher but may be the user's own function.
pub struct GivenToWith<F>(pub F);

#[diagnostic::on_unimplemented(
    message = "`.with(..)` takes one closure over all arguments, and this is a matcher",
    label = "is for one argument",
    note = "a matcher goes in the call, as in `one(m).get(eq(7))`"
)]
pub trait MatcherAsPredicate {}

pub trait MatcherInWith<F, Library>: Sized {
    fn __predicate<Function>(self) -> Function
    where
        F: MatcherAsPredicate,
    {
        unreachable!("no type has that bound")
    }
}

impl<F: KnownMatcher<Library>, Library> MatcherInWith<F, Library> for GivenToWith<F> {}

pub trait FunctionInWith<F> {
    fn __predicate(&mut self) -> &mut F;
}

impl<F> FunctionInWith<F> for GivenToWith<F> {
    fn __predicate(&mut self) -> &mut F {
        &mut self.0
    }
}
