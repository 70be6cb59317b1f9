//! What the call is made on: any implementor of a trait, or the type of an `impl` block.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Generics, TypeParamBound, parse_quote};

use crate::imposter::model::{Kind, Mock};
use crate::syntax::lifetimes::{lifetime, lifetimes};
use crate::syntax::tokens::{mentions, replace_path_start, replace_word};

pub struct Subject<'m> {
    pub mock: &'m Mock,
    pub implementor: TokenStream,
    /// What a method's path starts with.
    pub owner: TokenStream,
    /// Those of the extension trait.
    pub generics: Generics,
}

impl<'m> Subject<'m> {
    pub fn of(mock: &'m Mock) -> Option<Self> {
        let mut generics = mock.source.generics.clone();
        let (implementor, owner) = match &mock.source.kind {
            _ if mock.options.declared.is_some() => return None,
            Kind::Trait { path, real: Some(real), .. } => (quote!(#real), quote!(<#real as #path>)),
            Kind::Trait { path, .. } if mock.source.helper.is_none() => {
                generics.params.push(parse_quote!(__Implementor: ?::core::marker::Sized + #path));
                (quote!(__Implementor), quote!(<__Implementor as #path>))
            }
            Kind::Inherent { real } => (quote!(#real), quote!(<#real>)),
            _ => return None,
        };
        // What a block's header implies, a trait has to state.
        if let Some(real) = mock.source.real() {
            let outlived = lifetimes(real).into_iter().map(|name| lifetime(&name));
            let outlived: Vec<_> = outlived.map(TypeParamBound::Lifetime).collect();
            for param in generics.type_params_mut() {
                if mentions(real, |word| param.ident == word) {
                    param.bounds.extend(outlived.iter().cloned());
                }
            }
        }
        Some(Subject { mock, implementor, owner, generics })
    }

    /// In the extension trait, `Self` is what `when` returns.
    pub fn without_self(&self, tokens: impl ToTokens) -> TokenStream {
        let tokens = tokens.into_token_stream();
        // `Real::Item` would be ambiguous.
        let tokens = match self.mock.source.real() {
            Some(_) => replace_path_start(tokens, "Self", &self.owner),
            None => tokens,
        };
        replace_word(tokens, "Self", &self.implementor)
    }
}
