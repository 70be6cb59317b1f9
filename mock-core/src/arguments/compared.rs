//! An argument beside what was written for it. Either may lack `Debug`.

use std::any::type_name;
use std::fmt::Debug;

use super::expected::Expected;
use super::matching::{Matching, Purpose};
use super::mismatch::Part;
use crate::text::Shown;

/// Method lookup takes the first `__expect` below whose bounds hold.
pub struct Compared<'a, V: ?Sized, T: ?Sized>(pub &'a V, pub &'a T);

impl<V: Debug + ?Sized, T: Debug + ?Sized> Compared<'_, V, T> {
    pub fn __expect<How>(self, matching: &mut Matching, argument: usize, path: &'static str) -> bool
    where
        V: Expected<T, How>,
    {
        match matching.purpose {
            Purpose::Match if !V::CAPTURES => self.0.is_met_by(self.1),
            _ => matching.expect(Part(argument, path), by_value(&self.0), by_value(&self.1)),
        }
    }
}

macro_rules! fallbacks {
    ($($name:ident($this:ty) if [$($debug:ident)?] shows $expected:ident, $actual:ident;)*) => {$(
        pub trait $name<V: ?Sized, T: ?Sized> {
            fn __expect<How>(
                self: $this,
                matching: &mut Matching,
                argument: usize,
                path: &'static str,
            ) -> bool
            where
                V: Expected<T, How>;
        }

        impl<V: ?Sized, T: ?Sized> $name<V, T> for Compared<'_, V, T> where $($debug: Debug)? {
            fn __expect<How>(
                self: $this,
                matching: &mut Matching,
                argument: usize,
                path: &'static str,
            ) -> bool
            where
                V: Expected<T, How>,
            {
                matching.expect(Part(argument, path), $expected(&self.0), $actual(&self.1))
            }
        }
    )*};
}

fallbacks! {
    OnlyActualShown(Self) if [T] shows by_type, by_value;
    OnlyExpectedShown(&Self) if [V] shows by_value, by_type;
    NeitherShown(&mut Self) if [] shows by_type, by_type;
}

fn by_value<'a, T: Debug + ?Sized>(value: &'a &T) -> (&'a T, Shown<'a>) {
    (value, Shown::Value(value, type_name::<T>))
}

fn by_type<'a, T: ?Sized>(value: &'a &T) -> (&'a T, Shown<'a>) {
    (value, Shown::TypeName(type_name::<T>))
}
