//! `.returns(&value)` and `.returns(&mut value)`.

use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use parking_lot::Mutex;

use super::stored::{Confined, Sendable};
use crate::impostor::{Handle, HasHandle, Impostor, Shelf};
use crate::serial::next_serial;

/// Where on the impostor's shelf a value lies. `Holder` is a `Box` or a [`Confined`].
pub struct Lent<Holder>(usize, PhantomData<fn() -> Holder>);

impl<Holder: Send + Sync + 'static> Lent<Holder> {
    pub(crate) fn new(impostor: &Impostor, holder: Holder) -> Self {
        Lent(impostor.shelf.put(Box::new(holder)), PhantomData)
    }
}

/// A value that moves into the first clone to ask for it.
pub struct LentMut<Holder> {
    id: u64,
    method: &'static str,
    unclaimed: Mutex<Option<Box<dyn Any + Send>>>,
    holder: PhantomData<fn() -> Holder>,
}

impl<V: 'static> LentMut<Box<V>> {
    pub fn new(method: &'static str, value: V) -> Self
    where
        V: Sendable,
    {
        LentMut {
            id: next_serial(),
            method,
            unclaimed: Mutex::new(Some(Box::new(Box::new(value)))),
            holder: PhantomData,
        }
    }
}

impl<V: 'static> LentMut<Confined<V>> {
    pub fn local(method: &'static str, value: V) -> Self {
        let unclaimed: Option<Box<dyn Any + Send>> = Some(Box::new(Confined::new(value)));
        LentMut { id: next_serial(), method, unclaimed: Mutex::new(unclaimed), holder: PhantomData }
    }
}

impl<Holder> LentMut<Holder> {
    #[track_caller]
    pub fn move_into(&self, receiver: &mut impl MutablyBorrowed) {
        let handle = receiver.handle_mut();
        let owned = handle.owned.get_mut();
        owned.extend(self.unclaimed.lock().take().map(|value| (self.id, value)));
        if !owned.iter().any(|(id, _)| *id == self.id) {
            let why = "the `&mut` value of this line has moved into another clone of the \
                       impostor, the first that asked for it";
            handle.fail(self.method, why);
        }
    }
}

pub trait HasHandleMut: HasHandle {
    fn handle_mut(&mut self) -> &mut Handle;
}

impl HasHandle for Handle {
    fn handle(&self) -> &Handle {
        self
    }
}

impl HasHandleMut for Handle {
    fn handle_mut(&mut self) -> &mut Handle {
        self
    }
}

#[diagnostic::on_unimplemented(
    message = "only a method that takes `&mut self` can lend a `&mut` value",
    note = "use `.answers(..)` with `Box::leak`"
)]
pub trait MutablyBorrowed {
    fn handle_mut(&mut self) -> &mut Handle;
}

#[diagnostic::do_not_recommend]
impl<M: HasHandleMut> MutablyBorrowed for &mut M {
    fn handle_mut(&mut self) -> &mut Handle {
        M::handle_mut(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "only a method that borrows `self` can lend a value",
    note = "return a `&'static` value, such as a literal or one from `Box::leak`"
)]
pub trait Lends<'s> {
    fn into_lender(self) -> Lender<'s>;
}

#[diagnostic::do_not_recommend]
impl<'s, M: HasHandle> Lends<'s> for &'s M {
    fn into_lender(self) -> Lender<'s> {
        Lender { impostor: &self.handle().impostor, owned: Vec::new() }
    }
}

#[diagnostic::do_not_recommend]
impl<'s, M: HasHandleMut> Lends<'s> for &'s mut M {
    fn into_lender(self) -> Lender<'s> {
        let Handle { impostor, owned } = M::handle_mut(self);
        Lender {
            impostor,
            owned: owned.get_mut().iter_mut().map(|(id, value)| (*id, &mut **value)).collect(),
        }
    }
}

pub struct Lender<'s> {
    impostor: &'s Impostor,
    owned: Vec<(u64, &'s mut (dyn Any + Send))>,
}

impl<'s> Lender<'s> {
    pub(super) fn shelf(&self) -> &'s Shelf {
        &self.impostor.shelf
    }

    pub fn lend<Holder: Deref + 'static>(&self, lent: &Lent<Holder>) -> &'s Holder::Target {
        self.impostor.shelf.get::<Holder>(lent.0).expect("the line put it on this shelf")
    }

    pub fn lend_mut<Holder: DerefMut + 'static>(
        &mut self,
        lent: &LentMut<Holder>,
    ) -> &'s mut Holder::Target {
        let at = self.owned.iter().position(|(id, _)| *id == lent.id);
        let holder = at.and_then(|at| self.owned.swap_remove(at).1.downcast_mut::<Holder>());
        holder.expect("`move_into` comes first")
    }
}
