//! Converting between types that hold erased parameters, and the types that an answer sees.
//!
//! A value of an erased type that comes in, as an argument or from a closure, is put in a stash.
//! The answer gets a token for it, and a token that it gives back becomes the value again.

use proc_macro2::Ident;
use quote::{format_ident, quote};
use syn::{PathArguments, ReturnType, TraitBound, Type, parse_quote};

use super::generics::{MethodGenerics, key_of};
use crate::imposter::model::{Conversion, VIEW_LIFETIME};
use crate::runtime::Runtime;
use crate::syntax::bounds::{Bounds, CALLABLE};
use crate::syntax::lifetimes::lifetime;
use crate::syntax::tokens::mentions;
use crate::syntax::types::{
    bare, binding, name_of, path_of, ty, type_arguments, with_type_arguments,
};

/// What an answer sees, and the conversion to that or from it.
pub struct Seen {
    pub ty: Type,
    pub conversion: Conversion,
}

impl Seen {
    pub fn unchanged(real: &Type) -> Self {
        Seen { ty: real.clone(), conversion: Conversion::Unchanged }
    }

    fn coerced(ty: Type, conversion: Conversion) -> Self {
        Seen { conversion: conversion.typed(&ty), ty }
    }
}

pub struct Converter<'a> {
    pub runtime: &'a Runtime,
    pub generics: &'a MethodGenerics,
    pub stashes: Vec<Ident>,
}

fn stash_for(real: &Type) -> Ident {
    format_ident!("__stash_{}", key_of(real).to_lowercase().replace(['\'', '#'], ""))
}

impl<'a> Converter<'a> {
    pub fn new(runtime: &'a Runtime, generics: &'a MethodGenerics) -> Self {
        Converter { runtime, generics, stashes: Vec::new() }
    }

    /// One of the runtime's types, by its name.
    pub fn stand_in(&self, name: &str) -> Type {
        let (runtime, name) = (self.runtime, format_ident!("{name}"));
        parse_quote!(#runtime::#name)
    }

    pub fn vec_of(&self, item: &Type) -> Type {
        let runtime = self.runtime;
        ty(quote!(#runtime::std::vec::Vec<#item>))
    }

    /// The first of `names` among the bounds, and its type argument, if a line can name that.
    pub fn converts<'b>(
        &self,
        bounds: &'b Bounds,
        names: &[&str],
    ) -> Option<(&'b TraitBound, &'b Type)> {
        let bound = bounds.find(names)?;
        let other = type_arguments(&bound.path).pop()?;
        (!self.generics.is_erased_in(other)).then_some((bound, other))
    }

    /// From a real value to what an answer is given. `None` if that cannot be done.
    pub fn inward(&mut self, real: &Type) -> Option<Seen> {
        if !self.generics.is_erased_in(real) {
            return Some(Seen::unchanged(real));
        }
        if !self.generics.is_erased(real) {
            return self.through_container(real, Self::inward);
        }
        let bounds = self.generics.bounds_of(real);
        if let Some(seen) = self.boxed_closure(&bounds).or_else(|| self.future(real, &bounds)) {
            return Some(seen);
        }
        let stash = stash_for(real);
        if !self.stashes.contains(&stash) {
            self.stashes.push(stash.clone());
        }
        let conversion = Conversion::Stash { stash, is_send: bounds.has("Send") };
        Some(Seen { ty: self.stand_in("Opaque"), conversion })
    }

    /// From what an answer gives to a real value.
    pub fn outward(&mut self, real: &Type) -> Seen {
        if !self.generics.is_erased_in(real) {
            return Seen::unchanged(real);
        }
        let found = match self.generics.is_erased(real) {
            true => self.made_by_bound(real),
            false => {
                self.through_container(real, |converter, inner| Some(converter.outward(inner)))
            }
        };
        found.unwrap_or_else(|| Seen {
            ty: self.stand_in("Unanswerable"),
            conversion: Conversion::Unanswerable,
        })
    }

    /// The ways of coming by a value of a type that the caller chooses.
    fn made_by_bound(&self, real: &Type) -> Option<Seen> {
        let (bounds, stash) = (self.generics.bounds_of(real), stash_for(real));
        let (ty, conversion) = if self.stashes.contains(&stash) {
            (self.stand_in("Opaque"), Conversion::Unstash(stash))
        } else if let Some((_, source)) = self.converts(&bounds, &["From"]) {
            (source.clone(), Conversion::From)
        } else if let Some((_, item)) = self.converts(&bounds, &["FromIterator"]) {
            (self.vec_of(item), Conversion::FromIterator)
        } else if bounds.has("Default") {
            (self.stand_in("DefaultOnly"), Conversion::Default)
        } else {
            return None;
        };
        Some(Seen { ty, conversion })
    }

    /// Converts what an `Option`, `Result`, `Poll`, `Vec`, `Box` or tuple holds.
    pub fn through_container(
        &mut self,
        real: &Type,
        convert: fn(&mut Self, &Type) -> Option<Seen>,
    ) -> Option<Seen> {
        let held: Vec<&Type> = match bare(real) {
            Type::Tuple(tuple) => tuple.elems.iter().collect(),
            other => type_arguments(path_of(other)?),
        };
        let name = name_of(real);
        let is_container = matches!(name.as_str(), "" | "Option" | "Poll" | "Vec" | "Box")
            || name.ends_with("Result") && held.len() <= 2;
        if !is_container {
            return None;
        }
        let each = held
            .into_iter()
            .map(|inner| convert(self, inner).map(|seen| (seen.ty, seen.conversion)));
        let (types, each): (Vec<_>, Vec<_>) = each.collect::<Option<_>>()?;
        let boxed = |inner: &Conversion| Box::new(inner.clone());
        let conversion = match (name.as_str(), each.as_slice()) {
            ("", _) => {
                let conversion = Conversion::OfTuple(each);
                return Some(Seen { ty: ty(quote!((#(#types,)*))), conversion });
            }
            ("Vec", [item]) => Conversion::OfItems(boxed(item)),
            ("Box", [inside]) => Conversion::OfBoxed(boxed(inside)),
            (_, [ok, error]) => Conversion::OfResult { ok: boxed(ok), error: boxed(error) },
            (_, [inside]) => Conversion::OfSuccess(boxed(inside)),
            _ => return None,
        };
        Some(Seen { ty: with_type_arguments(real, &types), conversion })
    }

    /// `dyn Fn(..) -> ..` as an answer sees it, and the conversion to a box of that.
    pub fn closure(&mut self, bounds: &Bounds) -> Option<Seen> {
        let bound = bounds.find(&CALLABLE)?;
        let last = bound.path.segments.last()?;
        let PathArguments::Parenthesized(signature) = &last.arguments else { return None };
        let Seen { ty: result, conversion: output } = match &signature.output {
            ReturnType::Type(_, output) => self.inward(output)?,
            ReturnType::Default => Seen::unchanged(&parse_quote!(())),
        };
        let each = signature.inputs.iter().map(|input| self.outward(&input.ty));
        let (types, inputs): (Vec<_>, Vec<_>) = each.map(|seen| (seen.ty, seen.conversion)).unzip();
        let (binder, kind) = (&bound.lifetimes, format_ident!("{}", last.ident.to_string()));
        Some(Seen {
            ty: ty(quote!(dyn #binder ::core::ops::#kind(#(#types),*) -> (#result))),
            conversion: Conversion::Closure { inputs, output: Box::new(output) },
        })
    }

    fn boxed_closure(&mut self, bounds: &Bounds) -> Option<Seen> {
        let Seen { ty: object, conversion } = self.closure(bounds)?;
        let borrows = conversion.uses_stash() || mentions(&object, |word| word == VIEW_LIFETIME);
        let (runtime, auto, lasts) = (self.runtime, bounds.auto_traits(), lasts(bounds, borrows));
        Some(Seen::coerced(ty(quote!(#runtime::Box<#object #(+ #auto)* + #lasts>)), conversion))
    }

    fn future(&mut self, real: &Type, bounds: &Bounds) -> Option<Seen> {
        let stated = binding(&bounds.find(&["Future"])?.path, "Output").cloned();
        let Seen { ty: output, conversion } =
            self.inward(&stated.unwrap_or_else(|| ty(quote!(#real::Output))))?;
        let (runtime, lasts) = (self.runtime, lasts(bounds, conversion.uses_stash()));
        let send = bounds.find(&["Send"]).into_iter();
        let object = quote!(dyn ::core::future::Future<Output = #output> #(+ #send)* + #lasts);
        let pinned = ty(quote!(::core::pin::Pin<#runtime::Box<#object>>));
        Some(Seen::coerced(pinned, Conversion::Future(Box::new(conversion))))
    }
}

/// How long an answer may keep a boxed argument.
fn lasts(bounds: &Bounds, borrows: bool) -> syn::Lifetime {
    lifetime(if bounds.is_static() && !borrows { "'static" } else { VIEW_LIFETIME })
}
