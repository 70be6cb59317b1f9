//! The provided methods' bodies, which an impl that overrides those methods cannot otherwise reach.
//!
//! They are copied into a subtrait, where their names resolve just as they did in the original.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Signature, parse_quote};

use super::signatures::repeated_name;
use crate::imposter::model::{Method, Mock};
use crate::syntax::tokens::{derived_name, replace_word};

fn name(method: &Method) -> Ident {
    derived_name("__body_of_", &repeated_name(&method.written), "")
}

/// The path of a method's body, for `Self`.
pub fn path(mock: &Mock, method: &Method) -> TokenStream {
    let ((_, arguments, _), name) = (mock.source.generics.split_for_impl(), name(method));
    quote!(<Self as __Bodies #arguments>::#name)
}

pub fn expand(mock: &Mock) -> TokenStream {
    let copy = |method: &Method| {
        let (attributes, body) = (&method.attributes, method.body.as_ref()?);
        let signature = Signature { ident: name(method), ..method.written.clone() };
        Some(quote!(#(#attributes)* #signature #body))
    };
    let bodies: Vec<_> = mock.methods.iter().filter_map(copy).collect();
    let Some(path) = mock.source.trait_path().filter(|_| !bodies.is_empty()) else {
        return TokenStream::new();
    };
    let (params, arguments, clause) = mock.source.generics.split_for_impl();
    let mut extended = mock.source.generics.clone();
    extended.params.push(parse_quote!(__Any: ?::core::marker::Sized + #path));
    let impl_params = replace_word(extended.split_for_impl().0, "Self", quote!(__Any));
    let impl_clause = replace_word(clause, "Self", quote!(__Any));
    quote! {
        trait __Bodies #params: #path #clause {
            #(#bodies)*
        }

        impl #impl_params __Bodies #arguments for __Any #impl_clause {}
    }
}
