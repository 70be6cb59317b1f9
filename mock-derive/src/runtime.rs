//! The path by which generated code reaches the `imposterize` crate.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};

use crate::lists::Listing;
use crate::syntax::{is_punct, located_at, stream};

/// Prints as the path of `imposterize::__private`.
#[derive(Clone)]
pub struct Runtime {
    pub root: TokenStream,
    /// As trees, which are appended without a call into the compiler.
    private: Vec<TokenTree>,
}

impl Runtime {
    pub fn new(root: TokenStream) -> Self {
        Runtime { private: glue!(#root::__private).into_iter().list(), root }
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

    /// The name of a closure's type, which tells what function the macro call stands in.
    pub fn site(&self) -> TokenStream {
        glue!(#self::type_name_of_val(&|| ()))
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
    expand: fn(&Runtime, TokenStream) -> syn::Result<TokenStream>,
) -> TokenStream {
    let tokens = input.into_iter().list();
    let end = tokens.iter().position(|token| is_punct(token, ';')).unwrap_or_default();
    let (root, body) = (&tokens[..end], tokens.get(end + 1..).unwrap_or_default());
    expand(&Runtime::new(stream(root)), stream(body)).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        glue!({ #error })
    })
}
