//! `expectations!` and `verify!`: find the lines among a block's statements, and expand them.

mod answer;
mod captures;
mod check;
mod closure;
mod editor;
mod expand;
mod half_typed;
mod model;
mod parse;
mod returned;
mod statements;
mod storage;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, LitBool, Result, Token};

use crate::runtime::Runtime;
use model::Tense;

pub fn verify(runtime: &Runtime, input: TokenStream) -> TokenStream {
    let (raise, body) = (runtime.raise(), body(runtime, Tense::Past, input));
    quote!({
        let __block = #runtime::PastBlock::new(#raise);
        #body
    })
}

pub fn expectations(runtime: &Runtime, input: TokenStream) -> TokenStream {
    let parse = |input: ParseStream<'_>| {
        let owner = owner(input)?;
        Ok((owner, body(runtime, Tense::Future, input.parse()?)))
    };
    let (raise, site) = (runtime.raise(), runtime.site());
    match parse.parse2(input) {
        Ok((None, body)) => quote! {
            use #runtime::BlockInScope as _;
            let __block = #runtime::Block::guarding(#raise, #site);
            #body
        },
        Ok((Some(owner), body)) => quote!({
            let __block = #runtime::Block::owned_by(&(#owner), #raise, #site);
            #body
        }),
        Err(error) => error.into_compile_error(),
    }
}

/// The block's code, and its errors. An editor has [`for_editors`] expand the statements instead.
fn body(runtime: &Runtime, tense: Tense, statements: TokenStream) -> TokenStream {
    let root = &runtime.root;
    let is_past = tense == Tense::Past;
    let for_editors = quote!({ #runtime::for_editors! { #root; #is_past #statements } });
    let (code, error) = statements::expand(runtime, tense, statements);
    let error = error.map(syn::Error::into_compile_error);
    quote! {
        #runtime::by_reader! { #for_editors #code }
        #error
    }
}

/// Expands the statements that [`body`] has passed on. That has reported their errors.
pub fn for_editors(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let parse = |input: ParseStream<'_>| Ok((input.parse::<LitBool>()?.value, input.parse()?));
    let (is_past, statements) = parse.parse2(input)?;
    let tense = if is_past { Tense::Past } else { Tense::Future };
    Ok(editor::block(runtime, tense, half_typed::mend(statements)))
}

/// Reads the `in m;` that starts a block, or the `m,` that stands before its braces.
fn owner(input: ParseStream<'_>) -> Result<Option<Expr>> {
    if input.parse::<Option<Token![in]>>()?.is_some() {
        let owner = input.parse()?;
        input.parse::<Token![;]>()?;
        return Ok(Some(owner));
    }
    // No list of statements ends with a comma and a pair of braces.
    let tokens = Vec::from_iter(input.fork().parse::<TokenStream>()?);
    let has_owner = matches!(
        &tokens[..],
        [_, .., TokenTree::Punct(comma), TokenTree::Group(body)]
            if comma.as_char() == ',' && body.delimiter() == Delimiter::Brace
    );
    if !has_owner {
        return Ok(None);
    }
    let owner = input.parse()?;
    input.parse::<Token![,]>()?;
    Ok(Some(owner))
}
