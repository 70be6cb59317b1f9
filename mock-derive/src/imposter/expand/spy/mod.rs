//! The spy: a mock that passes calls on to a real implementor.

mod parts;
mod real;
mod structure;

use proc_macro2::TokenStream;
use quote::quote;

use super::closure_types::Mocked;
use crate::imposter::model::Mock;
use structure::Spy;

/// The mock of a std supertrait needs none, since it is only ever a part of another's.
fn spy_of(mock: &Mock) -> Option<Spy<'_>> {
    (mock.records() && mock.source.helper.is_none()).then(|| Spy::new(mock))
}

pub fn declaration(mock: &Mock) -> Option<TokenStream> {
    spy_of(mock).map(|spy| spy.declaration())
}

pub fn impls(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let for_others = mock.records().then(|| parts::for_other_spies(mock, methods));
    let own = spy_of(mock).map(|spy| spy.impls(methods));
    quote!(#for_others #own)
}
