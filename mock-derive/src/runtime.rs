//! The path by which generated code reaches the `imposterize` crate.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use crate::syntax::tokens::{at, is_punct};

/// Prints as the path of `imposterize::__private`.
#[derive(Clone)]
pub struct Runtime {
    pub root: TokenStream,
    /// Not a stream, which would cost a trip to the compiler each time that it is added to one.
    private: Vec<TokenTree>,
}

impl Runtime {
    pub fn new(root: TokenStream) -> Self {
        Runtime { private: Vec::from_iter(quote!(#root::__private)), root }
    }

    /// The runtime's name where `fallbacks::*` is imported. An error about an expression that
    /// starts with it points at `span`, which one that starts with `$crate` would not.
    pub fn at(span: Span) -> Ident {
        Ident::new("__imposterize", at(span))
    }

    /// For code in which `fallbacks::*` is imported, which then has fewer tokens to compile.
    pub fn imported(&self) -> Self {
        Runtime { root: self.root.clone(), private: vec![Runtime::at(Span::call_site()).into()] }
    }

    pub fn option(&self, value: Option<impl ToTokens>) -> TokenStream {
        match value {
            Some(value) => quote!(#self::Some(#value)),
            None => quote!(#self::None),
        }
    }

    /// The name of a closure's type, which tells what function the macro call stands in.
    pub fn site(&self) -> TokenStream {
        quote!(#self::type_name_of_val(&|| ()))
    }

    /// Items that an editor is not to see, since it would show them for the user's own names.
    pub fn hidden_from_editors(&self, items: impl ToTokens) -> TokenStream {
        quote!(const _: () = #self::hidden_from_editors!(#items);)
    }

    /// A closure that panics at the place of the user's macro call.
    pub fn raise(&self) -> TokenStream {
        quote!(|report| #self::raise(report))
    }
}

impl Default for Runtime {
    fn default() -> Self {
        Runtime::new(quote!(::imposterize))
    }
}

impl ToTokens for Runtime {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.private.iter().cloned());
    }
}

/// For a macro whose input starts with `$crate;`.
pub fn split(input: TokenStream) -> (Runtime, TokenStream) {
    let mut tokens = input.into_iter();
    let root = tokens.by_ref().take_while(|token| !is_punct(token, ';')).collect();
    (Runtime::new(root), tokens.collect())
}

/// Runs such a macro in the place of an expression or of statements.
pub fn called(
    input: TokenStream,
    expand: fn(&Runtime, TokenStream) -> syn::Result<TokenStream>,
) -> TokenStream {
    let (runtime, body) = split(input);
    expand(&runtime, body).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!({ #error })
    })
}
