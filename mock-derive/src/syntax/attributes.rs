//! The attributes of a user's item that generated items must repeat.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, Lit, Meta, Token, parse_quote};

pub fn is_deprecated(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("deprecated"))
}

/// The texts of the doc comments.
pub fn docs(attributes: &[Attribute]) -> Vec<String> {
    let docs = attributes.iter().filter(|attribute| attribute.path().is_ident("doc"));
    let texts = docs.filter_map(|doc| match &doc.meta.require_name_value().ok()?.value {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    });
    texts.collect()
}

/// The `cfg`s and lints. An `expect` becomes an `allow`, since its lint need not fire again.
pub fn repeated(attributes: &[Attribute]) -> Vec<Attribute> {
    let kept = attributes.iter().filter_map(|attribute| repeated_meta(&attribute.meta));
    kept.map(|meta| parse_quote!(#[#meta])).collect()
}

fn repeated_meta(meta: &Meta) -> Option<TokenStream> {
    let Meta::List(list) = meta else { return None };
    let tokens = &list.tokens;
    match list.path.get_ident()?.to_string().as_str() {
        "cfg" => Some(list.to_token_stream()),
        "allow" | "expect" => Some(quote!(allow(#tokens))),
        "cfg_attr" => {
            let items =
                list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()?;
            let condition = items.first()?;
            let kept: Vec<_> = items.iter().skip(1).filter_map(repeated_meta).collect();
            (!kept.is_empty()).then(|| quote!(cfg_attr(#condition, #(#kept),*)))
        }
        _ => None,
    }
}
