//! Writes the check for `pattern!(..)`.
//!
//! The pattern meets a reference to the value. Rust looks through that reference for a literal or a
//! variant, but not for a constant, so an alternative that is a constant is checked on its own.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Pat;
use syn::parse::{ParseStream, Parser};

use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::tokens::{is_name_of_constant, last_name};

/// `written` is the pattern and any guard, and `actual` is a reference to the value.
pub fn matches(runtime: &Runtime, actual: &TokenStream, written: &TokenStream) -> TokenStream {
    with_constants(runtime, actual, written)
        .unwrap_or_else(|| quote!(::core::matches!(#actual, #written)))
}

/// Writes the matcher for a `pattern!` inside another matcher, unless that macro's own one serves.
pub fn as_matcher(runtime: &Runtime, written: &TokenStream) -> Option<TokenStream> {
    let matches = with_constants(runtime, &quote!(__actual), written)?;
    let root = &runtime.root;
    let description = format!("like `{}`", source(written));
    Some(quote!(#root::matchers::satisfies(#description, move |__actual: &_| #matches)))
}

/// Writes the check for a pattern that has a constant among its alternatives.
fn with_constants(
    runtime: &Runtime,
    actual: &TokenStream,
    written: &TokenStream,
) -> Option<TokenStream> {
    let parse = |input: ParseStream<'_>| {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        Ok((pattern, input.parse::<TokenStream>()?))
    };
    let (pattern, guard) = parse.parse2(written.clone()).ok()?;
    let alternatives = alternatives(pattern);
    let (constants, others): (Vec<_>, Vec<_>) =
        alternatives.iter().partition(|each| is_constant(each));
    if constants.is_empty() {
        return None;
    }
    let constants = constants.into_iter().map(|constant| {
        quote!(::core::matches!(*#runtime::like_constant(&#actual, &#constant), #constant #guard))
    });
    let others =
        (!others.is_empty()).then(|| quote!(::core::matches!(#actual, #(#others)|* #guard)));
    let each = constants.chain(others);
    Some(quote!((#(#each)||*)))
}

fn alternatives(pattern: Pat) -> Vec<Pat> {
    match pattern {
        Pat::Or(either) => either.cases.into_iter().flat_map(alternatives).collect(),
        Pat::Paren(inside) => alternatives(*inside.pat),
        only => vec![only],
    }
}

fn is_constant(pattern: &Pat) -> bool {
    let name = match pattern {
        Pat::Ident(binding) if binding.subpat.is_none() => binding.ident.to_string(),
        Pat::Path(path) => last_name(&path.path),
        _ => return false,
    };
    is_name_of_constant(&name)
}
