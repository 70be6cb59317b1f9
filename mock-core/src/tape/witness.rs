//! Finding out whether a type has `PartialEq` and `Debug`, which see what serde skips.

use std::fmt::{self, Debug, Formatter, Write};
use std::hash::{DefaultHasher, Hasher};
use std::marker::PhantomData;

use crate::probe::falls_back;
use crate::text::brief;

/// What a type has, besides serde, to tell two of its values apart.
pub struct Witness<T: ?Sized> {
    pub(super) equals: Equality<T>,
    debug: Debugging<T>,
}

/// `WitnessOf::<T>::PROBE.__equality()` and `.__debug()` are the parts of a [`Witness`].
pub struct WitnessOf<T: ?Sized>(OkWitnessOf<T>);
pub struct OkWitnessOf<T: ?Sized>(NoWitness<T>);
pub struct NoWitness<T: ?Sized>(PhantomData<fn(&T)>);

falls_back! {
    WitnessOf<T: ?Sized> => OkWitnessOf<T>;
    OkWitnessOf<T: ?Sized> => NoWitness<T>;
}

/// Gives `None` if it cannot tell.
type Equality<T> = fn(&T, &T) -> Option<bool>;
type Debugging<T> = Option<fn(&T, &mut Formatter<'_>) -> fmt::Result>;

impl<T: ?Sized> WitnessOf<T> {
    pub const PROBE: Self = WitnessOf(OkWitnessOf(NoWitness(PhantomData)));
}

impl<T: PartialEq + ?Sized> WitnessOf<T> {
    pub fn __equality(&self) -> Equality<T> {
        |one, other| Some(one == other)
    }
}

impl<T: PartialEq, E> OkWitnessOf<Result<T, E>> {
    pub fn __equality(&self) -> Equality<Result<T, E>> {
        |one, other| Some(Some(one.as_ref().ok()?) == other.as_ref().ok())
    }
}

impl<T: Debug + ?Sized> WitnessOf<T> {
    pub fn __debug(&self) -> Debugging<T> {
        Some(T::fmt)
    }
}

impl<T: Debug, E> OkWitnessOf<Result<T, E>> {
    pub fn __debug(&self) -> Debugging<Result<T, E>> {
        Some(|result, f| result.as_ref().ok().fmt(f))
    }
}

impl<T: ?Sized> NoWitness<T> {
    pub fn __equality(&self) -> Equality<T> {
        |_, _| None
    }

    pub fn __debug(&self) -> Debugging<T> {
        None
    }
}

impl<T: ?Sized> Witness<T> {
    pub fn new(equals: Equality<T>, debug: Debugging<T>) -> Self {
        Witness { equals, debug }
    }

    pub(super) fn show(&self, value: &T) -> Option<String> {
        Some(brief(&Debugged(value, self.debug?)))
    }

    /// Depends on the words of the `Debug` text, but not on their order, which may be a hash table's.
    pub(super) fn fingerprint(&self, value: &T) -> Option<u64> {
        let mut words = Words::default();
        write!(words, "{:?} ", Debugged(value, self.debug?)).ok().map(|()| words.sum)
    }
}

struct Debugged<'v, T: ?Sized>(&'v T, fn(&T, &mut Formatter<'_>) -> fmt::Result);

impl<T: ?Sized> Debug for Debugged<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.1)(self.0, f)
    }
}

#[derive(Default)]
struct Words {
    current: DefaultHasher,
    sum: u64,
}

impl Write for Words {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            if b" ,[]{}()".contains(&byte) {
                self.sum = self.sum.wrapping_add(std::mem::take(&mut self.current).finish());
            } else {
                self.current.write_u8(byte);
            }
        }
        Ok(())
    }
}
