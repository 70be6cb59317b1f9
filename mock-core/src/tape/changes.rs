//! Taping what a call does to its `&mut` arguments, where their types allow that.

use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::codec::{CodecOf, NoCodec, decoded, derefs, encoded, lacks};
use super::encode::Style;
use super::fidelity::{Encoded, RoundTrip};
use super::json::Node;
use super::taping::Taping;
use super::witness::Witness;
use crate::arguments::keep::Param;

derefs! {
    RestorerOf<'a, T> => NoRestorer<'a, T>;
    IfOwning<Probed> => IfBorrowing<Probed>;
}

/// The target of a `&mut` argument whose changes can be played back.
pub trait Restorable: Serialize {
    fn written(&self, witness: &Witness<Self>) -> Encoded;
    fn restore(&mut self, node: Node<'_>) -> Result<(), String>;
}

impl<T: Serialize + DeserializeOwned> Restorable for T {
    fn written(&self, witness: &Witness<T>) -> Encoded {
        RoundTrip { value: self, witness, encode: &encoded, decode: &decoded::<T> }.faithful()
    }

    fn restore(&mut self, node: Node<'_>) -> Result<(), String> {
        decoded(node).map(|value| *self = value)
    }
}

impl<T: Serialize + DeserializeOwned> Restorable for [T] {
    fn written(&self, witness: &Witness<[T]>) -> Encoded {
        RoundTrip { value: self, witness, encode: &encoded, decode: &decoded::<Vec<T>> }.faithful()
    }

    fn restore(&mut self, node: Node<'_>) -> Result<(), String> {
        let mut items: Vec<T> = decoded(node)?;
        if items.len() != self.len() {
            return Err(format!("has {} items, and the slice has {}", items.len(), self.len()));
        }
        self.swap_with_slice(&mut items);
        Ok(())
    }
}

/// An argument before its call, as far as its `Debug` text shows more than serde does.
pub struct Before<T: ?Sized> {
    witness: Witness<T>,
    fingerprint: Option<u64>,
}

pub struct NoRestorer<'a, T: ?Sized>(&'a mut T);

impl<T: ?Sized> NoRestorer<'_, T> {
    pub fn __before(&self, taping: &Taping, witness: Witness<T>) -> Before<T> {
        Before {
            fingerprint: taping.is_on().then(|| witness.fingerprint(self.0)).flatten(),
            witness,
        }
    }
}

impl<T: Restorable + ?Sized> RestorerOf<'_, T> {
    #[track_caller]
    pub fn __note(&mut self, taping: &mut Taping, argument: usize, before: &Before<T>) {
        let (value, witness) = (&*self.0.0, &before.witness);
        taping.note_change(argument, &|taped| {
            let is_unchanged = encoded(value, Style::default())? == *taped
                && witness.fingerprint(value) == before.fingerprint;
            (!is_unchanged).then(|| value.written(witness)).transpose()
        });
    }

    #[track_caller]
    pub fn __restore(&mut self, taping: &Taping, argument: usize) {
        taping.restore(argument, &mut |node| self.0.0.restore(node));
    }
}

impl<T: ?Sized> NoRestorer<'_, T> {
    #[track_caller]
    pub fn __note(&mut self, taping: &mut Taping, argument: usize, _: &Before<T>) {
        taping.note_change(argument, &|_| Err(lacks::<T>("`Deserialize`")));
    }

    #[track_caller]
    pub fn __restore(&mut self, taping: &Taping, argument: usize) {
        taping.restore(argument, &mut |_| Err(lacks::<T>("`Deserialize`")));
    }
}

/// Keeps serde's probes from a type that borrows, for which a bound would hold in part, and then
/// fail to compile. The probed type is `fn(&()) -> Param<T>`, by which hidden lifetimes show.
pub struct IfBorrowing<Probed: ?Sized>(PhantomData<Probed>);

pub trait Owning {}
impl<T: ?Sized> Owning for fn(&()) -> Param<T> {}

impl<Probed> IfOwning<Probed> {
    pub const PROBE: Self = IfOwning(IfBorrowing(PhantomData));
}

impl<Probed: Owning> IfOwning<Probed> {
    pub fn __restorer<'a, T: ?Sized>(&self, argument: &'a mut T) -> RestorerOf<'a, T> {
        RestorerOf(NoRestorer(argument))
    }

    pub fn __codec<R>(&self) -> CodecOf<R> {
        CodecOf::PROBE
    }
}

impl<Probed> IfBorrowing<Probed> {
    pub fn __restorer<'a, T: ?Sized>(&self, argument: &'a mut T) -> NoRestorer<'a, T> {
        NoRestorer(argument)
    }

    pub fn __codec<R>(&self) -> NoCodec<R> {
        NoCodec(PhantomData)
    }
}
