//! What a spy's real object must be for the spy's methods to be valid.

use proc_macro2::TokenStream;
use quote::quote;

use crate::imposter::model::{Associated, Method, Mock, Receiver};
use crate::syntax::bounds::with_bindings;

/// The associated types that `is_equated` holds for must be the mock's.
pub fn real_bound(mock: &Mock, is_equated: fn(&Associated) -> bool) -> TokenStream {
    let Some(path) = mock.source.trait_path() else { return quote!(::core::marker::Sized) };
    let binding = |Associated { name, value, generics, .. }: &Associated| {
        let (_, arguments, _) = generics.split_for_impl();
        quote!(#name #arguments = #value)
    };
    let bindings: Vec<_> =
        mock.associated.iter().filter(|known| is_equated(known)).map(binding).collect();
    let bound = with_bindings(path, &bindings);
    let params = mock.associated.iter().flat_map(|known| known.generics.lifetimes());
    let (binder, markers) = (params.map(|param| &param.lifetime), markers(mock));
    quote!(for<#(#binder),*> #bound #(+ ::core::marker::#markers)*)
}

fn markers(mock: &Mock) -> impl Iterator<Item = TokenStream> {
    let is_shared =
        |method: &Method| method.receiver.borrow().is_some_and(|borrow| !borrow.is_mutable);
    let mut sending = (mock.methods.iter())
        .filter(|method| method.outcome.timing.sends_arguments() && method.has_receiver());
    let is_pinned = |method: &Method| matches!(method.receiver, Receiver::Pinned(_));
    let needed = [
        sending.clone().any(|method| !is_shared(method)).then(|| quote!(Send)),
        sending.any(is_shared).then(|| quote!(Sync)),
        mock.methods.iter().any(is_pinned).then(|| quote!(Unpin)),
    ];
    needed.into_iter().flatten()
}
