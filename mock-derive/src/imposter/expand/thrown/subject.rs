//! What the call is made on: any implementor of a trait, or the type of an `impl` block.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Generics, parse_quote};

use crate::imposter::model::{Kind, Mock};
use crate::syntax::tokens::replace_word;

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
            Kind::Trait { path, real: Some(real), .. } => (quote!(#real), quote!(<#real as #path>)),
            Kind::Trait { path, .. } if mock.source.helper.is_none() => {
                generics.params.push(parse_quote!(__Implementor: ?::core::marker::Sized + #path));
                (quote!(__Implementor), quote!(<__Implementor as #path>))
            }
            Kind::Inherent { real } => (quote!(#real), quote!(<#real>)),
            _ => return None,
        };
        Some(Subject { mock, implementor, owner, generics })
    }

    /// In the extension trait, `Self` is what `when` returns.
    pub fn without_self(&self, tokens: impl ToTokens) -> TokenStream {
        replace_word(tokens, "Self", &self.implementor)
    }
}
