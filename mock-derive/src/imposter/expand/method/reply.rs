//! Running a line's answer, and turning what it gives into the method's result.

use proc_macro2::TokenStream;
use quote::quote;

use super::arguments::ArgumentCode;
use super::writer::{Host, MethodWriter};
use crate::imposter::expand::closure_types::lends_mutably;
use crate::imposter::expand::conversions::converted;
use crate::imposter::expand::signatures::borrowing;
use crate::imposter::model::{Merging, Timing, View};

impl MethodWriter<'_> {
    /// The method's result, or for a lazy method the future that is still to be awaited.
    pub(super) fn reply(&self, arguments: &[ArgumentCode]) -> TokenStream {
        let (runtime, answer_type) = (self.runtime, self.mocked.answer_type());
        let (receiver, given) =
            (self.answer_receiver(), arguments.iter().map(|argument| &argument.given));
        let inputs = quote!(#receiver, __Shape::NEW, (#(#given,)*));
        let answer_or = |default: TokenStream| {
            quote! {
                match __call.answer::<#answer_type>() {
                    __Some(__answer) => (*__answer)(#inputs),
                    __None => #default,
                }
            }
        };
        let is_plain =
            self.method.params.iter().all(|param| matches!(param.view, View::Plain { .. }));
        match self.method.outcome.timing {
            Timing::Now if is_plain => self.real_result(
                quote!(__call.reply::<#answer_type, _, _, _, _>(__default.make, #inputs)),
            ),
            Timing::Now => self.real_result(answer_or(quote!((__default.make)()))),
            Timing::Lazy { .. } => {
                let reply = answer_or(quote!(#runtime::Reply::Now((__default.make)())));
                let result = self.real_result(quote!(__now));
                quote! {
                    match #reply {
                        #runtime::Reply::Now(__now) => return #result,
                        #runtime::Reply::Later(__later) => __later
                    }
                }
            }
            Timing::Eager { is_send: true, is_boxed, .. } => {
                self.watched(&answer_or(quote!(#runtime::lazily(__default.make))), is_boxed)
            }
            Timing::Eager { is_send: false, is_boxed, .. } => {
                let reply =
                    answer_or(quote!(#runtime::Reply::Later(#runtime::lazily(__default.make))));
                self.watched(&quote!((#reply).into_future()), is_boxed)
            }
        }
    }

    /// An answer's future as an eager method returns it.
    fn watched(&self, reply: &TokenStream, is_boxed: bool) -> TokenStream {
        let (runtime, stashes) = (self.runtime, self.borrow_stashes());
        let result = self.real_result(quote!(__future.await));
        let future = match self.method.outcome.is_direct() {
            true => quote!(__future),
            false => quote!(async move { #stashes #result }),
        };
        let future = match (is_boxed, self.passes_on()) {
            (true, _) => quote!(__Box::pin(#future)),
            (false, true) => quote!(#runtime::Either::Left(#future)),
            (false, false) => future,
        };
        quote! {
            let __future = #reply;
            let __future = __call.watch(__future);
            #future
        }
    }

    fn answer_receiver(&self) -> TokenStream {
        let (runtime, handle) = (self.runtime, self.handle());
        let borrow = borrowing(lends_mutably(self.mock, self.method));
        match (self.method.receiver.borrow(), self.method.outcome.mentions_self) {
            (Some(_), true) if self.host == Host::Spy => quote!(#borrow __this.impostor_mock),
            (Some(_), true) => quote!(#borrow *__this),
            (Some(_), false) if self.method.outcome.lent.is_some() => {
                quote!(#runtime::AnswerWithOwnedValue(#borrow #handle, __Phantom))
            }
            (Some(_), false) => quote!(#borrow #handle),
            (None, true) if self.method.has_receiver() => {
                quote!(#runtime::same_impostor::<__ThisMock>(&#handle))
            }
            (None, _) => quote!(()),
        }
    }

    /// From what an answer gives to what the method returns.
    pub(super) fn real_result(&self, result: TokenStream) -> TokenStream {
        let (runtime, outcome) = (self.runtime, &self.method.outcome);
        let result = match &outcome.conversion {
            Some(conversion) => converted(result, conversion, runtime),
            None => result,
        };
        match outcome.opaque.map(|opaque| opaque.merging) {
            Some(Merging::Either) if self.passes_on() => {
                self.in_opaque(result, |value| quote!(#runtime::Either::Left(#value)))
            }
            Some(Merging::Impossible) if self.passes_on() => {
                let why =
                    "a spy cannot replace a result of the real object's own `impl Trait` type";
                let fail = self.fail(why);
                quote!({ let _ = #result; #fail })
            }
            _ if self.host == Host::Spy => self.answered_as_spy(result),
            _ => result,
        }
    }
}
