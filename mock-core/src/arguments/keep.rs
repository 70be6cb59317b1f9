//! Making what a test wrote as an argument fit to outlive the block.
//!
//! Inherent methods come before the traits' ones, so the types decide which applies.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use parking_lot::Mutex;

/// The type of a parameter, less its outermost reference.
pub struct Param<T: ?Sized>(PhantomData<fn() -> Box<T>>);

impl<T: ?Sized> Param<T> {
    pub const ANY: Self = Param(PhantomData);

    /// Tells the closure of a `satisfies` its parameter's type before its body is checked.
    pub fn predicate<F: Fn(&T) -> bool>(self, predicate: F) -> F {
        predicate
    }
}

impl<T: ?Sized> Clone for Param<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Param<T> {}

impl<T: ToOwned + ?Sized> Param<T> {
    /// Gives a type to an expression such as `"x".into()`.
    pub fn __types(self, _value: &T::Owned) {}
}

pub trait UncopiedParam<T>: Sized {
    fn __types(self, _value: &T) {}
}

impl<T> UncopiedParam<T> for Param<T> {}

pub fn param_of<T: ?Sized>(_actual: &T) -> Param<T> {
    Param::ANY
}

/// Copies what a reference points to, and keeps any other value as it is.
pub struct Keep<V>(pub V);

impl<T: ToOwned + ?Sized> Keep<&T> {
    pub fn __keep(self) -> T::Owned {
        self.0.to_owned()
    }
}

/// One copy of a literal for all lines. It is a `String` since that can equal the most types.
#[must_use]
pub fn kept_literal(text: &'static str) -> &'static String {
    static KEPT: Mutex<BTreeMap<&str, &String>> = Mutex::new(BTreeMap::new());
    KEPT.lock().entry(text).or_insert_with(|| Box::leak(Box::new(text.to_owned())))
}

pub trait KeepValue<V> {
    fn __keep(self) -> V;
    fn __keep_inside(self) -> V;
}

impl<V> KeepValue<V> for Keep<V> {
    fn __keep(self) -> V {
        self.0
    }

    fn __keep_inside(self) -> V {
        self.0
    }
}

/// Turns `&&T` into `&T`, and leaves any other reference alone.
pub struct Peel<'a, T: ?Sized>(pub &'a T);

impl<'a, T: ?Sized> Peel<'a, &T> {
    pub fn __peel(self) -> &'a T {
        self.0
    }
}

impl<'a, T: ?Sized> Peel<'a, &mut T> {
    pub fn __peel(self) -> &'a T {
        self.0
    }
}

pub trait Peeled<'a, T: ?Sized> {
    fn __peel(self) -> &'a T;
}

impl<'a, T: ?Sized> Peeled<'a, T> for Peel<'a, T> {
    fn __peel(self) -> &'a T {
        self.0
    }
}

/// Tells a predicate its parameter's type before its body is checked.
pub fn holds_for<T: ?Sized>(actual: &T, predicate: impl FnOnce(&T) -> bool) -> bool {
    predicate(actual)
}
