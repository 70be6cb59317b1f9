//! Restating a signature, and calling a function that has it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{FnArg, Pat, PatIdent, ReturnType, Safety, Signature, Type, parse_quote};

use crate::runtime::Runtime;
use crate::syntax::signatures::{inputs, output_type, param_name};
use crate::syntax::tokens::{local, mentions, replace_word, respanned};
use crate::syntax::types::ty;

/// The names that generated code gives the parameters: the user's own, which an editor then shows.
pub fn arguments(signature: &Signature) -> impl Iterator<Item = Ident> + use<> {
    let mut names = Vec::<Ident>::new();
    for (index, input) in inputs(signature).enumerate() {
        let written =
            if let Pat::Ident(binding) = &*input.pat { Some(binding.ident.clone()) } else { None };
        // Two parameters that a macro has written may differ only in their hygiene.
        let is_usable = |name: &Ident| !name.to_string().starts_with("__") && !names.contains(name);
        let name = written.filter(is_usable).unwrap_or_else(|| local("argument", index));
        names.push(respanned(&name, Span::call_site()));
    }
    names.into_iter()
}

/// The function's name, at the place of its `fn`. An editor shows every item and every call that
/// has the place of the user's name, and those that only repeat the user's item would be noise.
pub fn repeated_name(signature: &Signature) -> Ident {
    let mut name = signature.ident.clone();
    name.set_span(signature.ident.span().located_at(signature.fn_token.span));
    name
}

/// The signature's own `self`, which is the only one that its body can see.
pub fn self_token(signature: &Signature) -> Option<syn::Token![self]> {
    signature.receiver().map(|receiver| receiver.self_token)
}

/// The signature with a plain name for each parameter, whatever pattern it had.
pub fn with_plain_parameters(written: &Signature) -> Signature {
    let (mut signature, mut names) = (written.clone(), arguments(written));
    for input in &mut signature.inputs {
        match input {
            FnArg::Receiver(receiver) => receiver.mutability = None,
            FnArg::Typed(typed) => {
                let ident = names.next().expect("each parameter has a name");
                *typed.pat = Pat::Ident(PatIdent {
                    attrs: Vec::new(),
                    by_ref: None,
                    mutability: None,
                    ident,
                    subpat: None,
                });
                typed.attrs.clear();
            }
        }
    }
    signature
}

/// Turns an `async fn` into a plain one, since only that can learn its caller's place.
pub fn desugared(mut signature: Signature, runtime: &Runtime) -> Signature {
    if signature.asyncness.take().is_some() {
        let output = match output_type(&signature) {
            Type::Never(_) => parse_quote!(#runtime::Never),
            other => other,
        };
        let future = ty(quote!(impl ::core::future::Future<Output = #output>));
        signature.output = ReturnType::Type(Default::default(), Box::new(future));
    }
    // The keyword's edition decides what an opaque result captures, and this crate's captures all.
    if let ReturnType::Type(_, output) = &mut signature.output {
        if mentions(&output, |word| word == "impl") {
            **output = ty(replace_word(&output, "impl", quote!(impl)));
        }
    }
    signature
}

/// `#[track_caller]`, which only Rust's own ABI allows.
pub fn tracking(signature: &Signature) -> Option<TokenStream> {
    signature.abi.is_none().then(|| quote!(#[track_caller]))
}

/// `::<T, N>`, with `_` for the parameters that `is_inferred` holds for.
pub fn turbofish(signature: &Signature, is_inferred: impl Fn(&Ident) -> bool) -> TokenStream {
    let names = signature.generics.params.iter().filter_map(param_name);
    let each: Vec<_> =
        names.map(|name| if is_inferred(name) { quote!(_) } else { quote!(#name) }).collect();
    if each.is_empty() { TokenStream::new() } else { quote!(::<#(#each),*>) }
}

/// A call of a function with this signature, in an `unsafe` block if it needs one.
pub fn guarded(signature: &Signature, call: TokenStream) -> TokenStream {
    if is_unsafe(signature) { quote!((unsafe { #call })) } else { call }
}

pub fn is_unsafe(signature: &Signature) -> bool {
    matches!(signature.safety, Safety::Unsafe(_))
}

/// `&` or `&mut`.
pub fn borrowing(is_mutable: bool) -> TokenStream {
    if is_mutable { quote!(&mut) } else { quote!(&) }
}

pub fn repeated(token: TokenStream, times: usize) -> TokenStream {
    std::iter::repeat_n(token, times).collect()
}

pub fn reference_to(ty: &TokenStream) -> TokenStream {
    let first = ty.clone().into_iter().next().map(|first| first.to_string());
    match first.as_deref() {
        Some("dyn") => quote!(&(#ty)),
        // `clippy::ref_option_ref` would object to a `&Option<&T>` that the user has not written.
        Some("Option") => quote!(&__imposterize::Itself<#ty>),
        _ => quote!(&#ty),
    }
}
