//! Choosing a type for an `impl Trait` result.

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::visit_mut::VisitMut;
use syn::{Error, Result, Type};

use super::THIS_MOCK;
use super::generics::{CALLABLE, MethodGenerics};
use crate::imposter::model::{Merging, Model, Opaque};
use crate::imposter::parse::Kind;
use crate::imposter::rewrite::Rewrite;
use crate::imposter::types::{
    Bounds, bare, binding, distinct_lifetimes, lifetime, lifetimes, name_elided, name_of, path_of,
    ty, type_arguments,
};
use crate::lists::{Listing, Values};
use crate::syntax::{last_name, words};

const ITERATORS: [&str; 4] =
    ["Iterator", "DoubleEndedIterator", "ExactSizeIterator", "FusedIterator"];
const READERS: [&str; 5] = ["Display", "Read", "BufRead", "Write", "Seek"];

/// Puts a concrete type in place of each `impl Trait` in `result`.
pub fn make_concrete(
    model: &mut Model<'_>,
    generics: &MethodGenerics,
    result: &mut Type,
    borrows: bool,
) -> Result<Option<Opaque>> {
    let is_top = matches!(bare(result), Type::ImplTrait(_));
    let is_wrapper = name_of(result) == "Option" || name_of(result).ends_with("Result");
    let is_inside = is_wrapper
        && path_of(result).is_some_and(|path| {
            matches!(
                type_arguments(path).first().map(|first| bare(first)),
                Some(Type::ImplTrait(_))
            )
        });
    let mut found = Vec::new();
    Rewrite(&mut |written: &Type| {
        let Type::ImplTrait(opaque) = written else { return None };
        let mut bounds = opaque.bounds.clone();
        let mut nested = |inner: &Type| {
            let mut inner = inner.clone();
            found.extend(make_concrete(model, generics, &mut inner, borrows).transpose().map(|nested| nested.map(|_| ("Plain", Merging::Impossible))));
            Some(inner)
        };
        bounds.change_each(|bound| Rewrite(&mut nested).visit_type_param_bound_mut(bound));
        let bounds = Bounds::of(&bounds);
        let (concrete, how) = match known(model, &bounds, borrows) {
            Some((concrete, boxing, merging)) => (ty(concrete), Ok((boxing, merging))),
            None if generics.is_erased_in(written) || generics.keys.iter().any(|key| words(written).contains(&words(key)[0])) => {
                let message = "no one type can stand for this result, since it depends on the method's own parameters: return a `Box<dyn ..>`, or give the method a body";
                (written.clone(), Err(Error::new_spanned(written, message)))
            }
            None => (as_param(model, &bounds), Ok(("Plain", Merging::Impossible))),
        };
        found.push(how);
        Some(concrete)
    })
    .visit_type_mut(result);

    let found = found.iter().try_list_of(Clone::clone)?;
    let Some(&(boxing, merging)) = found.last() else { return Ok(None) };
    let is_placed = is_top || is_inside && found.len() == 1;
    Ok(Some(Opaque {
        boxing: format_ident!("{}", if is_placed { boxing } else { "Plain" }),
        is_inside,
        merging: if is_placed && found.len() == 1 { merging } else { Merging::Impossible },
    }))
}

/// A type that is known to have the bounds, the boxing that leads to it, and how to merge it.
fn known(
    model: &Model<'_>,
    bounds: &Bounds,
    borrows: bool,
) -> Option<(TokenStream, &'static str, Merging)> {
    let (runtime, traits) = (&model.options.runtime, bounds.substantial());
    let captures_self = borrows && matches!(model.source.kind, Kind::Trait { .. });
    let mut inside = ty(glue!(dyn #(#traits)+*));
    name_elided(&mut inside, &mut || lifetime("'_"));
    let mentioned = lifetimes(&inside).first().map(|name| lifetime(name));
    let lifetime = bounds
        .lifetime()
        .or(mentioned)
        .unwrap_or_else(|| lifetime(if captures_self { "'_" } else { "'static" }));
    let auto = bounds.auto_traits();
    let boxed = |object: &dyn quote::ToTokens| glue!(#runtime::Box<dyn #object #auto + #lifetime>);

    let [only] = traits[..] else {
        let is_list =
            |name: String| ITERATORS.contains(&name.as_str()) || name == "Clone" || name == "Debug";
        if traits.is_empty() {
            return Some((boxed(&glue!(#runtime::Anything)), "Boxed", Merging::Reboxed));
        }
        let item = traits.iter().find_map(|bound| binding(&bound.path, "Item"))?;
        return traits
            .iter()
            .all(|bound| is_list(last_name(&bound.path)))
            .then(|| (glue!(#runtime::std::vec::IntoIter<#item>), "Collected", Merging::Either));
    };
    let (name, target) = (last_name(&only.path), type_arguments(&only.path).pop());
    let is_std = only
        .path
        .segments
        .iter()
        .rev()
        .nth(1)
        .is_none_or(|module| ["io", "fmt", "error"].iter().any(|known| module.ident == known));
    Some(match name.as_str() {
        name if ITERATORS.contains(&name) => {
            binding(&only.path, "Item").map(|_| (boxed(only), "Boxed", Merging::Either))?
        }
        name if READERS.contains(&name) && is_std && !words(only).contains(&"fmt".to_owned())
            || name == "Display" =>
        {
            (boxed(only), "Boxed", Merging::Either)
        }
        name if CALLABLE.contains(&name) || name == "Debug" => {
            (boxed(only), "Boxed", Merging::Reboxed)
        }
        "ToString" => (glue!(#runtime::String), "Displayed", Merging::Reboxed),
        "IntoIterator" => {
            let item = binding(&only.path, "Item")?;
            (boxed(&glue!(::core::iter::Iterator<Item = #item>)), "Iterated", Merging::Reboxed)
        }
        "Future" | "Stream" => {
            binding(&only.path, "Output").or(binding(&only.path, "Item"))?;
            let boxed = boxed(only);
            (glue!(::core::pin::Pin<#boxed>), "Pinned", Merging::Reboxed)
        }
        "Error" if is_std => (
            glue!(#runtime::std::sync::Arc<dyn #only + ::core::marker::Send + ::core::marker::Sync>),
            "Counted",
            Merging::Either,
        ),
        "Into" => (glue!(#target), "Converted", Merging::Reboxed),
        "AsRef"
            if target.is_some_and(|target| {
                matches!(name_of(target).as_str(), "str" | "Path" | "OsStr")
                    || words(target) == ["u8"]
            }) =>
        {
            (
                glue!(<#target as #runtime::std::borrow::ToOwned>::Owned),
                "Converted",
                Merging::Either,
            )
        }
        name if model.source.name == name
            && only.path.segments.iter().all(|segment| segment.arguments.is_none()) =>
        {
            let this = format_ident!("{THIS_MOCK}");
            (glue!(#this), "Plain", Merging::Impossible)
        }
        _ => return None,
    })
}

/// A box need not implement a trait that is unknown here, so the test chooses a type that does.
fn as_param(model: &mut Model<'_>, bounds: &Bounds) -> Type {
    let (param, traits) = (model.add_result_param(), bounds.traits());
    let mut object = ty(glue!(impl #(#traits)+*));
    name_elided(&mut object, &mut || lifetime("'__any"));
    let free = distinct_lifetimes(&object).iter().list_of(|name| lifetime(name));
    if let Type::ImplTrait(object) = object {
        let bounds = object.bounds;
        model.predicates.push(glue!(for<#(#free),*> #param: #bounds));
    }
    param
}
