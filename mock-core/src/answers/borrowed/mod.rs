//! Serving a result that borrows from `self` with a value that is owned.
//!
//! The answer of such a method gets its receiver in an [`AnswerWithOwnedValue`], whose methods put what
//! the test offers on the impostor's shelf. Any other receiver has them from [`OwnedResult`].

mod lent;
mod offers;

use std::marker::PhantomData;

use super::lending::{Lender, Lends, MutablyBorrowed};
use super::shape::Inside;
use super::wanted::Wanted;
use crate::impostor::Handle;
use offers::{Keeper, Offer};

/// The result is a `&T`.
pub struct Reference;
/// The result is a `&dyn Trait`.
pub struct Object;
/// The result is an iterator of references.
pub struct Items;

/// `Form` is one of the three above, perhaps [`Inside`] an `Option` or a `Result`.
///
/// The name is advice. The compiler quotes it to those whose answer returns a borrow of what it has
/// captured, and that error can have no note of ours.
pub struct AnswerWithOwnedValue<Receiver, Form>(pub Receiver, pub PhantomData<Form>);

pub trait OwnedResult: Sized {
    fn __offer<Source>(self, source: Source) -> Source {
        source
    }

    fn __offer_inside<Source>(self, source: Source) -> Source {
        source
    }

    fn __wanted<R>(self) -> Wanted<R> {
        Wanted::UNKNOWN
    }

    fn __form(&self) -> Reference {
        Reference
    }

    fn __form_inside(&self) -> Reference {
        Reference
    }
}

impl<Receiver> OwnedResult for Receiver {}

impl<'s, Receiver: Lends<'s>, Form> AnswerWithOwnedValue<Receiver, Form> {
    pub fn __offer<Source>(self, source: Source) -> Offer<'s, Form, Source> {
        self.__wanted().of(source)
    }

    pub fn __wanted(self) -> Keeper<'s, Form> {
        Keeper::new(self.0.into_lender().shelf())
    }
}

impl<'s, Receiver: Lends<'s>, Form> AnswerWithOwnedValue<Receiver, Inside<Form>> {
    pub fn __offer_inside<Source>(self, source: Source) -> Offer<'s, Form, Source> {
        AnswerWithOwnedValue(self.0, PhantomData).__offer(source)
    }
}

macro_rules! forms {
    ($($form:ident),*) => {$(
        impl<Receiver> AnswerWithOwnedValue<Receiver, $form> {
            pub fn __form(&self) -> $form {
                $form
            }
        }

        impl<Receiver> AnswerWithOwnedValue<Receiver, Inside<$form>> {
            pub fn __form_inside(&self) -> $form {
                $form
            }
        }
    )*};
}

forms!(Object, Items);

impl<'s, Receiver: Lends<'s>, Form> Lends<'s> for AnswerWithOwnedValue<Receiver, Form> {
    fn into_lender(self) -> Lender<'s> {
        self.0.into_lender()
    }
}

#[diagnostic::do_not_recommend]
impl<Receiver: MutablyBorrowed, Form> MutablyBorrowed for AnswerWithOwnedValue<Receiver, Form> {
    fn handle_mut(&mut self) -> &mut Handle {
        self.0.handle_mut()
    }
}
