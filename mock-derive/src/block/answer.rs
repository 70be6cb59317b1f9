//! The code of a line's answers.
//!
//! Each answer becomes a closure that takes the receiver, the method's `Shape`, and a tuple of the
//! arguments.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure};

use super::captures::captures_nothing;
use super::closure::{adapted, computed};
use super::lost_changes;
use super::model::{Answer, Call, Count};
use super::returned::Returned;
use super::storage::Storage;
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::tokens::at;

pub fn expand(runtime: &Runtime, count: &Count, call: &Call) -> TokenStream {
    let writer = |is_once| {
        let storage = Storage { is_local: call.is_local, is_once };
        AnswerWriter { runtime, call, storage }
    };
    let answers = &call.answers;
    if answers.is_empty() && count.max() != Some(0) {
        let span = call.method.span();
        let body = quote_spanned!(at(span)=> __shape.unanswered());
        return writer(false).install("Implied", &body, span);
    }
    let none_repeats = !call.keeps_answer && count.max().is_some_and(|max| max <= answers.len());
    let each = answers.iter().enumerate().map(|(index, (answer, span))| {
        writer(none_repeats || index + 1 < answers.len()).answer(answer, *span)
    });
    quote!(#({ #each })*)
}

/// Writes the statements that give the line one answer.
struct AnswerWriter<'a> {
    runtime: &'a Runtime,
    call: &'a Call,
    storage: Storage,
}

impl AnswerWriter<'_> {
    fn answer(&self, answer: &Answer, span: Span) -> TokenStream {
        let runtime = self.runtime;
        match answer {
            Answer::Returns(value) => {
                let Returned { setup, body } =
                    Returned::of(value, runtime, self.call, self.storage);
                let install = self.install("Value", &body, span);
                quote!(#setup #install)
            }
            Answer::Closure(closure) => {
                let warnings = (!self.storage.is_once).then(|| lost_changes::warnings(closure));
                let install = self.closure(closure);
                quote!(#warnings #install)
            }
            Answer::Function(function) => self.function(function),
            Answer::Panics(payload) => self.panics(payload),
            Answer::Pending => {
                let body = quote_spanned!(at(span)=> #runtime::Output::UNKNOWN.pending());
                self.install("Value", &body, span)
            }
            Answer::ReturnsSelf => {
                let runtime = Runtime::at(span);
                let body = quote_spanned! {at(span)=>
                    __shape.deliver(#runtime::GivesSelf::give(__receiver))
                };
                self.install("Value", &body, span)
            }
            Answer::CallsDefault => quote!(__line.calls_default();),
            Answer::ReturnsAny => self.among(&quote_spanned!(at(span)=> __chooser.any()), span),
            Answer::ReturnsAnyOf(Expr::Array(listed)) if !listed.elems.is_empty() => {
                let indexes = 0..listed.elems.len();
                let (sources, choices) = (listed.elems.iter().map(source), listed.elems.iter());
                let body = quote! {
                    match __chooser.one_of(&[#(#sources),*]) {
                        #(#indexes => __shape.deliver(__shape.whole(#choices)),)*
                        _ => #runtime::unreachable(),
                    }
                };
                self.choosing(&body, span)
            }
            Answer::ReturnsAnyOf(choices) => {
                self.among(&quote_spanned!(at(span)=> __chooser.all_of(#choices)), span)
            }
        }
    }

    /// `kind` is a variant of the runtime's `AnswerKind`.
    fn install(&self, kind: &str, body: &TokenStream, span: Span) -> TokenStream {
        let closure =
            quote_spanned!(at(span)=> move |mut __receiver, __shape, __arguments| { #body });
        self.install_closure(kind, &closure, span)
    }

    fn install_closure(&self, kind: &str, closure: &TokenStream, span: Span) -> TokenStream {
        let kind = format_ident!("{kind}");
        let kind = quote!(__AnswerKind::#kind);
        quote_spanned!(at(span)=> __line.answer(#kind, __signature.2, __Box::new(#closure));)
    }

    fn function(&self, function: &Expr) -> TokenStream {
        let (span, arguments) = (function.span(), self.call.argument_names());
        let stored = self.storage.store(function, span);
        let call = if self.storage.is_once {
            quote_spanned!(at(span)=> (__answer.take())(#(#arguments),*))
        } else {
            quote_spanned!(at(span)=> __answer.change(|__answer| __answer(#(#arguments),*)))
        };
        let result = quote_spanned! {at(span)=>
            match __arguments {
                (#(#arguments,)*) => #call
            }
        };
        let result = computed(quote!(offer(#result)), span);
        let body = quote! {
            let __wanted = __receiver.__wanted();
            __shape.deliver(__shape.whole(#result))
        };
        let install = self.install("Stateful", &body, span);
        quote! {
            let __answer = #stored;
            #install
        }
    }

    fn panics(&self, payload: &Expr) -> TokenStream {
        let span = payload.span();
        let stored = self.storage.store(payload, span);
        let fetched = self.storage.fetch(quote_spanned!(at(span)=> __payload), span);
        let install =
            self.install("Panics", &quote_spanned!(at(span)=> __shape.panic(#fetched)), span);
        quote! {
            let __payload = #stored;
            #install
        }
    }

    fn closure(&self, closure: &ExprClosure) -> TokenStream {
        let (adapted, span) = (adapted(closure, self.runtime, self.call), closure.span());
        if self.storage.is_once || closure.asyncness.is_some() {
            self.consuming(&adapted, span)
        } else if !self.call.is_local && captures_nothing(closure) {
            self.install_closure("Stateless", &adapted, span)
        } else {
            self.changing(&adapted, span)
        }
    }

    /// Installs a closure that each call uses up: itself, or a clone of it.
    fn consuming(&self, closure: &TokenStream, span: Span) -> TokenStream {
        let function = self.storage.fetch(quote_spanned!(at(span)=> __answer), span);
        let body = quote!((#function)(__receiver, __shape, __arguments));
        self.stateful(&quote!(__signature.4), closure, &body, span)
    }

    /// Installs a closure that may change what it captures.
    fn changing(&self, closure: &TokenStream, span: Span) -> TokenStream {
        let body = quote!(__answer.change(|__answer| __answer(__receiver, __shape, __arguments)));
        self.stateful(&quote!(__signature.3), closure, &body, span)
    }

    /// Stores `closure` as the `__answer` that `body` calls. `types` tells the closure its types.
    fn stateful(
        &self,
        types: &TokenStream,
        closure: &TokenStream,
        body: &TokenStream,
        span: Span,
    ) -> TokenStream {
        let runtime = self.runtime;
        let stored = self.storage.store(quote_spanned!(at(span)=> __typed.into_inner()), span);
        let install = self.install("Stateful", body, span);
        quote! {
            let mut __typed = #runtime::Typed::EMPTY;
            #runtime::types(#types, __typed.put(#closure));
            let __answer = #stored;
            #install
        }
    }

    fn choosing(&self, body: &TokenStream, span: Span) -> TokenStream {
        let runtime = self.runtime;
        let install =
            self.changing(&quote_spanned!(at(span)=> move |_, __shape, _| { #body }), span);
        quote! {
            let __chooser = #runtime::Chooser::for_line(&__line);
            #install
        }
    }

    /// The dead branch fixes the values' type before the probes ask what that implements.
    fn among(&self, options: &TokenStream, span: Span) -> TokenStream {
        let runtime = self.runtime;
        let body = quote! {
            let mut __options = #options;
            if false {
                return __shape.deliver(__options.remove(0));
            }
            let (__step, __value) = __chooser.among(__options, |__option| {
                #runtime::Identify::new(__option).__fingerprint()
            });
            __chooser.describe(__step, __Peek(&__value).shown());
            __shape.deliver(__value)
        };
        self.choosing(&body, span)
    }
}
