//! Passing a call on to a provided body or a real object, and returning what that gives.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::arguments::made_view;
use super::writer::MethodWriter;
use crate::imposter::expand::closure_types::boxing_marker;
use crate::imposter::expand::provided_bodies;
use crate::imposter::expand::signatures::{guarded, turbofish};
use crate::imposter::model::{Merging, Receiver, Timing, View};
use crate::syntax::signatures::input_types;
use crate::syntax::tokens::words;
use crate::syntax::types::name_of;

/// When a call is passed on.
#[derive(Clone, Copy)]
pub enum Stage<'c> {
    /// No line could want it, so no view has been made.
    Unchecked,
    /// With the references that the check got.
    Checked(&'c [TokenStream]),
}

impl MethodWriter<'_> {
    /// Whether a body or a real object can still be called once the check has had the arguments.
    pub(super) fn can_pass_on_after_check(&self) -> bool {
        let written = &self.method.written;
        self.method.params.iter().zip(input_types(written)).all(|(param, input)| {
            let View::Consumed { can_replace, .. } = param.view else { return true };
            let uses = words(&written.inputs).into_iter().filter(|word| *word == name_of(input));
            can_replace && uses.count() <= 1
        })
    }

    /// `path::<..>(receiver, arguments..)`. `adapt` is given each argument that is still itself.
    pub(super) fn call_of(
        &self,
        path: &TokenStream,
        receiver: Option<TokenStream>,
        stage: Stage<'_>,
        adapt: impl Fn(usize, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (params, written) = (&self.method.params, &self.method.written);
        let is_replaced = |index: usize| {
            matches!((stage, &params[index].view), (Stage::Checked(_), View::Consumed { .. }))
        };
        let arguments = (0..params.len()).map(|index| match is_replaced(index) {
            true => made_view(index).into_token_stream(),
            false => adapt(index, self.value(index)),
        });
        let is_inferred = |name: &Ident| {
            let mut inputs = input_types(written).enumerate();
            inputs.any(|(index, input)| is_replaced(index) && *name == name_of(input))
        };
        let (turbofish, receiver) = (turbofish(written, is_inferred), receiver.into_iter());
        guarded(written, quote!(#path #turbofish(#(#receiver,)* #(#arguments),*)))
    }

    pub(super) fn run_body(&self, stage: Stage<'_>) -> TokenStream {
        let receiver = match self.method.receiver {
            Receiver::None => None,
            Receiver::Pinned(_) => Some(quote!(::core::pin::Pin::new(__this))),
            _ => Some(quote!(__this)),
        };
        let path = provided_bodies::path(self.mock, self.method);
        self.return_from(self.call_of(&path, receiver, stage, |_, value| value))
    }

    /// Returns what `call` gives, which may be a future.
    pub(super) fn return_from(&self, call: TokenStream) -> TokenStream {
        let (runtime, outcome) = (self.runtime, &self.method.outcome);
        match outcome.timing {
            Timing::Now => {
                let result = self.merged(call);
                quote!(return #result;)
            }
            Timing::Lazy { .. } => {
                let result = self.merged(quote!(__future.await));
                quote! {
                    let __future = #call;
                    ::core::mem::drop(__call);
                    return #result;
                }
            }
            Timing::Eager { is_boxed, .. } => {
                let result = self.merged(quote!(__future.await));
                let future = match outcome.opaque {
                    Some(_) => quote!({ let __future = #call; async move { #result } }),
                    None => call,
                };
                let wrap = if is_boxed { quote!(Box::pin) } else { quote!(Either::Right) };
                quote!(return #runtime::#wrap(__call.watch(#runtime::Box::pin(#future)));)
            }
        }
    }

    /// Gives an `impl Trait` from elsewhere the type that an answer's has.
    fn merged(&self, result: TokenStream) -> TokenStream {
        let (runtime, Some(opaque)) = (self.runtime, self.method.outcome.opaque) else {
            return result;
        };
        match opaque.merging {
            Merging::Either => {
                self.in_opaque(result, |value| quote!(#runtime::Either::Right(#value)))
            }
            Merging::Reboxed | Merging::InSignature => {
                let boxing = boxing_marker(opaque.boxing, runtime);
                let shape = quote!(#runtime::Shape::<#runtime::Now, #boxing>::NEW);
                let boxed = self.in_opaque(result, |value| quote!(#shape.whole(#value) as _));
                let seen = self.mocked.inferred(&self.method.outcome.seen);
                quote!(::core::convert::identity::<#seen>(#boxed))
            }
            Merging::Impossible => result,
        }
    }

    /// Applies `change` to the `impl Trait` in `result`.
    pub(super) fn in_opaque(
        &self,
        result: TokenStream,
        change: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        if !self.method.outcome.opaque.is_some_and(|opaque| opaque.is_inside) {
            return change(result);
        }
        let inside = change(quote!(__value));
        quote!((#result).map(|__value| #inside))
    }
}
