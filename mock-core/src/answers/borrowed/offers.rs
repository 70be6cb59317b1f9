//! Telling a value that is the result from one that has to be kept and lent.

use std::borrow::Borrow;
use std::cell::Cell;
use std::marker::PhantomData;

use super::lent::Pointer;
use super::{Items, Object, Reference};
use crate::answers::shape::Inside;
use crate::answers::stored::{Given, Lendable, Repeatable, Stored};
use crate::answers::wanted::Wanted;
use crate::impostor::Shelf;
use crate::probe::falls_back;

/// Has the methods of a [`Wanted`], but takes a value of any type.
pub struct Keeper<'s, Form>(&'s Shelf, PhantomData<Form>);

impl<'s, Form> Keeper<'s, Form> {
    pub(super) fn new(shelf: &'s Shelf) -> Self {
        Keeper(shelf, PhantomData)
    }

    pub fn any<R>(&self) -> R {
        Wanted::UNKNOWN.any()
    }

    pub fn offer<V>(self, value: V) -> Offer<'s, Form, Given<V>> {
        self.of(Given(value))
    }

    pub fn run<V>(self, body: impl FnOnce() -> V) -> Offer<'s, Form, Given<V>> {
        self.offer(body())
    }

    pub(super) fn of<Source>(self, source: Source) -> Offer<'s, Form, Source> {
        Offer(OfferedPointer(OfferedValue { keeper: self, source: Cell::new(Some(source)) }))
    }
}

/// Where an offered value comes from: it is [`Given`] once, or [`Stored`] for many calls.
pub trait Source {
    type Value;

    fn shelved(self, shelf: &Shelf) -> &Self::Value
    where
        Self::Value: Lendable;
}

pub trait GivesValue: Source {
    fn value(self) -> Self::Value;
}

impl<V> Source for Given<V> {
    type Value = V;

    fn shelved(self, shelf: &Shelf) -> &V
    where
        V: Lendable,
    {
        shelf.keep(self.0)
    }
}

impl<V> GivesValue for Given<V> {
    fn value(self) -> V {
        self.0
    }
}

impl<V: 'static> Source for &Stored<V> {
    type Value = V;

    fn shelved(self, shelf: &Shelf) -> &V
    where
        V: Lendable,
    {
        self.move_to(shelf)
    }
}

impl<V: Repeatable + 'static> GivesValue for &Stored<V> {
    fn value(self) -> V {
        self.give()
    }
}

/// A value that is the result as it is. A type that is still to be inferred is taken for one.
pub trait Fits<Form> {}

impl<T: ?Sized> Fits<Reference> for &T {}
impl<T: ?Sized> Fits<Reference> for &mut T {}
impl<T: Fits<Reference>> Fits<Object> for T {}
impl<T: Iterator> Fits<Items> for T {}
impl<T: Fits<Form>, Form> Fits<Inside<Form>> for Option<T> {}
impl<T: Fits<Form>, E, Form> Fits<Inside<Form>> for Result<T, E> {}

/// The way from a reference to what is on the shelf to the result.
pub trait Serves<Form> {
    type Result;
    fn serve(self) -> Self::Result;
}

impl<T> Serves<Reference> for T {
    type Result = T;

    fn serve(self) -> T {
        self
    }
}

impl<T> Serves<Object> for T {
    type Result = T;

    fn serve(self) -> T {
        self
    }
}

impl<T: IntoIterator> Serves<Items> for T {
    type Result = Box<T::IntoIter>;

    fn serve(self) -> Self::Result {
        Items.lent(self).give()
    }
}

pub struct Offer<'s, Form, S>(OfferedPointer<'s, Form, S>);
pub struct OfferedPointer<'s, Form, S>(OfferedValue<'s, Form, S>);
pub struct OfferedValue<'s, Form, S> {
    keeper: Keeper<'s, Form>,
    source: Cell<Option<S>>,
}

falls_back! {
    Offer<'s, Form, S> => OfferedPointer<'s, Form, S>;
    OfferedPointer<'s, Form, S> => OfferedValue<'s, Form, S>;
}

impl<Form, S: Source<Value: Fits<Form>>> Offer<'_, Form, S> {
    pub fn give(&self) -> S::Value
    where
        S: GivesValue,
    {
        self.source().value()
    }
}

impl<'s, Form, S: Source<Value = P>, P: Pointer<Form>> OfferedPointer<'s, Form, S> {
    pub fn give(&self) -> <&'s P::Target as Serves<Form>>::Result
    where
        P: Lendable,
        &'s P::Target: Serves<Form>,
    {
        (&**self.source().shelved(self.keeper.0)).serve()
    }
}

macro_rules! lends_whole {
    ($($form:ident),*) => {$(
        impl<'s, S: Source<Value = V>, V> OfferedValue<'s, $form, S> {
            pub fn give(&self) -> <&'s V as Serves<$form>>::Result
            where
                V: Lendable,
                &'s V: Serves<$form>,
            {
                self.source().shelved(self.keeper.0).serve()
            }
        }
    )*};
}

lends_whole!(Reference, Object, Items);

/// An `Option` or a `Result` whose content can be lent as a `&T`.
pub trait LendsInside<'s, T: ?Sized> {
    type Result;
    fn lend(self, shelf: &'s Shelf) -> Self::Result;
}

impl<'s, V: Borrow<T> + Lendable, T: ?Sized + 's> LendsInside<'s, T> for Option<V> {
    type Result = Option<&'s T>;

    fn lend(self, shelf: &'s Shelf) -> Self::Result {
        self.map(|value| shelf.keep(value).borrow())
    }
}

impl<'s, V: Borrow<T> + Lendable, E, T: ?Sized + 's> LendsInside<'s, T> for Result<V, E> {
    type Result = Result<&'s T, E>;

    fn lend(self, shelf: &'s Shelf) -> Self::Result {
        self.map(|value| shelf.keep(value).borrow())
    }
}

impl<'s, Form, S: Source> OfferedValue<'s, Inside<Form>, S> {
    pub fn give<T: ?Sized>(&self) -> <S::Value as LendsInside<'s, T>>::Result
    where
        S: GivesValue<Value: LendsInside<'s, T>>,
    {
        self.source().value().lend(self.keeper.0)
    }
}

impl<Form, S> OfferedValue<'_, Form, S> {
    fn source(&self) -> S {
        self.source.take().expect("an offer is taken once")
    }
}
