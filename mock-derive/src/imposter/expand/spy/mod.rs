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
/// A declared mock has no real object to spy on.
fn spy_of(mock: &Mock) -> Option<Spy<'_>> {
    let has_real_object = mock.source.helper.is_none() && mock.options.declared.is_none();
    let is_served = mock.source.further().is_none_or(|further| further.spy.is_some());
    (mock.records() && has_real_object && is_served).then(|| Spy::new(mock))
}

pub fn declaration(mock: &Mock) -> Option<TokenStream> {
    spy_of(mock).filter(|_| mock.source.further().is_none()).map(|spy| spy.declaration())
}

pub fn impls(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let can_be_extended = mock.source.addition().is_none();
    let for_others =
        (mock.records() && can_be_extended).then(|| parts::for_other_spies(mock, methods));
    let own = spy_of(mock).map(|spy| spy.impls(methods));
    quote!(#for_others #own)
}
