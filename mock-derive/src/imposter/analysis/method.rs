//! Putting together what is known of one method.

use quote::quote;
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Error, Pat, Result, Signature, Type};

use super::conversions::Converter;
use super::generics::{MethodGenerics, key_of};
use super::opaque::make_concrete;
use super::views::view;
use crate::imposter::model::{
    Function, Merging, Method, Mock, Outcome, Param, Receiver, THIS_MOCK, Timing,
};
use crate::syntax::bounds::{Bounds, CALLABLE};
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::signatures::{inputs, type_predicates};
use crate::syntax::tokens::{last_name, mentions};
use crate::syntax::types::{ReplaceTypes, bare, name_of, path_of, ty};

/// What a mock has, or can be shown to have by the compiler, whatever its trait is.
const ALWAYS_HELD: [&str; 4] = ["Clone", "Debug", "Default", "Any"];

/// `None` for a provided method that cannot be overridden, and so always runs its body.
pub fn analyse(mock: &mut Mock, function: Function) -> Result<Option<Method>> {
    if function.body.is_none() {
        return method(mock, function).map(Some);
    }
    if asks_more_of_self(&function.signature) {
        return Ok(None);
    }
    let (params, predicates) = (mock.params.len(), mock.predicates.len());
    let can_merge = |method: &Method| {
        method.outcome.opaque.is_none_or(|opaque| opaque.merging != Merging::Impossible)
    };
    let method = method(mock, function).ok().filter(can_merge);
    if method.is_none() {
        mock.params.truncate(params);
        mock.predicates.truncate(predicates);
    }
    Ok(method)
}

fn asks_more_of_self(signature: &Signature) -> bool {
    let is_more = |bound: &&syn::TraitBound| !ALWAYS_HELD.contains(&&*last_name(&bound.path));
    type_predicates(&signature.generics)
        .filter(|on| name_of(&on.bounded_ty) == "Self")
        .any(|on| Bounds::of(&on.bounds).substantial().iter().any(is_more))
}

fn method(mock: &mut Mock, function: Function) -> Result<Method> {
    let Function { attributes, visibility, signature: written, body } = function;
    let (resolved, receiver) = (resolved(mock, &written)?, Receiver::of(&written));
    let mut lifetimes = mock.lifetime_names();
    lifetimes.extend(written.generics.lifetimes().map(|param| param.lifetime.to_string()));
    let generics = MethodGenerics::of(&resolved, &lifetimes);

    let (timing, mut result) = Timing::of(&resolved);
    let opaque = make_concrete(mock, &generics, &mut result, receiver.borrow().is_some())?;
    let runtime = &mock.options.runtime;
    if matches!(bare(&result), Type::Never(_)) {
        result = ty(quote!(#runtime::Never));
    }

    // Arguments go first, since the result may pass on what they have put into a stash.
    let mut converter = Converter::new(runtime, &generics);
    let params = params(&mut converter, &resolved, &result);
    let seen = converter.outward(&result);
    let conversion = generics.is_erased_in(&result).then(|| match opaque {
        // An `impl Trait` needs its type stated even where no value can arrive.
        Some(_) => seen.conversion.typed(&ty(replace_lifetimes(&result, &lifetimes, "'_"))),
        None => seen.conversion,
    });
    let mentions_self = mentions(&seen.ty, |word| word == THIS_MOCK);
    Ok(Method {
        attributes,
        visibility,
        written,
        resolved,
        body,
        receiver,
        params,
        outcome: Outcome { timing, seen: seen.ty, conversion, opaque, mentions_self },
        stashes: converter.stashes,
        keys: generics.keys,
        key_predicates: generics.key_predicates,
        lifetimes,
    })
}

fn resolved(mock: &Mock, written: &Signature) -> Result<Signature> {
    let (mut resolved, mut unknown) = (written.clone(), None);
    let mut resolve = |written: &Type| {
        let first = path_of(written).and_then(|path| path.segments.first());
        let found = mock.resolve(written);
        if found.is_none() && first.is_some_and(|first| first.ident == "Self") {
            unknown.get_or_insert_with(|| written.clone());
        }
        found
    };
    ReplaceTypes(&mut resolve).visit_signature_mut(&mut resolved);
    let message = "this type belongs to a supertrait: give that trait `#[imposter]` too, and name \
                   it in `extends(..)`";
    unknown.map_or(Ok(resolved), |ty| Err(Error::new_spanned(ty, message)))
}

fn params(converter: &mut Converter<'_>, signature: &Signature, result: &Type) -> Vec<Param> {
    let generics = converter.generics;
    let callables: Vec<_> = (generics.inputs.iter())
        .filter_map(|input| generics.bounds_of(input).find(&CALLABLE).cloned())
        .collect();
    let each =
        inputs(signature).zip(&generics.inputs).enumerate().map(|(index, (written, input))| {
            let flows_on = generics.is_erased_in(input)
                && mentions(quote!(#result #(#callables)*), |word| word == key_of(input));
            let name = match &*written.pat {
                Pat::Ident(binding) if !binding.ident.to_string().starts_with("__") => {
                    binding.ident.unraw().to_string()
                }
                _ => format!("argument {}", index + 1),
            };
            let found = view(converter, input, flows_on);
            Param { name, seen: found.seen, checked: found.checked, view: found.view }
        });
    each.collect()
}
