//! `expectations!` and `verify!`: find the lines among a block's statements, and expand them.

mod answer;
mod captures;
mod expand;
mod half_typed;
mod model;
mod parse;
mod returned;
mod statements;

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Token};

use crate::runtime::Runtime;
use model::Tense;

pub fn verify(runtime: &Runtime, input: TokenStream) -> TokenStream {
    let (raise, body) = (runtime.raise(), statements::expand(runtime, Tense::Past, input));
    glue!({ let __block = #runtime::PastBlock::new(#raise); #body })
}

pub fn expectations(runtime: &Runtime, input: TokenStream) -> TokenStream {
    let parse = |input: ParseStream<'_>| {
        let owner = match input.parse::<Option<Token![in]>>()? {
            Some(_) => Some(
                input
                    .parse::<Expr>()
                    .and_then(|owner| input.parse::<Token![;]>().map(|_| owner))?,
            ),
            None => None,
        };
        Ok((owner, statements::expand(runtime, Tense::Future, input.parse()?)))
    };
    let (raise, site) = (runtime.raise(), runtime.site());
    match parse.parse2(input) {
        Ok((None, body)) => glue!(let __block = #runtime::Block::guarding(#raise, #site); #body),
        Ok((Some(owner), body)) => {
            glue!({ let __block = #runtime::Block::owned_by(&(#owner), #raise, #site); #body })
        }
        Err(error) => error.into_compile_error(),
    }
}
