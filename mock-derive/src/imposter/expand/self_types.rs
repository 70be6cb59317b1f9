//! Turning one implementor's `Self` into another's, where a call is passed on.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Signature, Type};

use crate::imposter::model::{Conversion, SelfUse};
use crate::runtime::Runtime;

/// A field of `value`, held as that is.
pub fn field_of(value: impl ToTokens, field: impl ToTokens, held: SelfUse) -> TokenStream {
    match held {
        SelfUse::Owned => quote!(#value.#field),
        SelfUse::Shared => quote!(&#value.#field),
        SelfUse::Unique => quote!(&mut #value.#field),
        SelfUse::None | SelfUse::Nested => value.into_token_stream(),
    }
}

/// An expression that applies `wrap` to each `Self` in `__value`, whose type is `ty`.
pub fn wrapped(ty: &Type, wrap: &TokenStream) -> Option<TokenStream> {
    SelfUse::way_to(ty).map(|way| along(&way, wrap))
}

/// The containers are known by name only, and so are rebuilt through traits.
fn along(way: &Conversion, wrap: &TokenStream) -> TokenStream {
    match way {
        Conversion::OfSuccess(inner) => {
            let inner = along(inner, wrap);
            quote!(__value.map(|__value| #inner))
        }
        Conversion::OfItems(inner) => {
            let inner = along(inner, wrap);
            quote! {
                ::core::iter::Iterator::collect(::core::iter::Iterator::map(
                    ::core::iter::IntoIterator::into_iter(__value),
                    |__value| #inner,
                ))
            }
        }
        Conversion::OfBoxed(inner) => {
            let inner = along(inner, wrap);
            quote! {
                ::core::convert::From::from({
                    let __value = *__value;
                    #inner
                })
            }
        }
        _ => wrap.clone(),
    }
}

/// A provided method keeps its body. Any other can only say why it fails.
pub fn unsupported(
    runtime: &Runtime,
    has_body: bool,
    attributes: &[Attribute],
    signature: &Signature,
) -> TokenStream {
    if has_body {
        return TokenStream::new();
    }
    let message = format!(
        "`{}` cannot be passed on to another implementor, since it has `Self` inside another type",
        signature.ident
    );
    quote! {
        #(#attributes)*
        #signature {
            #runtime::raise(#message)
        }
    }
}
