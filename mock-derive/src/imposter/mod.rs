//! `#[imposter]`: parse the item, resolve what it extends, analyse its methods, expand.

mod analysis;
mod expand;
mod extends;
mod model;
mod options;
mod parse;
mod rewrite;
mod types;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Item, Result};

use extends::{Description, Resolution};
use options::Options;

use crate::lists::Listing;

/// Attributes that rewrite a trait's methods. They go first, so that only their output is mocked.
const REWRITERS: [&str; 2] = ["async_trait", "trait_variant"];

pub fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let parsed = syn::parse2::<Options>(options.clone())
        .and_then(|parsed| Ok((parsed, syn::parse2::<Item>(item.clone())?)));
    let (parsed, mut syntax) = match parsed {
        Ok(both) => both,
        Err(error) => return with_error(item, error),
    };
    if let Item::Trait(syn::ItemTrait { attrs, .. }) | Item::Impl(syn::ItemImpl { attrs, .. }) =
        &mut syntax
    {
        let is_rewriter = |attribute: &syn::Attribute| {
            crate::syntax::mentions(attribute.path(), &|word| REWRITERS.contains(&word))
        };
        if let Some(last) = attrs.iter().rposition(is_rewriter) {
            let root = &parsed.runtime.root;
            attrs.insert(last + 1, syn::parse_quote!(#[#root::imposter(#options)]));
            return syntax.into_token_stream();
        }
    }
    let is_restatement = parsed.remote.is_some() && matches!(syntax, Item::Trait(_));
    let kept = if is_restatement { TokenStream::new() } else { item.clone() };
    match generate(&parsed, &syntax, &[], glue!({ #options } { #item })) {
        Ok(generated) => glue!(#kept #generated),
        Err(error) => with_error(kept, error),
    }
}

/// Goes on after an extended trait's macro has added its description to the input.
pub fn resume(input: TokenStream) -> TokenStream {
    let resume = || {
        let groups = extends::groups(input.clone());
        let [options, item, descriptions @ ..] = groups.as_slice() else {
            return Err(syn::Error::new_spanned(&input, "this macro is for `extends(..)` only"));
        };
        let descriptions = descriptions.iter().try_list_of(|tokens| syn::parse2(tokens.clone()))?;
        generate(
            &syn::parse2(options.clone())?,
            &syn::parse2(item.clone())?,
            &descriptions,
            input.clone(),
        )
    };
    resume().unwrap_or_else(syn::Error::into_compile_error)
}

fn generate(
    options: &Options,
    item: &Item,
    descriptions: &[Description],
    state: TokenStream,
) -> Result<TokenStream> {
    let source = parse::source(options, item)?;
    match extends::resolve(options, &source, descriptions)? {
        Resolution::Ask(mock) => {
            let root = &options.runtime.root;
            Ok(glue!(#mock! { [#root] #state }))
        }
        Resolution::Parts(parts, helpers) => {
            let mock = expand::mock(&analysis::model(options, source, parts)?);
            Ok(glue!(#helpers #mock))
        }
    }
}

fn with_error(item: TokenStream, error: syn::Error) -> TokenStream {
    let error = error.into_compile_error();
    glue!(#item #error)
}
