//! Expanding a line that is still being typed, so that an editor can complete its method.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::parse::COUNTS;
use crate::syntax::is_punct;

/// The error, and a stub for each `one(m).` that no call follows.
pub fn recover(error: syn::Error, body: TokenStream) -> TokenStream {
    let (error, stubs) = (error.into_compile_error(), stubs(body));
    glue!(#error #stubs)
}

fn stubs(body: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let is_count = |word: &TokenTree| COUNTS.contains(&word.to_string().as_str());
    let each = (0..tokens.len()).map(|at| match &tokens[at..] {
        [TokenTree::Group(inner), ..] if inner.delimiter() == Delimiter::Brace => {
            stubs(inner.stream())
        }
        [word @ TokenTree::Ident(name), TokenTree::Group(impostor), dot, rest @ ..]
            if is_punct(dot, '.') && (name == "of" || is_count(word)) =>
        {
            let impostor = impostor.stream();
            match rest {
                [next @ TokenTree::Ident(_), TokenTree::Group(_), ..] if !is_count(next) => {
                    TokenStream::new()
                }
                [TokenTree::Ident(_), colon, ..] if is_punct(colon, ':') => TokenStream::new(),
                [start @ TokenTree::Ident(_), ..] => {
                    glue!((#impostor).__imposterize().1 #dot #start;)
                }
                _ => glue!((#impostor).__imposterize().1 #dot __half_typed;),
            }
        }
        _ => TokenStream::new(),
    });
    each.collect()
}
