//! `expectations!` and `verify!`: find the lines among a block's statements, and expand them.
//!
//! A block takes two macros. The first opens the block. The runtime then chooses the second, since an
//! editor gets another expansion of the statements than the compiler does.

mod answer;
mod captures;
mod chain;
mod check;
mod closure;
mod editor;
mod expand;
mod half_typed;
mod lost_changes;
mod mistakes;
mod model;
mod parse;
mod returned;
mod statements;
mod storage;

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Error, Expr, LitBool, Result, Token};

use crate::runtime::Runtime;
use crate::source::source;
use model::Tense;

/// Opens a block of `verify!`, and passes its statements on to be expanded.
pub fn open_past(runtime: &Runtime, statements: TokenStream) -> Result<TokenStream> {
    let root = &runtime.root;
    let raise = runtime.raise();
    Ok(quote!({
        let __block = #runtime::PastBlock::new(#raise);
        #runtime::verify! { #root; __block true #statements }
    }))
}

/// Opens a block of `expectations!`, and passes its statements on to be expanded.
pub fn open(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let parse = |input: ParseStream<'_>| Ok((owner(input)?, input.parse::<TokenStream>()?));
    let (owner, statements) = parse.parse2(input)?;
    let root = &runtime.root;
    let raise = runtime.raise();
    let site = runtime.site();
    let body = quote!(#runtime::expectations! { #root; __block false #statements });
    Ok(match owner {
        None => quote! {
            use #runtime::BlockInScope as _;
            let __block = #runtime::Block::guarding(#raise, #site);
            #body
        },
        Some(owner) => quote!({
            let __block = #runtime::Block::owned_by(&(#owner), #raise, #site);
            #body
        }),
    })
}

/// Holds what [`open`] and [`open_past`] pass on.
struct Opened {
    /// The variable of the block, which the macros in between may have put out of reach by name.
    block: Ident,
    tense: Tense,
    statements: TokenStream,
}

impl Parse for Opened {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let block = input.parse()?;
        let tense = if input.parse::<LitBool>()?.value { Tense::Past } else { Tense::Future };
        Ok(Opened { block, tense, statements: input.parse()? })
    }
}

pub fn for_the_compiler(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let Opened { block, tense, statements } = syn::parse2(input)?;
    let statements = statements::expand(runtime, tense, statements)?;
    Ok(quote!({
        let __block = &#block;
        #statements
    }))
}

/// An editor also shows the errors that the compiler would get.
pub fn for_editors(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let Opened { tense, statements, .. } = syn::parse2(input)?;
    let code = editor::block(runtime, tense, half_typed::mend(statements.clone()));
    let error = statements::expand(runtime, tense, statements).err().map(Error::into_compile_error);
    Ok(quote!({ #code #error }))
}

/// Reads the `in m;` that starts a block, or the `m,` that stands before its braces.
fn owner(input: ParseStream<'_>) -> Result<Option<Expr>> {
    if input.parse::<Option<Token![in]>>()?.is_some() {
        let owner = input.parse()?;
        if input.peek(Token![,]) {
            return Err(second_owner(&owner, input));
        }
        input.parse::<Token![;]>()?;
        if input.peek(Token![in]) {
            return Err(second_owner(&owner, input));
        }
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
    if !input.peek(syn::token::Brace) {
        return Err(second_owner(&owner, input));
    }
    Ok(Some(owner))
}

fn second_owner(first: &Expr, input: ParseStream<'_>) -> Error {
    let first = source(first);
    input.error(format!(
        "a block has one owner, which verifies its expectations on all mocks: name only `{first}`, \
         write a block for each mock, or let a `Mockery` own it, as in `in mockery;`"
    ))
}
