//! Taping what a call does to its `&mut` arguments, where their types allow that.

use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::codec::{CodecOf, Encoded, NoCodec, decoded, derefs, exactly, lacks};
use super::taping::Taping;
use crate::arguments::keep::Param;

derefs! {
    RestorerOf<'a, T> => NoRestorer<'a, T>;
    IfOwning<Probed> => IfBorrowing<Probed>;
}

/// The target of a `&mut` argument whose changes can be played back.
pub trait Restorable {
    fn changed(&self) -> Encoded;
    fn restore(&mut self, value: &Value) -> Result<(), String>;
}

impl<T: Serialize + DeserializeOwned> Restorable for T {
    fn changed(&self) -> Encoded {
        exactly::<T>(self)
    }

    fn restore(&mut self, value: &Value) -> Result<(), String> {
        decoded(value).map(|value| *self = value)
    }
}

impl<T: Serialize + DeserializeOwned> Restorable for [T] {
    fn changed(&self) -> Encoded {
        exactly::<Vec<T>>(self)
    }

    fn restore(&mut self, value: &Value) -> Result<(), String> {
        let mut items: Vec<T> = decoded(value)?;
        if items.len() != self.len() {
            return Err(format!("has {} items, and the slice has {}", items.len(), self.len()));
        }
        self.swap_with_slice(&mut items);
        Ok(())
    }
}

pub struct NoRestorer<'a, T: ?Sized>(&'a mut T);

impl<T: Restorable + ?Sized> RestorerOf<'_, T> {
    #[track_caller]
    pub fn __note(&mut self, taping: &mut Taping, argument: usize) {
        taping.note_change(argument, &|| self.0.0.changed());
    }

    #[track_caller]
    pub fn __restore(&mut self, taping: &Taping, argument: usize) {
        taping.restore(argument, &mut |value| self.0.0.restore(value));
    }
}

impl<T: ?Sized> NoRestorer<'_, T> {
    #[track_caller]
    pub fn __note(&mut self, taping: &mut Taping, argument: usize) {
        taping.note_change(argument, &|| Err(lacks::<T>("`Deserialize`")));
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
