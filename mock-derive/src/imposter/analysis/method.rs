//! Putting together what is known of one method.

use quote::quote;
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Error, Pat, Result, ReturnType, Signature, Type};

use super::conversions::Converter;
use super::generics::MethodGenerics;
use super::lending::lent;
use super::opaque::make_concrete;
use super::views::view;
use crate::imposter::model::{Function, Merging, Method, Mock, Outcome, Param, Receiver, Timing};
use crate::syntax::bounds::Bounds;
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::signatures::{inputs, type_predicates};
use crate::syntax::tokens::last_name;
use crate::syntax::types::{ReplaceTypes, bare, name_of, path_of, ty};

/// What a mock has, or can be shown to have by the compiler, whatever its trait is.
const ALWAYS_HELD: [&str; 4] = ["Clone", "Debug", "Default", "Any"];

/// `None` for a provided method that cannot be overridden, and so always runs its body.
pub fn analyse(mock: &mut Mock, function: Function) -> Result<Option<Method>> {
    if function.body.is_none() {
        return method(mock, function).map(Some);
    }
    // mockall mocks every method, so a `migrated` mock gives up the body rather than the mocking.
    let required = mock.options.is_migrated().then(|| Function { body: None, ..function.clone() });
    match (overriding(mock, function), required) {
        (None, Some(required)) => method(mock, required).map(Some),
        (overriding, _) => Ok(overriding),
    }
}

/// Mocks a provided method, if an answer and the body can both serve its signature.
fn overriding(mock: &mut Mock, function: Function) -> Option<Method> {
    if asks_more_of_self(&function.signature) {
        return None;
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
    method
}

fn asks_more_of_self(signature: &Signature) -> bool {
    let is_more = |bound: &&syn::TraitBound| !ALWAYS_HELD.contains(&&*last_name(&bound.path));
    type_predicates(&signature.generics)
        .filter(|on| name_of(&on.bounded_ty) == "Self")
        .any(|on| Bounds::of(&on.bounds).substantial().iter().any(is_more))
}

fn method(mock: &mut Mock, function: Function) -> Result<Method> {
    let Function { docs, attributes, visibility, signature: mut written, body } = function;
    let (resolved, receiver) = (resolved(mock, &written)?, Receiver::of(&written));
    let mut lifetimes = mock.lifetime_names();
    lifetimes.extend(written.generics.lifetimes().map(|param| param.lifetime.to_string()));
    let generics = MethodGenerics::of(&resolved, &lifetimes, &mock.options);

    let (mut timing, mut result) = Timing::of(&resolved);
    let was_async =
        written.asyncness.is_some() || mock.options.written_async.contains(&written.ident);
    if mock.options.is_migrated() && !was_async {
        timing = timing.counted_when_called();
    }
    let opaque = make_concrete(mock, &generics, &mut result, receiver.borrow().is_some())?;
    let runtime = &mock.options.runtime;
    if opaque.is_some_and(|opaque| opaque.merging == Merging::InSignature) {
        state_result(&mut written, &timing, &result);
    }
    if matches!(bare(&result), Type::Never(_)) {
        result = ty(quote!(#runtime::Never));
    }

    // Arguments go first, since the result may pass on what they have put into a stash.
    let mut converter = Converter::new(&mock.options, &generics, &result);
    let params = params(&mut converter, &resolved);
    let seen = converter.outward(&result);
    let conversion = generics.is_erased_in(&result).then(|| match opaque {
        // An `impl Trait` needs its type stated even where no value can arrive.
        Some(_) => seen.conversion.typed(&ty(replace_lifetimes(&result, &lifetimes, "'_"))),
        None => seen.conversion,
    });
    let mentions_self = mock.is_named_in(&seen.ty);
    let lent = lent(&seen.ty, &receiver).filter(|_| !mentions_self);
    Ok(Method {
        docs,
        attributes,
        visibility,
        written,
        resolved,
        body,
        receiver,
        params,
        outcome: Outcome { timing, seen: seen.ty, conversion, opaque, mentions_self, lent },
        stashes: converter.stashes,
        uses_json: converter.uses_json,
        keys: generics.keys,
        key_predicates: generics.key_predicates,
        lifetimes,
    })
}

/// Has a function of the mock's own return the type that stands for its `impl Trait`.
fn state_result(signature: &mut Signature, timing: &Timing, result: &Type) {
    if timing.is_now() || signature.asyncness.is_some() {
        signature.output = ReturnType::Type(Default::default(), Box::new(result.clone()));
    }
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

fn params(converter: &mut Converter<'_>, signature: &Signature) -> Vec<Param> {
    let each = inputs(signature).zip(&converter.generics.inputs).enumerate().map(
        |(index, (written, input))| {
            let name = match &*written.pat {
                Pat::Ident(binding) if !binding.ident.to_string().starts_with("__") => {
                    binding.ident.unraw().to_string()
                }
                _ => format!("argument {}", index + 1),
            };
            let found = view(converter, input);
            Param { name, seen: found.seen, checked: found.checked, view: found.view }
        },
    );
    each.collect()
}
