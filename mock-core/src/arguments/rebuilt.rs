//! Compares an argument with a struct that was put together again from its held parts.
//!
//! The macros' `argument/rebuilt.rs` says why. Where a part is a matcher, or the struct has no
//! `PartialEq`, these methods find nothing, and the comparison field by field decides alone.

use super::matching::Matching;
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
    pub fn __is_equal(self) -> Option<bool> {
        self.1.map(|expected| *self.0 == expected)
    }
}

pub trait NotComparedAsValue: Sized {
    fn __is_equal(self) -> Option<bool> {
        None
    }
}

impl<T> NotComparedAsValue for Rebuilt<'_, T> {}

/// Lets `as_value` decide if it can. `by_parts` stands first, since it gives types to the held values.
pub fn as_value_or_by_parts(
    matching: &mut Matching,
    by_parts: impl FnOnce(&mut Matching) -> bool,
    as_value: impl FnOnce(&mut Matching) -> Option<bool>,
) -> bool {
    as_value(matching).unwrap_or_else(|| by_parts(matching))
}
