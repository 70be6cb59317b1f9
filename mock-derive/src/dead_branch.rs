//! Writes a method call on a probe that has learnt which type is wanted in the call's place.
//!
//! In `if false { probe.any() } else { probe.method(..) }`, the dead branch gives the probe that type.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use crate::runtime::Runtime;
use crate::syntax::tokens::at;

/// Makes `call` on the runtime's `Wanted`.
pub fn on_wanted(call: TokenStream, span: Span) -> TokenStream {
    let runtime = Runtime::at(span);
    on(quote_spanned!(at(span)=> #runtime::Wanted::UNKNOWN), call, span)
}

/// Makes `call` on the kind of `Wanted` that the shape of an answer's method chooses.
pub fn on_result(call: TokenStream, span: Span) -> TokenStream {
    on(quote_spanned!(at(span)=> __shape.wanted()), call, span)
}

/// Makes `call` on the runtime's `Field`.
pub fn on_field(call: TokenStream, span: Span) -> TokenStream {
    let runtime = Runtime::at(span);
    on(quote_spanned!(at(span)=> #runtime::Field::UNKNOWN), call, span)
}

fn on(probe: TokenStream, call: TokenStream, span: Span) -> TokenStream {
    quote_spanned!(at(span)=> {
        let __wanted = #probe;
        if false { __wanted.any() } else { __wanted.#call }
    })
}
