//! The path by which generated code reaches the `imposterize` crate.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};

use crate::syntax::located_at;

/// Prints as the path of `imposterize::__private`.
#[derive(Clone)]
pub struct Runtime {
    pub root: TokenStream,
    /// As trees, which are appended without a call into the compiler.
    private: Vec<TokenTree>,
}

impl Runtime {
    pub fn new(root: TokenStream) -> Self {
        Runtime { private: Vec::from_iter(glue!(#root::__private)), root }
    }

    /// The runtime's name where `fallbacks::*` is imported. An error about an expression that
    /// starts with it points at `span`, which one that starts with `$crate` would not.
    pub fn at(span: Span) -> Ident {
        Ident::new("__imposterize", located_at(span))
    }

    /// For code in which `fallbacks::*` is imported, which then has fewer tokens to compile.
    pub fn imported(&self) -> Self {
        Runtime { root: self.root.clone(), private: vec![Self::at(Span::mixed_site()).into()] }
    }

    /// A closure that panics at the place of the user's macro call.
    pub fn raise(&self) -> TokenStream {
        glue!(|report| #self::panic_any(report))
    }
}

impl Default for Runtime {
    fn default() -> Self {
        Runtime::new(glue!(::imposterize))
    }
}

impl ToTokens for Runtime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.append_all(&self.private);
    }
}

/// Runs a macro whose input starts with `$crate;`.
pub fn called(
    input: TokenStream,
    expand: impl FnOnce(&Runtime, TokenStream) -> syn::Result<TokenStream>,
) -> TokenStream {
    let mut tokens = input.into_iter();
    let root = tokens.by_ref().take_while(|token| !crate::syntax::is_punct(token, ';')).collect();
    expand(&Runtime::new(root), tokens.collect()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        glue!({ #error })
    })
}
