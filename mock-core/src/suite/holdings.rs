//! The shared values that one test has been granted, and how its body borrows them.

use std::any::Any;
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use parking_lot::Mutex;

use super::declaration::Value;
use crate::ownership::Test;

const OWN_TYPE: &str = "a shared value has the type that its function returns";

#[diagnostic::on_unimplemented(
    message = "a shared value must be `Send + Sync`, and `{Self}` is not",
    label = "tests use it from several threads",
    note = "put it in a `Mutex`, and use `Arc` in place of `Rc`"
)]
pub trait SharedValue: Any + Send + Sync {}

#[diagnostic::do_not_recommend]
impl<T: Any + Send + Sync> SharedValue for T {}

#[derive(Default)]
pub struct Holdings(Mutex<Held>);

#[derive(Default)]
struct Held {
    /// One that is borrowed as `&mut` is missing meanwhile.
    values: BTreeMap<&'static str, Value>,
    borrows: usize,
}

impl Holdings {
    pub(super) fn new(values: BTreeMap<&'static str, Value>) -> Self {
        Holdings(Mutex::new(Held { values, borrows: 0 }))
    }

    /// `None` if the body still runs, as after a timeout. No run can borrow anything afterwards.
    pub(super) fn take_back(&self) -> Option<BTreeMap<&'static str, Value>> {
        let mut held = self.0.lock();
        (held.borrows == 0).then(|| std::mem::take(&mut held.values))
    }
}

/// A shared value's name and type.
pub struct Key<T> {
    name: &'static str,
    erase: fn(T) -> Value,
    restore: fn(Value) -> Arc<T>,
}

impl<T> Key<T> {
    #[must_use]
    pub const fn new(name: &'static str) -> Self
    where
        T: SharedValue,
    {
        Key {
            name,
            erase: |value| Arc::new(value),
            restore: |value| value.downcast().expect(OWN_TYPE),
        }
    }

    pub fn erased(&self, value: T) -> Value {
        (self.erase)(value)
    }

    /// For the function of a value that needs this one.
    pub fn among(&self, needed: &Holdings) -> Arc<T> {
        (self.restore)(Arc::clone(&needed.0.lock().values[self.name]))
    }

    #[track_caller]
    pub fn shared(&self) -> Borrowed<T, Shared> {
        self.borrow(|values| values.get(self.name).cloned(), None)
    }

    #[track_caller]
    pub fn exclusive(&self) -> Borrowed<T, Exclusive>
    where
        T: SharedValue,
    {
        self.borrow(|values| values.remove(self.name), Some(|value| value))
    }

    #[track_caller]
    fn borrow<Access>(
        &self,
        take: impl FnOnce(&mut BTreeMap<&'static str, Value>) -> Option<Value>,
        give_back: Option<fn(Arc<T>) -> Value>,
    ) -> Borrowed<T, Access> {
        let name = self.name;
        let holdings = Test::current().attached_around::<Arc<Holdings>>();
        let holdings = Arc::clone(&*holdings.expect("only its suite may run a suite's test"));
        let mut held = holdings.0.lock();
        let Some(value) = take(&mut held.values) else {
            panic!(
                "the shared value `{name}` is held by another run of this test, or the test is over"
            )
        };
        held.borrows += 1;
        drop(held);
        Borrowed {
            value: Some((self.restore)(value)),
            name,
            holdings,
            give_back,
            access: PhantomData,
        }
    }
}

pub struct Shared;
pub struct Exclusive;

pub struct Borrowed<T, Access> {
    /// `None` only while it is dropped.
    value: Option<Arc<T>>,
    name: &'static str,
    holdings: Arc<Holdings>,
    give_back: Option<fn(Arc<T>) -> Value>,
    access: PhantomData<Access>,
}

impl<T, Access> Deref for Borrowed<T, Access> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("it has not been dropped")
    }
}

impl<T> DerefMut for Borrowed<T, Exclusive> {
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().and_then(Arc::get_mut).expect("no other test has it meanwhile")
    }
}

impl<T, Access> Drop for Borrowed<T, Access> {
    fn drop(&mut self) {
        let returned = self.value.take().zip(self.give_back).map(|(value, erase)| erase(value));
        let mut held = self.holdings.0.lock();
        held.values.extend(returned.map(|value| (self.name, value)));
        held.borrows -= 1;
    }
}
