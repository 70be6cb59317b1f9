//! Converting between types that hold erased parameters, and the types that an answer sees.
//!
//! A value of an erased type that comes in, as an argument or from a closure, is put in a stash.
//! The answer gets a token for it, and a token that it gives back becomes the value again.

use proc_macro2::Ident;
use quote::{format_ident, quote};
use syn::{TraitBound, Type, parse_quote};

use super::generics::{MethodGenerics, key_of};
use crate::imposter::model::{Conversion, Options};
use crate::runtime::Runtime;
use crate::syntax::bounds::{Bounds, CALLABLE};
use crate::syntax::tokens::words;
use crate::syntax::types::{bare, name_of, path_of, ty, type_arguments, with_type_arguments};

/// What an answer sees, and the conversion to that or from it.
pub struct Seen {
    pub ty: Type,
    pub conversion: Conversion,
}

impl Seen {
    pub fn unchanged(real: &Type) -> Self {
        Seen { ty: real.clone(), conversion: Conversion::Unchanged }
    }

    pub fn coerced(ty: Type, conversion: Conversion) -> Self {
        Seen { conversion: conversion.typed(&ty), ty }
    }
}

pub struct Converter<'a> {
    pub options: &'a Options,
    pub runtime: &'a Runtime,
    pub generics: &'a MethodGenerics,
    pub stashes: Vec<Ident>,
    pub uses_json: bool,
    /// The words of the result, and of the signatures of the closures among the arguments.
    outgoing: Vec<String>,
}

fn stash_for(real: &Type) -> Ident {
    format_ident!("__stash_{}", key_of(real).to_lowercase().replace(['\'', '#'], ""))
}

impl<'a> Converter<'a> {
    pub fn new(options: &'a Options, generics: &'a MethodGenerics, result: &Type) -> Self {
        let bounds = generics.inputs.iter().map(|input| generics.bounds_of(input));
        let callables = bounds.filter_map(|bounds| bounds.find(&CALLABLE).cloned());
        let outgoing = words(quote!(#result #(#callables)*));
        let runtime = &options.runtime;
        Converter { options, runtime, generics, stashes: Vec::new(), uses_json: false, outgoing }
    }

    /// Whether an answer may have to pass on a value of this type, which must then stay itself.
    pub fn flows_on(&self, real: &Type) -> bool {
        self.generics.is_erased_in(real) && self.outgoing.contains(&key_of(real))
    }

    /// One of the runtime's types, by its name.
    pub fn stand_in(&self, name: &str) -> Type {
        let (runtime, name) = (self.runtime, format_ident!("{name}"));
        parse_quote!(#runtime::#name)
    }

    pub fn json(&mut self) -> Type {
        self.uses_json = true;
        self.stand_in("Value")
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
        if let Some(seen) = self.boxed(real, &bounds) {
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
    fn made_by_bound(&mut self, real: &Type) -> Option<Seen> {
        let (bounds, stash) = (self.generics.bounds_of(real), stash_for(real));
        let (ty, conversion) = if self.stashes.contains(&stash) {
            (self.stand_in("Opaque"), Conversion::Unstash(stash))
        } else if self.options.deserializes(&bounds) {
            (self.json(), Conversion::FromJson)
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
}
