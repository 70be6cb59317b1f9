//! Bringing the reference of `.returns(&value)` into the result's form.

use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::{Items, Object, Reference};
use crate::answers::stored::Given;
use crate::probe::falls_back;

/// A value whose content is lent.
pub trait Pointer<Form>: Deref {}

impl<T: ?Sized> Pointer<Object> for Box<T> {}
impl<T: ?Sized> Pointer<Object> for Arc<T> {}
impl<T: ?Sized> Pointer<Object> for Rc<T> {}
impl<T: Deref> Pointer<Items> for T {}

impl Reference {
    pub fn lent<T>(self, reference: T) -> Given<T> {
        Given(reference)
    }
}

impl Items {
    pub fn lent<T: IntoIterator>(self, list: T) -> Given<Box<T::IntoIter>> {
        Given(Box::new(list.into_iter()))
    }
}

impl Object {
    pub fn lent<T: ?Sized>(self, reference: &T) -> LentObject<'_, T> {
        LentObject(LentPointer(LentOther(reference)))
    }
}

/// A pointer is taken for what it holds only if that is an object itself.
pub struct LentObject<'s, T: ?Sized>(LentPointer<'s, T>);
pub struct LentPointer<'s, T: ?Sized>(LentOther<'s, T>);
pub struct LentOther<'s, T: ?Sized>(&'s T);

falls_back! {
    LentObject<'s, T: ?Sized> => LentPointer<'s, T>;
    LentPointer<'s, T: ?Sized> => LentOther<'s, T>;
}

impl<'s, T: Pointer<Object, Target: Sized>> LentObject<'s, T> {
    pub fn give(&self) -> &'s T {
        self.0.0.0
    }
}

impl<'s, T: Pointer<Object>> LentPointer<'s, T> {
    pub fn give(&self) -> &'s T::Target {
        self.0.0
    }
}

impl<'s, T: ?Sized> LentOther<'s, T> {
    pub fn give(&self) -> &'s T {
        self.0
    }
}
