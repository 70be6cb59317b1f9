//! Writes the check for `pattern!(..)`.
//!
//! The pattern meets a reference to the value. Rust looks through that reference for a literal or a
//! variant, but not for a constant, so an alternative that is a constant is checked on its own.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Pat;
use syn::parse::{ParseStream, Parser};

use crate::runtime::Runtime;
use crate::syntax::tokens::{is_capitalized, last_name};

/// `written` is the pattern and any guard, and `actual` is a reference to the value.
pub fn matches(runtime: &Runtime, actual: &TokenStream, written: &TokenStream) -> TokenStream {
    let parse = |input: ParseStream<'_>| {
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        Ok((pattern, input.parse::<TokenStream>()?))
    };
    let (alternatives, guard) = match parse.parse2(written.clone()) {
        Ok((Pat::Or(either), guard)) => (Vec::from_iter(either.cases), guard),
        Ok((only, guard)) => (vec![only], guard),
        // The compiler has the better message for a pattern that cannot be read.
        Err(_) => return quote!(::core::matches!(#actual, #written)),
    };
    let (constants, others): (Vec<_>, Vec<_>) =
        alternatives.iter().partition(|each| is_constant(each));
    let constants = constants.into_iter().map(|constant| {
        quote!(::core::matches!(*#runtime::like_constant(&#actual, &#constant), #constant #guard))
    });
    let others =
        (!others.is_empty()).then(|| quote!(::core::matches!(#actual, #(#others)|* #guard)));
    let each = constants.chain(others);
    quote!((#(#each)||*))
}

fn is_constant(pattern: &Pat) -> bool {
    let name = match pattern {
        Pat::Ident(binding) if binding.subpat.is_none() => binding.ident.to_string(),
        Pat::Path(path) => last_name(&path.path),
        _ => return false,
    };
    is_capitalized(&name) && !name.contains(char::is_lowercase)
}
