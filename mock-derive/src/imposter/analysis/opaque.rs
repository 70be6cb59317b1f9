//! Choosing a type for an `impl Trait` result.

use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use syn::{Error, Lifetime, Result, TraitBound, Type};

use super::generics::MethodGenerics;
use super::params::add_result_param;
use crate::imposter::model::{Boxing, Merging, Mock, OpaqueResult, this_mock};
use crate::syntax::bounds::{Bounds, CALLABLE};
use crate::syntax::lifetimes::{
    distinct_lifetimes, lifetime, lifetimes_with_elided, with_elided_named,
};
use crate::syntax::signatures::param_name;
use crate::syntax::tokens::{last_name, mentions, parent_name};
use crate::syntax::types::{
    ReplaceTypes, bare, binding, is_text_or_bytes, success_type, ty, type_arguments,
};

const ITERATORS: [&str; 4] =
    ["Iterator", "DoubleEndedIterator", "ExactSizeIterator", "FusedIterator"];
const IO: [&str; 4] = ["Read", "BufRead", "Write", "Seek"];

/// A type that is known to have some bounds, and how values get to it.
struct StandIn {
    ty: Type,
    boxing: Boxing,
    merging: Merging,
}

impl StandIn {
    fn as_it_is(ty: Type) -> Self {
        StandIn { ty, boxing: Boxing::Plain, merging: Merging::Impossible }
    }
}

/// Puts a concrete type in place of each `impl Trait` in `result`.
pub fn make_concrete(
    mock: &mut Mock,
    generics: &MethodGenerics,
    result: &mut Type,
    borrows_self: bool,
) -> Result<Option<OpaqueResult>> {
    let is_opaque = |ty: &Type| matches!(bare(ty), Type::ImplTrait(_));
    let (is_whole, is_inside) = (is_opaque(result), success_type(result).is_some_and(is_opaque));
    let mut chooser = Chooser { mock, generics, borrows_self, chosen: Vec::new(), error: None };
    ReplaceTypes(&mut |written| chooser.replace(written)).visit_type_mut(result);
    if let Some(error) = chooser.error {
        return Err(error);
    }
    // Of several, only the outermost can be boxed, and none can be merged with a body's.
    let (boxing, merging) = match chooser.chosen[..] {
        [] => return Ok(None),
        [only] if is_whole || is_inside => only,
        [.., (outermost, _)] if is_whole => (outermost, Merging::Impossible),
        _ => (Boxing::Plain, Merging::Impossible),
    };
    Ok(Some(OpaqueResult { boxing, is_inside, merging }))
}

struct Chooser<'m> {
    mock: &'m mut Mock,
    generics: &'m MethodGenerics,
    borrows_self: bool,
    /// Innermost first.
    chosen: Vec<(Boxing, Merging)>,
    error: Option<Error>,
}

impl Chooser<'_> {
    fn replace(&mut self, written: &Type) -> Option<Type> {
        let Type::ImplTrait(opaque) = written else { return None };
        let mut opaque = opaque.clone();
        ReplaceTypes(&mut |inner| self.replace(inner)).visit_type_impl_trait_mut(&mut opaque);
        let bounds = Bounds::of(&opaque.bounds);
        let StandIn { ty, boxing, merging } = match self.known(&bounds) {
            Some(known) => known,
            // A test that comes from mockall answers with a box, and names no further parameter.
            None if self.mock.options.is_migrated() => {
                let traits = bounds.substantial();
                let is_own = self.mock.source.trait_path().is_none();
                StandIn {
                    ty: self.boxed(&bounds, quote!(#(#traits)+*)),
                    boxing: Boxing::Plain,
                    merging: if is_own { Merging::InSignature } else { Merging::Impossible },
                }
            }
            // Its struct is made apart from it, and can get no further parameter.
            None if self.mock.source.addition().is_some() => {
                let traits = bounds.substantial();
                let is_own = self.mock.source.trait_path().is_none();
                StandIn {
                    ty: self.boxed(&bounds, quote!(#(#traits)+*)),
                    boxing: Boxing::Boxed,
                    merging: if is_own { Merging::InSignature } else { Merging::Reboxed },
                }
            }
            None if self.depends_on_the_method(written) => {
                let message = "no one type can stand for this result, since it depends on the \
                    method's own parameters: return a `Box<dyn ..>`, or give the method a body";
                self.error.get_or_insert_with(|| Error::new_spanned(written, message));
                StandIn::as_it_is(written.clone())
            }
            None => StandIn::as_it_is(self.as_param(&bounds)),
        };
        self.chosen.push((boxing, merging));
        Some(ty)
    }

    fn depends_on_the_method(&self, written: &Type) -> bool {
        let keys = || self.generics.keys.iter().filter_map(param_name);
        self.generics.is_erased_in(written)
            || mentions(written, |word| keys().any(|key| key == word))
    }

    /// A box need not implement a trait that is unknown here, so the test chooses a type that does.
    fn as_param(&mut self, bounds: &Bounds) -> Type {
        let (param, traits) = (add_result_param(self.mock), bounds.traits());
        let named = with_elided_named(&ty(quote!(impl #(#traits)+*)), || lifetime("'__any"));
        let free = distinct_lifetimes(&named).into_iter().map(|name| lifetime(&name));
        if let Type::ImplTrait(opaque) = &named {
            let subject = quote!(for<#(#free),*> #param);
            self.mock.predicates.extend(Bounds::of(&opaque.bounds).predicate(subject));
        }
        param
    }

    fn known(&self, bounds: &Bounds) -> Option<StandIn> {
        let runtime = &self.mock.options.runtime;
        match bounds.substantial()[..] {
            [] => {
                let ty = self.boxed(bounds, quote!(#runtime::Anything));
                Some(StandIn { ty, boxing: Boxing::Boxed, merging: Merging::Reboxed })
            }
            [only] => self.for_one_trait(bounds, only),
            ref traits => {
                let item = traits.iter().find_map(|bound| binding(&bound.path, "Item"))?;
                let suits_a_list = |bound: &&TraitBound| {
                    let name = last_name(&bound.path);
                    ITERATORS.contains(&name.as_str()) || name == "Clone" || name == "Debug"
                };
                traits.iter().all(suits_a_list).then(|| StandIn {
                    ty: ty(quote!(#runtime::std::vec::IntoIter<#item>)),
                    boxing: Boxing::Collected,
                    merging: Merging::Either,
                })
            }
        }
    }

    fn for_one_trait(&self, bounds: &Bounds, only: &TraitBound) -> Option<StandIn> {
        use {Boxing::*, Merging::*};

        let (runtime, path) = (&self.mock.options.runtime, &only.path);
        let is_from = |module: &str| parent_name(path).is_none_or(|stated| stated == module);
        let (item, target) = (binding(path, "Item"), type_arguments(path).pop());
        let boxed = || self.boxed(bounds, only);
        let (ty, boxing, merging) = match last_name(path).as_str() {
            name if ITERATORS.contains(&name) => (item.map(|_| boxed())?, Iterated, Either),
            name if IO.contains(&name) && is_from("io") => (boxed(), Boxed, Either),
            name if CALLABLE.contains(&name) => (boxed(), Boxed, Reboxed),
            "Display" => (boxed(), Boxed, Either),
            "Debug" => (boxed(), Boxed, Reboxed),
            "ToString" => (ty(quote!(#runtime::String)), Displayed, Reboxed),
            "IntoIterator" => {
                let iterator = item.map(|item| quote!(::core::iter::Iterator<Item = #item>))?;
                (self.boxed(bounds, iterator), Iterated, Reboxed)
            }
            "Future" | "Stream" => {
                let boxed = binding(path, "Output").or(item).map(|_| boxed())?;
                (ty(quote!(::core::pin::Pin<#boxed>)), Pinned, Reboxed)
            }
            "Error" if ["error", "io", "fmt"].into_iter().any(is_from) => {
                let object = quote!(dyn #only + ::core::marker::Send + ::core::marker::Sync);
                (ty(quote!(#runtime::Arc<#object>)), Counted, Either)
            }
            "Into" => (target?.clone(), Converted, Reboxed),
            "AsRef" if target.is_some_and(is_text_or_bytes) => {
                (ty(quote!(<#target as #runtime::ToOwned>::Owned)), Converted, Either)
            }
            name if self.mock.source.name == name
                && path.segments.iter().all(|segment| segment.arguments.is_none()) =>
            {
                return Some(StandIn::as_it_is(this_mock()));
            }
            _ => return None,
        };
        Some(StandIn { ty, boxing, merging })
    }

    fn boxed(&self, bounds: &Bounds, object: impl ToTokens) -> Type {
        let (runtime, auto, lasts) =
            (&self.mock.options.runtime, bounds.auto_traits(), self.lasts(bounds));
        ty(quote!(#runtime::Box<dyn #object #(+ #auto)* + #lasts>))
    }

    /// The stated lifetime, or one that the bounds mention, or the one that the result captures.
    fn lasts(&self, bounds: &Bounds) -> Lifetime {
        let traits = bounds.substantial();
        let mentioned = lifetimes_with_elided(&ty(quote!(dyn #(#traits)+*)));
        let captures_self = self.borrows_self && self.mock.source.trait_path().is_some();
        let implied = if captures_self { "'_" } else { "'static" };
        bounds
            .lifetime()
            .unwrap_or_else(|| lifetime(mentioned.first().map_or(implied, String::as_str)))
    }
}
