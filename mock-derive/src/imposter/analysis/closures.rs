//! The signatures of a method's checks and answers, valid for all of its lifetimes.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::{Lifetime, Type, WherePredicate};

use super::THIS_MOCK;
use crate::imposter::model::{Closures, Method, Model, Receiver, Timing, input_types};
use crate::imposter::types::{
    distinct_lifetimes, is_primitive, lifetime, lifetimes, may_hide_lifetime, name_elided, name_of,
    path_of, predicates, type_arguments,
};
use crate::lists::{Listing, Values};
use crate::syntax::replace_words;

pub fn closures(model: &Model<'_>, method: &Method) -> Closures {
    let runtime = &model.runtime;
    // A `for<'a>` inside the method must not shadow that method's own `'a`.
    let rename = |tokens: &dyn ToTokens| match method.lifetimes.as_slice() {
        [] => tokens.to_token_stream(),
        names => replace_words(tokens, &|word| {
            names
                .iter()
                .any(|name| name == word)
                .then(|| lifetime(&format!("'__{}_", &word[1..])).into_token_stream())
        }),
    };
    let mut seen: Vec<Type> = method.params.iter().list_of(|param| param.seen.clone());
    let mut result = method.outcome.seen.clone();

    let borrow = method.receiver.borrow();
    if borrow.is_none() || !matches!(method.outcome.timing, Timing::Now) {
        let mut count = 0;
        seen.iter_mut().for_each(|input| {
            name_elided(input, &mut || {
                count += 1;
                lifetime(&format!("'__input{count}"))
            })
        });
    }
    let source = match borrow {
        Some((named, _)) => Some(named.cloned().unwrap_or_else(|| lifetime("'__self"))),
        None => sole_lifetime(method, &seen),
    };
    if let Some(source) = &source {
        name_elided(&mut result, &mut || source.clone());
        let is_alone = borrow.is_some()
            && matches!(method.outcome.timing, Timing::Now)
            && seen.iter().all(is_primitive)
            && lifetimes(&result).is_empty();
        if !is_alone && may_hide_lifetime(&result) {
            result =
                Type::Verbatim(glue!(<fn(&#source ()) -> #result as #runtime::Returns>::Output));
        }
    }

    let this = if method.outcome.mentions_self {
        format_ident!("{THIS_MOCK}").into_token_stream()
    } else {
        glue!(#runtime::Handle)
    };
    let receiver = match (&method.receiver, borrow) {
        (_, Some((_, true))) if method.outcome.mentions_self || !model.is_copy() => {
            glue!(&#source mut #this)
        }
        (_, Some(_)) => glue!(&#source #this),
        (Receiver::Value | Receiver::Pointer(_), _) if method.outcome.mentions_self => this,
        _ => glue!(()),
    };

    let mut witnesses = outlives(method);
    // A lifetime in the result must appear in a parameter.
    let in_result = lifetimes(&result).into_iter().filter(|name| method.lifetimes.contains(name));
    witnesses.append(&mut in_result.list_of(|name| {
        let name = lifetime(&name);
        glue!(&#name ())
    }));
    let (timing, output) = match &method.outcome.timing {
        Timing::Now => (glue!(Now), glue!(#result)),
        Timing::Lazy { .. } => {
            let held = lifetimes(&glue!(#receiver #(#seen)* #result))
                .into_iter()
                .filter(|name| name.starts_with("'__") || method.lifetimes.contains(name));
            witnesses.append(&mut held.list_of(|name| {
                let name = lifetime(&name);
                glue!(&'__future &#name ())
            }));
            witnesses.push(glue!(&'__future ()));
            (glue!(Awaited), glue!(#runtime::Reply<'__future, #result>))
        }
        Timing::Eager { is_send, lifetime: stated, .. } => {
            let lasts = if stated.ident == "_" {
                source.clone().unwrap_or_else(|| lifetime("'static"))
            } else {
                stated.clone()
            };
            witnesses.push(glue!(&#lasts ()));
            if *is_send {
                (glue!(AwaitedSend), glue!(#runtime::Later<#lasts, #result>))
            } else {
                (glue!(Awaited), glue!(#runtime::Reply<#lasts, #result>))
            }
        }
    };
    let shape = shape(model, method, &timing, &witnesses);
    let answer = rename(&glue!((#receiver, #shape, (#(#seen,)*)) -> #output));
    let checked = method.params.iter().list_of(|param| rename(&param.checked));

    let names = distinct_lifetimes(&glue!(#answer #(#checked)*));
    let names = names.iter().filter(|name| name.starts_with("'__")).list_of(|name| lifetime(name));
    Closures { binder: glue!(for<#(#names),*>), checked, answer }
}

fn shape(
    model: &Model<'_>,
    method: &Method,
    timing: &TokenStream,
    witnesses: &[TokenStream],
) -> TokenStream {
    let runtime = &model.runtime;
    let boxing = match &method.outcome.opaque {
        Some(opaque) => Some((opaque.boxing.clone(), opaque.is_inside)),
        None => returned_self(&method.outcome.seen)
            .map(|is_inside| (format_ident!("Narrowed"), is_inside)),
    };
    let boxing = match boxing {
        Some((boxing, true)) => glue!(#runtime::Inside<#runtime::#boxing>),
        Some((boxing, false)) => glue!(#runtime::#boxing),
        None if witnesses.is_empty() && !model.records() => return glue!(#runtime::Shape),
        None => glue!(#runtime::Plain),
    };
    let unanswered = if model.records() { glue!(Forwarded) } else { glue!(Defaulted) };
    glue!(#runtime::Shape<#runtime::#timing, #boxing, #runtime::#unanswered, (#(#witnesses,)*)>)
}

/// If `result` is the mock, whether it is inside an `Option` or a `Result`.
fn returned_self(result: &Type) -> Option<bool> {
    let name = name_of(result);
    let is_inside = name == "Option" || name.ends_with("Result");
    let held = if is_inside { *type_arguments(path_of(result)?).first()? } else { result };
    (name_of(held) == THIS_MOCK).then_some(is_inside)
}

/// Without `&self`, elided lifetimes in the result mean the only one among the parameters.
fn sole_lifetime(method: &Method, named_inputs: &[Type]) -> Option<Lifetime> {
    let borrowing = input_types(&method.resolved).zip(named_inputs).filter(|(written, _)| {
        let mut written = (*written).clone();
        name_elided(&mut written, &mut || lifetime("'_"));
        !matches!(written, Type::ImplTrait(_)) && !lifetimes(&written).is_empty()
    });
    let named = borrowing.list_of(|(_, named)| named);
    match lifetimes(&glue!(#(#named)*)).as_slice() {
        [only] if only.starts_with("'__") || method.lifetimes.contains(only) => {
            Some(lifetime(only))
        }
        _ => None,
    }
}

/// A type that implies it, for each `'long: 'short` that the method states.
fn outlives(method: &Method) -> Vec<TokenStream> {
    let generics = &method.resolved.generics;
    let mut declared = generics.lifetimes().list_of(|param| (&param.lifetime, &param.bounds));
    for predicate in predicates(generics) {
        if let WherePredicate::Lifetime(stated) = predicate {
            declared.push((&stated.lifetime, &stated.bounds));
        }
    }
    let mut pairs = Vec::new();
    for &(long, shorter) in &declared {
        for short in shorter.values() {
            if short.ident != "async_trait" {
                pairs.push(glue!(&#short &#long ()));
            }
        }
    }
    pairs
}
