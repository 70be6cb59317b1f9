//! Serves `.returns(..)` for a result whose type the caller chooses, as in `fn get<T>(..) -> Option<T>`.
//!
//! An answer sees such a `T` as JSON under the option `serde`, and else as [`Unanswerable`]. Each part
//! of the returned value is offered to a [`ChosenResult`], which serializes it where JSON is wanted.

use std::task::Poll;

use super::opaque::Unanswerable;
use super::stored::Given;
use super::wanted::Wanted;
use crate::probe::falls_back;

/// Has the methods of a [`Wanted`], but takes a value of any type.
pub struct ChosenResult<R>(pub Wanted<R>);

falls_back! {
    ChosenResult<R> => Wanted<R>;
}

impl<R> ChosenResult<R> {
    pub fn offer<V>(self, value: V) -> Offered<R, V> {
        Offered(Some(value), self.0)
    }
}

/// Holds for the types that a returned value is rebuilt as: tuples, options and the like.
pub trait IsRebuilt {}

impl<T> IsRebuilt for Option<T> {}
impl<T> IsRebuilt for Poll<T> {}
impl<T, E> IsRebuilt for Result<T, E> {}

macro_rules! tuples_are_rebuilt {
    () => {
        impl IsRebuilt for () {}
    };
    ($first:ident $($rest:ident)*) => {
        impl<$first, $($rest),*> IsRebuilt for ($first, $($rest),*) {}
        tuples_are_rebuilt!($($rest)*);
    };
}

tuples_are_rebuilt!(A B C D E F G H I J K L);

impl<R: IsRebuilt> ChosenResult<R> {
    /// Takes a tuple or a `Some(..)` where one is wanted, so that each part of it learns its own type.
    pub fn rebuilt(self, value: R) -> Given<R> {
        Given(value)
    }
}

/// Takes a tuple or a `Some(..)` that is as a whole the value which the caller deserializes.
pub trait TakesRebuiltWhole<R> {
    fn rebuilt<V>(self, value: V) -> Offered<R, V>;
}

impl<R> TakesRebuiltWhole<R> for ChosenResult<R> {
    fn rebuilt<V>(self, value: V) -> Offered<R, V> {
        self.offer(value)
    }
}

// This impl comes first, so that a type that is still to be inferred becomes `&str`.
impl ChosenResult<&str> {
    pub fn __literal(self, text: &'static str) -> &'static str {
        text
    }
}

/// Gives a string literal the error that any other value gets, where no value can be the answer.
pub trait RefusesLiteral {
    fn __literal<Text: StandsFor<Unanswerable>>(&self, text: Text) -> Unanswerable {
        text.convert()
    }
}

impl RefusesLiteral for ChosenResult<Unanswerable> {}

/// A value for a part of type `R`. Method lookup takes the first `give` that applies.
pub struct Offered<R, V>(Option<V>, Wanted<R>);

const TAKEN_ONCE: &str = "an offer is taken once";

// This impl comes first, so that a value whose type is still to be inferred gets the wanted type.
impl<R> Offered<R, R> {
    pub fn give(self) -> R {
        self.0.expect(TAKEN_ONCE)
    }
}

/// Holds for the types that stand for a `T` of the caller's choice, and for containers of those.
pub trait IsChosen {}

impl IsChosen for Unanswerable {}
impl<R: IsChosen> IsChosen for Option<R> {}
impl<R: IsChosen> IsChosen for Vec<R> {}
impl<R: IsChosen, E> IsChosen for Result<R, E> {}

#[diagnostic::on_unimplemented(
    message = "the caller chooses the type of this result, so a `{Self}` cannot be the answer",
    note = "if the caller deserializes it, write `#[imposter(serde)]`, and answer with a `Serialize` value",
    note = "if its type parameter is `'static`, name the type, as in `one(m).get::<u32>(..)`",
    note = "otherwise an answer can only be an error, `None` or a panic"
)]
pub trait StandsFor<R> {
    fn convert(self) -> R;
}

#[diagnostic::do_not_recommend]
impl<V: StandsFor<R>, R> StandsFor<Option<R>> for Option<V> {
    fn convert(self) -> Option<R> {
        self.map(V::convert)
    }
}

#[diagnostic::do_not_recommend]
impl<V: StandsFor<R>, R> StandsFor<Vec<R>> for Vec<V> {
    fn convert(self) -> Vec<R> {
        self.into_iter().map(V::convert).collect()
    }
}

#[diagnostic::do_not_recommend]
impl<V: StandsFor<R>, R, E> StandsFor<Result<R, E>> for Result<V, E> {
    fn convert(self) -> Result<R, E> {
        self.map(V::convert)
    }
}

pub trait GivesConverted<R, V> {
    fn give(self) -> R
    where
        V: StandsFor<R>;
}

impl<R: IsChosen, V> GivesConverted<R, V> for Offered<R, V> {
    fn give(self) -> R
    where
        V: StandsFor<R>,
    {
        self.0.expect(TAKEN_ONCE).convert()
    }
}

/// Passes on a value for any other part, such as an error, for the compiler to coerce or to refuse.
pub trait GivesUnconverted<V> {
    fn give(&mut self) -> V;
}

impl<R, V> GivesUnconverted<V> for Offered<R, V> {
    fn give(&mut self) -> V {
        self.0.take().expect(TAKEN_ONCE)
    }
}
