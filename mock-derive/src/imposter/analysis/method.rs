//! Putting together what is known of one method.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Error, FnArg, Pat, Result, Signature, Type, WherePredicate};

use super::conversions::{Converter, stash_name};
use super::generics::{CALLABLE, MethodGenerics, key_of};
use super::{THIS_MOCK, closures, opaque, split_future};
use crate::imposter::model::{Closures, Merging, Method, Model, Outcome, Param, Receiver};
use crate::imposter::parse::Function;
use crate::imposter::rewrite::Rewrite;
use crate::imposter::types::{Bounds, bare, name_of, path_of, predicates, replace_lifetimes, ty};
use crate::lists::Listing;
use crate::syntax::{last_name, mentions};

/// What a mock has, or can be shown to have by the compiler, whatever its trait is.
const ALWAYS_HELD: [&str; 4] = ["Clone", "Debug", "Default", "Any"];

/// `None` for a provided method that cannot be overridden, and so always runs its body.
pub fn analyse(model: &mut Model<'_>, function: Function) -> Result<Option<Method>> {
    let Function { attributes, visibility, signature: written, body } = function;
    if body.is_some() && asks_more_of_self(&written) {
        return Ok(None);
    }
    let before = (model.params.len(), model.predicates.len());
    let analysed = signature(model, &written).and_then(|resolved| {
        let mut free = model.lifetime_names();
        free.extend(written.generics.lifetimes().list_of(|param| param.lifetime.to_string()));
        let generics = MethodGenerics::of(&resolved, &free);
        let receiver = Receiver::of(&written);
        let (params, outcome, stashed) =
            inputs_and_outcome(model, &resolved, &generics, &receiver, &free)?;
        Ok(Method {
            attributes,
            visibility,
            written,
            resolved,
            body: body.clone(),
            receiver,
            params,
            outcome,
            keys: generics.keys,
            key_predicates: generics.key_predicates,
            stashes: stashed.iter().list_of(|key| stash_name(key)),
            lifetimes: free,
            closures: Closures::default(),
        })
    });
    let can_merge = |method: &Method| {
        method.outcome.opaque.as_ref().is_none_or(|opaque| opaque.merging != Merging::Impossible)
    };
    if body.is_some() && !analysed.as_ref().is_ok_and(can_merge) {
        model.params.truncate(before.0);
        model.predicates.truncate(before.1);
        return Ok(None);
    }
    let mut method = analysed?;
    method.closures = closures::closures(model, &method);
    Ok(Some(method))
}

fn asks_more_of_self(signature: &Signature) -> bool {
    predicates(&signature.generics).any(|predicate| match predicate {
        WherePredicate::Type(on) if name_of(&on.bounded_ty) == "Self" => Bounds::of(&on.bounds)
            .substantial()
            .iter()
            .any(|bound| !ALWAYS_HELD.contains(&last_name(&bound.path).as_str())),
        _ => false,
    })
}

fn signature(model: &Model<'_>, written: &Signature) -> Result<Signature> {
    let mut resolved = written.clone();
    let mut unknown = None;
    Rewrite(&mut |ty: &Type| {
        let resolved = model.resolve(ty);
        if resolved.is_none() && path_of(ty).is_some_and(|path| path.segments.first().is_some_and(|first| first.ident == "Self")) {
            let message = "this type belongs to a supertrait: give that trait `#[imposter]` too, and name it in `extends(..)`";
            unknown.get_or_insert_with(|| Error::new_spanned(ty, message));
        }
        resolved
    })
    .visit_signature_mut(&mut resolved);
    unknown.map_or(Ok(resolved), Err)
}

fn inputs_and_outcome(
    model: &mut Model<'_>,
    signature: &Signature,
    generics: &MethodGenerics,
    receiver: &Receiver,
    free: &[String],
) -> Result<(Vec<Param>, Outcome, Vec<String>)> {
    let (timing, mut result) = split_future(signature);
    let opaque = opaque::make_concrete(model, generics, &mut result, receiver.borrow().is_some())?;
    let runtime = &model.options.runtime;
    if matches!(bare(&result), Type::Never(_)) {
        result = ty(glue!(#runtime::Never));
    }

    let mut converter = Converter { runtime, generics, stashed: Vec::new() };
    let callables = generics
        .inputs
        .iter()
        .filter_map(|input| generics.bounds_of(input).find(&CALLABLE).cloned())
        .list();
    let patterns = signature
        .inputs
        .iter()
        .filter_map(|input| if let FnArg::Typed(typed) = input { Some(&*typed.pat) } else { None });
    let params = patterns.zip(&generics.inputs).enumerate().list_of(|(index, (pattern, input))| {
        let flows_on = mentions(&glue!(#result #(#callables)*), &|word| word == key_of(input));
        let (seen, checked, view) = converter.view(input, flows_on);
        let name = match pattern {
            Pat::Ident(binding) if !binding.ident.to_string().starts_with("__") => {
                binding.ident.unraw().to_string()
            }
            _ => format!("argument {}", index + 1),
        };
        Param { name, seen, checked, view }
    });

    let seen = converter.outward(&result);
    let conversion = generics.is_erased_in(&result).then(|| {
        let conversion = seen.conversion;
        // An `impl Trait` needs its type stated even where no value can arrive.
        let real = if opaque.is_some() { replace_lifetimes(&result, free, "'_") } else { glue!(_) };
        glue!(::core::convert::identity::<#real>(#conversion))
    });
    let mentions_self = mentions(&seen.ty, &|word| word == THIS_MOCK);
    Ok((
        params,
        Outcome { timing, seen: seen.ty, conversion, opaque, mentions_self },
        converter.stashed,
    ))
}
