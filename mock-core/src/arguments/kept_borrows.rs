//! Copies of an `Option<&T>` and a `Vec<&T>`, which could not outlive the block as they are.

use std::borrow::Borrow;
use std::fmt::{self, Debug, Formatter};

use super::keep::Keep;
use crate::matchers::equality::Equals;

/// The copy is compared in the form that the test gave.
pub struct AsWritten;

impl<T: ToOwned + ?Sized> Keep<Option<&T>> {
    pub fn __keep_inside(self) -> KeptOption<T> {
        KeptOption(self.0.map(T::to_owned))
    }
}

impl<T: ToOwned + ?Sized> Keep<Vec<&T>> {
    pub fn __keep_inside(self) -> KeptList<T> {
        KeptList(self.0.into_iter().map(T::to_owned).collect())
    }
}

pub struct KeptOption<T: ToOwned + ?Sized>(Option<T::Owned>);

impl<T: ToOwned + ?Sized> KeptOption<T> {
    fn as_written(&self) -> Option<&T> {
        self.0.as_ref().map(Borrow::borrow)
    }
}

impl<T: ToOwned + PartialEq + ?Sized> Equals<Option<&T>, AsWritten> for KeptOption<T> {
    fn equals(&self, actual: &Option<&T>) -> bool {
        *actual == self.as_written()
    }
}

impl<T: ToOwned + Debug + ?Sized> Debug for KeptOption<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.as_written().fmt(f)
    }
}

pub struct KeptList<T: ToOwned + ?Sized>(Vec<T::Owned>);

impl<T: ToOwned + ?Sized> KeptList<T> {
    fn as_written(&self) -> Vec<&T> {
        self.0.iter().map(Borrow::borrow).collect()
    }
}

impl<T: ToOwned + ?Sized, Actual: ?Sized> Equals<Actual, AsWritten> for KeptList<T>
where
    Actual: for<'a> PartialEq<Vec<&'a T>>,
{
    fn equals(&self, actual: &Actual) -> bool {
        *actual == self.as_written()
    }
}

impl<T: ToOwned + Debug + ?Sized> Debug for KeptList<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.as_written().fmt(f)
    }
}
