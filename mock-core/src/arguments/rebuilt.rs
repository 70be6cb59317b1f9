//! Compares an argument with a struct that was put together again from its held parts.
//!
//! The macros' `argument/rebuilt.rs` says why. Where a part is a matcher, or the struct has no
//! `PartialEq`, these methods find nothing, and the comparison field by field decides alone.

use super::misplaced::FieldValue;

impl<T: Clone> FieldValue<T, &T> {
    pub fn __copy(self) -> Option<T> {
        self.0.cloned()
    }
}

pub trait CopiesText<'a> {
    fn __copy(&self) -> Option<&'a str>;
}

// A string literal is held as a `String`, and the field may be a `&str`.
impl<'a> CopiesText<'a> for FieldValue<&str, &'a String> {
    fn __copy(&self) -> Option<&'a str> {
        self.0.map(String::as_str)
    }
}

pub trait NotOfFieldType<T> {
    fn __copy(&mut self) -> Option<T> {
        None
    }
}

impl<T, V> NotOfFieldType<T> for FieldValue<T, V> {}

/// The actual value, and the expected one if it could be built.
pub struct Rebuilt<'a, T>(&'a T, Option<T>);

impl<'a, T> Rebuilt<'a, T> {
    pub fn like(actual: &'a T, build: impl FnOnce() -> Option<T>) -> Self {
        Rebuilt(actual, build())
    }
}

impl<T: PartialEq> Rebuilt<'_, T> {
    pub fn __is_equal(self) -> bool {
        self.1.is_some_and(|expected| *self.0 == expected)
    }
}

pub trait NeverEqual: Sized {
    fn __is_equal(self) -> bool {
        false
    }
}

impl<T> NeverEqual for Rebuilt<'_, T> {}

/// Runs `is_equal` first. The parts come first in the call, since they give types to the held values.
pub fn equal_or_by_parts(by_parts: impl FnOnce() -> bool, is_equal: impl FnOnce() -> bool) -> bool {
    is_equal() || by_parts()
}
