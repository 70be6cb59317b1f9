//! Holding a user's value or closure inside a line, which must itself be `Send`.

use std::any::Any;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use parking_lot::ReentrantMutex;
use send_wrapper::SendWrapper;

use crate::impostor::Shelf;

#[diagnostic::on_unimplemented(
    message = "this value, or something that it holds or captures, is not `Send`",
    label = "an impostor may be called from any thread",
    note = "add `.local()` to the line, or use `Arc` and `Mutex` in place of `Rc` and `RefCell`"
)]
pub trait Sendable: Send {}

#[diagnostic::do_not_recommend]
impl<V: Send> Sendable for V {}

#[diagnostic::on_unimplemented(
    message = "this value, or something that it holds or captures, is not `Send + Sync`",
    label = "an impostor may be called from several threads at once",
    note = "add `.local()` to the line, or use `Arc` and `Mutex` in place of `Rc` and `RefCell`"
)]
pub trait Shareable: Send + Sync {}

#[diagnostic::do_not_recommend]
impl<V: Send + Sync> Shareable for V {}

/// Checks the bound as a function would, but compiles to no call.
pub struct Shared<V: Shareable>(pub V);

#[diagnostic::on_unimplemented(
    message = "this answer may be given more than once, but `{Self}` is not `Clone`",
    label = "is cloned for each call",
    note = "derive `Clone`, expect the call with `one(..)`, \
            or build a value for each call with `.answers(|| ..)`"
)]
pub trait Repeatable {
    #[must_use]
    fn repeat(&self) -> Self;
}

#[diagnostic::do_not_recommend]
impl<V: Clone> Repeatable for V {
    fn repeat(&self) -> Self {
        self.clone()
    }
}

#[diagnostic::on_unimplemented(
    message = "the impostor cannot keep and lend this `{Self}`, which is not `Send + Sync`",
    label = "the result borrows from the impostor",
    note = "write `.returns(&value)`, and add `.local()` to the line"
)]
pub trait Lendable: Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<V: Send + Sync + 'static> Lendable for V {}

/// A value for one call. Like a [`Stored`] one, it can be offered for a borrowed result.
pub struct Given<V>(pub V);

impl<V> Given<V> {
    pub fn give(self) -> V {
        self.0
    }
}

const TAKEN_ONCE: &str = "an answer that moves its value out is given only once";
const OWN_TYPE: &str = "a value is stored with its own type";

/// A value that an answer's closure, which all calls share, can move out, clone or change.
///
/// It hides `V` from the auto traits, so that a value that is not `Send` gets one error, not two.
pub struct Stored<V>(Slot, PhantomData<fn() -> V>);

/// It is locked only while the value is used, and a `Clone` may call the impostor.
struct Slot {
    held: ReentrantMutex<RefCell<Option<Held>>>,
    /// Where the value has gone, if it is lent.
    shelved: OnceLock<usize>,
}

enum Held {
    Sendable(Box<dyn Any + Send>),
    Local(Confined<Box<dyn Any>>),
}

// The compiler quotes the next line to those who return a borrow.
impl<V: 'static /* to lend a value, write `.returns(&variable)` */> Stored<V> {
    pub fn new(value: V) -> Self
    where
        V: Sendable,
    {
        Stored(Slot::new(Held::Sendable(Box::new(value))), PhantomData)
    }

    pub fn local(value: V) -> Self {
        Stored(Slot::new(Held::Local(Confined::new(Box::new(value)))), PhantomData)
    }

    pub fn take(&self) -> V {
        *self.0.take().downcast().expect(OWN_TYPE)
    }

    pub fn give(&self) -> V
    where
        V: Repeatable,
    {
        let slot = self.0.held.lock();
        let held = slot.borrow();
        V::repeat(held.as_ref().expect(TAKEN_ONCE).get().downcast_ref().expect(OWN_TYPE))
    }

    pub(super) fn move_to<'s>(&self, shelf: &'s Shelf) -> &'s V
    where
        V: Lendable,
    {
        let place = self.0.shelved.get_or_init(|| shelf.put(Box::new(self.take())));
        shelf.get(*place).expect(OWN_TYPE)
    }

    /// Only for an answer whose calls take turns.
    pub fn change<R>(&self, change: impl FnOnce(&mut V) -> R) -> R {
        let slot = self.0.held.lock();
        let mut held = slot.borrow_mut();
        change(held.as_mut().expect(TAKEN_ONCE).get_mut().downcast_mut().expect(OWN_TYPE))
    }
}

impl Slot {
    fn new(held: Held) -> Self {
        Slot { held: ReentrantMutex::new(RefCell::new(Some(held))), shelved: OnceLock::new() }
    }

    fn take(&self) -> Box<dyn Any> {
        match self.held.lock().take().expect(TAKEN_ONCE) {
            Held::Sendable(value) => value,
            Held::Local(value) => value.into_inner(),
        }
    }
}

impl Held {
    fn get(&self) -> &dyn Any {
        match self {
            Held::Sendable(value) => &**value,
            Held::Local(value) => &***value,
        }
    }

    fn get_mut(&mut self) -> &mut dyn Any {
        match self {
            Held::Sendable(value) => &mut **value,
            Held::Local(value) => &mut ***value,
        }
    }
}

/// A value that is `Send` and `Sync` because only the thread that made it can reach it.
pub struct Confined<V>(Option<SendWrapper<V>>);

const OTHER_THREAD: &str =
    "a value that is not `Send` was used on another thread than the one it came from";

impl<V> Confined<V> {
    pub fn new(value: V) -> Self {
        Confined(Some(SendWrapper::new(value)))
    }

    pub fn get(&mut self) -> &mut V {
        let value = self.0.as_mut().expect(TAKEN_ONCE);
        assert!(value.valid(), "{OTHER_THREAD}");
        value
    }

    pub fn into_inner(mut self) -> V {
        self.get();
        self.0.take().expect(TAKEN_ONCE).take()
    }

    pub(crate) fn if_at_home(&self) -> Option<&V> {
        let value = self.0.as_ref()?;
        if value.valid() { Some(value) } else { None }
    }
}

impl<V> Deref for Confined<V> {
    type Target = V;

    fn deref(&self) -> &V {
        self.if_at_home().expect(OTHER_THREAD)
    }
}

impl<V> DerefMut for Confined<V> {
    fn deref_mut(&mut self) -> &mut V {
        self.get()
    }
}

impl<V> Drop for Confined<V> {
    fn drop(&mut self) {
        // Its destructor must not run on another thread, so there it is leaked.
        if self.if_at_home().is_none() {
            std::mem::forget(self.0.take());
        }
    }
}

/// Takes a closure out of a place where the compiler infers its signature from a `dyn` type.
///
/// Only such a type can say "for any lifetimes", yet the closure's own type is needed afterwards.
pub struct Typed<F>(Option<F>);

impl<F> Typed<F> {
    pub const EMPTY: Self = Typed(None);

    pub fn put<Dyn: ?Sized>(&mut self, closure: F) -> &Hint<F, Dyn> {
        self.0 = Some(closure);
        &Hint(PhantomData)
    }

    pub fn into_inner(self) -> F {
        self.0.expect("`put` comes first")
    }
}

/// Where a `&Hint<Dyn, Dyn>` is wanted, the compiler first expects the closure `F` to be like
/// `Dyn`. It then gets by with a deref, so `F` need not be `Send` as `Dyn` is.
pub struct Hint<F: ?Sized, Dyn: ?Sized>(PhantomData<fn(&F, &Dyn)>);

impl<F, Dyn: ?Sized> Deref for Hint<F, Dyn> {
    type Target = Hint<Dyn, Dyn>;

    fn deref(&self) -> &Self::Target {
        &Hint(PhantomData)
    }
}

/// Calls a closure on the spot, which no lint takes for a mistake.
pub fn run<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Makes an `async` block take the arguments by value, without a `move` that would take more.
pub struct Moved<T>(pub T);

impl<T> Moved<T> {
    pub fn into_inner(self) -> T {
        self.0
    }
}
