//! One method of the extension trait: make the call, and have it judged.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Signature;

use super::receiver::ReceiverCode;
use super::result::{Judged, Simplification};
use super::subject::Subject;
use crate::imposter::expand::signatures::{
    arguments, guarded, is_unsafe, repeated_name, turbofish, with_plain_parameters,
};
use crate::imposter::model::{Method, SelfUse, Timing};
use crate::syntax::signatures::{inputs, predicates};
use crate::syntax::tokens::mentions;
use crate::thrown::probe_name;

/// How many inputs the runtime's `attempt` can pass on.
const MOST_ATTEMPTED_INPUTS: usize = 6;

pub fn expand(subject: &Subject<'_>, method: &Method) -> TokenStream {
    let (runtime, implementor) = (&subject.mock.options.runtime, &subject.implementor);
    let signature = with_plain_parameters(&method.written);
    let (receiver, (timing, result)) = (ReceiverCode::of(subject, method), Timing::of(&signature));
    let result = Judged::of(result, runtime);
    let judged = result.for_any_call(subject, method, receiver.is_reborrowed);
    let (is_result, implied) =
        (result.is_result(subject, method), result.implied(subject, method, &judged));

    let (inputs, stated) = (inputs(&signature), predicates(&signature.generics));
    let inputs = subject.without_self(quote!(#(#inputs),*));
    let (params, stated) =
        (subject.without_self(&signature.generics), subject.without_self(quote!(#(#stated,)*)));
    let sized =
        SelfUse::needs_size(&signature).then(|| quote!(#implementor: ::core::marker::Sized,));
    let output = match timing {
        Timing::Now => quote!(Self::Thrown),
        _ => quote!(impl ::core::future::Future<Output = Self::Thrown>),
    };
    let (attributes, name, of_receiver) =
        (&method.attributes, &signature.ident, &receiver.predicates);
    let binder = mentions(&judged, |word| word == "'__call").then(|| quote!(for<'__call>));
    let unsafety = is_unsafe(&signature).then(|| quote!(unsafe));
    let body = body(subject, &signature, &receiver.value, timing.is_now(), result.simplification);
    quote! {
        /// Makes this call, and returns what it throws.
        #(#attributes)*
        #unsafety fn #name #params(mut self, #inputs) -> #output
        where
            #stated #of_receiver #sized #implied
            #binder Self: #runtime::Throws<#judged, #is_result>,
        {
            #body
        }
    }
}

/// Writes the method by which a chain under a test's attribute learns that this trait has `method`.
pub fn probe(method: &Method) -> TokenStream {
    let name = probe_name(method.name());
    let gates = method.attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    quote! {
        #[doc(hidden)]
        #(#gates)*
        fn #name(self) {}
    }
}

fn body(
    subject: &Subject<'_>,
    signature: &Signature,
    receiver: &TokenStream,
    is_now: bool,
    simplification: Simplification,
) -> TokenStream {
    let (runtime, owner, name) =
        (&subject.mock.options.runtime, &subject.owner, repeated_name(signature));
    let (turbofish, arguments) = (turbofish(signature, |_| false), arguments(signature));
    let needs_no_closure = is_now
        && signature.inputs.len() <= MOST_ATTEMPTED_INPUTS
        && signature.abi.is_none()
        && !is_unsafe(signature)
        && simplification == Simplification::None;
    if needs_no_closure {
        return quote! {
            self.__judge().attempt(#owner::#name #turbofish, (#receiver, #(#arguments),*)).verdict()
        };
    }

    let call = guarded(signature, quote!(#owner::#name #turbofish(__receiver, #(#arguments),*)));
    let call = if is_now { call } else { quote!(#call.await) };
    let shown = |result: TokenStream| {
        quote!({
            let __result = #result;
            (#runtime::Peek(&__result).shown().text(), __result)
        })
    };
    let outcome = match simplification {
        Simplification::Diverges => call,
        Simplification::None => shown(call),
        Simplification::WithoutOk => shown(quote!(#call.map(|_| #runtime::Opaque::UNSEEN))),
        Simplification::WithoutAnything => {
            shown(quote!({ let _ = #call; #runtime::Opaque::UNSEEN }))
        }
    };
    let start = quote! {
        let __judge = self.__judge();
        let __receiver = #receiver;
    };
    match is_now {
        true => quote!(#start #runtime::Judge::run(__judge, #runtime::Flag, move || #outcome)),
        false => quote! {
            async move {
                #start
                __judge.judge(#runtime::Flag, #runtime::caught(async move { #outcome }).await)
            }
        },
    }
}
