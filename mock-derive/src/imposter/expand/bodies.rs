//! The provided methods' bodies, which an impl that overrides those methods cannot otherwise reach.
//!
//! They are copied into a subtrait, where their names resolve just as they did in the original.

use proc_macro2::{Ident, TokenStream};
use syn::Signature;

use crate::imposter::model::{Method, Model};
use crate::imposter::parse::{Kind, derived_name};
use crate::lists::Listing;
use crate::syntax::replace_words;

fn name(method: &Method) -> Ident {
    derived_name("__body_of_", method.name(), "")
}

/// The path of a method's body, for `Self`.
pub fn path(model: &Model<'_>, method: &Method) -> TokenStream {
    let ((_, arguments, _), name) = (model.source.generics.split_for_impl(), name(method));
    glue!(<Self as __Bodies #arguments>::#name)
}

pub fn expand(model: &Model<'_>) -> TokenStream {
    let bodies = model.methods.iter().filter_map(|method| {
        let (attributes, body) = (&method.attributes, method.body.as_ref()?);
        let signature = Signature { ident: name(method), ..method.written.clone() };
        Some(glue!(#(#attributes)* #signature #body))
    });
    let bodies = bodies.list();
    let Kind::Trait { path, .. } = &model.source.kind else { return TokenStream::new() };
    if bodies.is_empty() {
        return TokenStream::new();
    }
    let (params, arguments, clause) = model.source.generics.split_for_impl();
    let mut extended = model.source.generics.clone();
    extended.params.push(syn::parse_quote!(__Any: ?::core::marker::Sized + #path));
    let as_any = |tokens: &dyn quote::ToTokens| {
        replace_words(tokens, &|word| (word == "Self").then(|| glue!(__Any)))
    };
    let (impl_params, impl_clause) = (as_any(&extended.split_for_impl().0), as_any(&clause));
    glue! {
        trait __Bodies #params: #path #clause { #(#bodies)* }
        impl #impl_params __Bodies #arguments for __Any #impl_clause {}
    }
}
