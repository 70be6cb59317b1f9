//! `Self` in a signature, which matters where a call is passed from one implementor to another.

use syn::{Signature, Type};

use super::{Conversion, Timing};
use crate::syntax::signatures::input_types;
use crate::syntax::types::{bare, name_of, path_of, replace_types, success_type, type_arguments};

#[derive(Clone, Copy, PartialEq)]
pub enum SelfUse {
    None,
    Owned,
    Shared,
    Unique,
    /// Inside another type.
    Nested,
}

impl SelfUse {
    pub fn of(ty: &Type) -> Self {
        match bare(ty) {
            Type::Reference(reference) if is_self(&reference.elem) => match reference.mutability {
                Some(_) => SelfUse::Unique,
                None => SelfUse::Shared,
            },
            _ if is_self(ty) => SelfUse::Owned,
            _ if holds_self(ty) => SelfUse::Nested,
            _ => SelfUse::None,
        }
    }

    pub fn is_borrow(self) -> bool {
        matches!(self, SelfUse::Shared | SelfUse::Unique)
    }

    /// Whether a call with this signature can be passed on.
    pub fn is_supported(signature: &Signature) -> bool {
        let (timing, result) = Timing::of(signature);
        let is_result_supported = match SelfUse::of(&result) {
            SelfUse::None => true,
            SelfUse::Shared | SelfUse::Unique => timing.is_now() && signature.receiver().is_some(),
            SelfUse::Owned | SelfUse::Nested => {
                !timing.is_eager() && Self::way_to(&result).is_some()
            }
        };
        is_result_supported && input_types(signature).all(|ty| SelfUse::of(ty) != SelfUse::Nested)
    }

    /// Whether the signature is valid only for a `Self` that is `Sized`.
    pub fn needs_size(signature: &Signature) -> bool {
        Self::all(signature).any(|used| matches!(used, SelfUse::Owned | SelfUse::Nested))
    }

    pub fn is_absent(signature: &Signature) -> bool {
        Self::all(signature).all(|used| used == SelfUse::None)
    }

    fn all(signature: &Signature) -> impl Iterator<Item = SelfUse> {
        input_types(signature).map(SelfUse::of).chain([SelfUse::of(&Timing::of(signature).1)])
    }

    /// The way through the containers of `ty` to each `Self`, which is left `Unchanged`.
    pub fn way_to(ty: &Type) -> Option<Conversion> {
        if is_self(ty) {
            return Some(Conversion::Unchanged);
        }
        let held = type_arguments(path_of(ty)?);
        let (first, others) = held.split_first()?;
        let is_alone = others.iter().all(|other| SelfUse::of(other) == SelfUse::None);
        let inner = Box::new(Self::way_to(first).filter(|_| is_alone)?);
        match name_of(ty).as_str() {
            "Vec" => Some(Conversion::OfItems(inner)),
            "Box" => Some(Conversion::OfBoxed(inner)),
            _ => success_type(ty).map(|_| Conversion::OfSuccess(inner)),
        }
    }
}

fn is_self(ty: &Type) -> bool {
    path_of(ty).is_some_and(|path| path.is_ident("Self"))
}

/// `<Self as Trait>::Item` holds none.
fn holds_self(ty: &Type) -> bool {
    let mut is_found = false;
    replace_types(ty, |inner| {
        is_found |= is_self(inner);
        matches!(inner, Type::Path(path) if path.qself.is_some()).then(|| inner.clone())
    });
    is_found
}
