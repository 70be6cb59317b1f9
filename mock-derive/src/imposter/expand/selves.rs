//! `Self` in a signature, where a call is passed from one implementor to another.

use proc_macro2::TokenStream;
use syn::visit_mut::VisitMut;
use syn::{Attribute, Signature, Type};

use crate::imposter::analysis::split_future;
use crate::imposter::model::{Timing, input_types};
use crate::imposter::rewrite::Rewrite;
use crate::imposter::types::{bare, name_of, path_of, type_arguments};
use crate::lists::Listing;

#[derive(Clone, Copy, PartialEq)]
pub enum SelfUse {
    None,
    Owned,
    Shared,
    Unique,
    /// Inside another type.
    Nested,
}

fn is_self(ty: &Type) -> bool {
    path_of(ty).is_some_and(|path| path.is_ident("Self"))
}

impl SelfUse {
    pub fn of(ty: &Type) -> Self {
        match bare(ty) {
            Type::Reference(reference) if is_self(&reference.elem) => {
                if reference.mutability.is_some() { SelfUse::Unique } else { SelfUse::Shared }
            }
            _ if is_self(ty) => SelfUse::Owned,
            _ => {
                let mut is_nested = false;
                Rewrite(&mut |inner: &Type| {
                    is_nested |= is_self(inner);
                    matches!(inner, Type::Path(path) if path.qself.is_some()).then(|| inner.clone())
                })
                .visit_type_mut(&mut ty.clone());
                if is_nested { SelfUse::Nested } else { SelfUse::None }
            }
        }
    }

    /// A field of `value`, held in the same way.
    pub fn field(self, value: &TokenStream, field: &TokenStream) -> TokenStream {
        match self {
            SelfUse::Owned => glue!(#value.#field),
            SelfUse::Shared => glue!(&#value.#field),
            SelfUse::Unique => glue!(&mut #value.#field),
            SelfUse::None | SelfUse::Nested => value.clone(),
        }
    }

    pub fn is_supported(signature: &Signature) -> bool {
        let (timing, result) = split_future(signature);
        let result_is_supported = match SelfUse::of(&result) {
            SelfUse::None => true,
            SelfUse::Shared | SelfUse::Unique => {
                matches!(timing, Timing::Now) && signature.receiver().is_some()
            }
            SelfUse::Owned | SelfUse::Nested => {
                !matches!(timing, Timing::Eager { .. })
                    && wrapped(&result, &glue!(__value)).is_some()
            }
        };
        result_is_supported
            && input_types(signature).all(|input| SelfUse::of(input) != SelfUse::Nested)
    }

    /// Whether the signature is valid for a `Self` that is not `Sized`.
    pub fn is_unsized_enough(signature: &Signature) -> bool {
        Self::all(signature).iter().all(|used| !matches!(used, SelfUse::Owned | SelfUse::Nested))
    }

    fn all(signature: &Signature) -> Vec<SelfUse> {
        let mut all = input_types(signature).list_of(SelfUse::of);
        all.push(SelfUse::of(&split_future(signature).1));
        all
    }

    pub fn is_absent(signature: &Signature) -> bool {
        Self::all(signature).iter().all(|used| *used == SelfUse::None)
    }
}

/// An expression that applies `wrap` to each `Self` in `__value`, whose type is `ty`.
pub fn wrapped(ty: &Type, wrap: &TokenStream) -> Option<TokenStream> {
    if is_self(ty) {
        return Some(wrap.clone());
    }
    let held = type_arguments(path_of(ty)?);
    let inner = wrapped(held.first()?, wrap)
        .filter(|_| held[1..].iter().all(|other| SelfUse::of(other) == SelfUse::None))?;
    match name_of(ty).as_str() {
        name if name == "Option" || name.ends_with("Result") => {
            Some(glue!(__value.map(|__value| #inner)))
        }
        "Vec" => Some(
            glue!(::core::iter::Iterator::collect(::core::iter::Iterator::map(::core::iter::IntoIterator::into_iter(__value), |__value| #inner))),
        ),
        "Box" => Some(glue!(::core::convert::From::from({ let __value = *__value; #inner }))),
        _ => None,
    }
}

/// A provided method keeps its body. Any other can only say why it fails.
pub fn unsupported(has_body: bool, attributes: &[Attribute], signature: &Signature) -> TokenStream {
    let message = format!(
        "`{}` cannot be passed on to another implementor, since it has `Self` inside another type",
        signature.ident
    );
    if has_body {
        TokenStream::new()
    } else {
        glue!(#(#attributes)* #signature { ::core::panic!(#message) })
    }
}
