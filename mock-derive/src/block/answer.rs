//! The code of a line's answers.
//!
//! Each answer becomes a closure that takes the receiver, the method's `Shape`, and a tuple of the
//! arguments.

use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure, Stmt};

use super::captures::captures_nothing;
use super::model::{Answer, Call, Count, Line};
use super::returned::Returned;
use crate::lists::{Listing, Values};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::{bare_expr, local};

pub struct Answers<'a> {
    pub runtime: &'a Runtime,
    pub line: &'a Line,
    pub call: &'a Call,
}

impl Answers<'_> {
    pub fn expand(&self) -> TokenStream {
        let answers = &self.call.answers;
        if answers.is_empty()
            && !matches!(self.line.count, Count::Never)
            && self.line.count.max() != Some(0)
        {
            let span = self.call.method.span();
            return self.install(
                "Implied",
                span,
                &glue!(),
                &glue!(at span => __shape.unanswered()),
            );
        }
        let each = answers.iter().enumerate().list_of(|(index, (answer, span))| {
            let is_once = index + 1 < answers.len()
                || self.line.count.max().is_some_and(|max| max <= answers.len());
            let code = self.answer(answer, *span, is_once);
            glue!({ #code })
        });
        glue!(#(#each)*)
    }

    fn arguments(&self) -> Vec<proc_macro2::Ident> {
        (0..self.call.arguments.len()).list_of(|index| local("argument", index))
    }

    /// `setup` declares what the answer stores.
    fn install(
        &self,
        kind: &str,
        span: Span,
        setup: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let closure = glue!(at span => move |mut __receiver, __shape, __arguments| { #body });
        let install = self.install_closure(kind, span, &closure);
        glue!(#setup #install)
    }

    fn install_closure(&self, kind: &str, span: Span, closure: &TokenStream) -> TokenStream {
        let (runtime, kind) = (self.runtime, quote::format_ident!("{kind}"));
        let kind = glue!(#runtime::AnswerKind::#kind);
        glue!(at span => __line.answer(#kind, __signature.2, #runtime::Box::new(#closure));)
    }

    /// Makes a value fit for a line, which is `Send`.
    pub fn store(&self, value: &TokenStream, span: Span) -> TokenStream {
        let runtime = Runtime::at(span);
        if self.call.is_local {
            glue!(at span => #runtime::Stored::local(#value))
        } else {
            glue!(at span => #runtime::Stored::new(#value))
        }
    }

    /// Gets at a stored value: moves it out, or clones it.
    pub fn fetch(&self, stored: &TokenStream, is_once: bool, span: Span) -> TokenStream {
        if is_once { glue!(at span => #stored.take()) } else { glue!(at span => #stored.repeat()) }
    }

    fn answer(&self, answer: &Answer, span: Span, is_once: bool) -> TokenStream {
        let (runtime, arguments) = (self.runtime, self.arguments());
        let constant = |body: TokenStream| self.install("Value", span, &glue!(), &body);
        match answer {
            Answer::Returns(value) => {
                let (setup, body) = Returned::new(self, is_once).expand(value);
                self.install("Value", span, &setup, &body)
            }
            Answer::Closure(closure) => {
                let (adapted, span) = (self.adapted(closure), closure.span());
                if is_once || closure.asyncness.is_some() {
                    return self.consuming(&adapted, is_once, span);
                }
                if !self.call.is_local && captures_nothing(closure) {
                    return self.install_closure("Stateless", span, &adapted);
                }
                let stored = self.store(&glue!(at span => __typed.into_inner()), span);
                self.changing(&adapted, &stored, span)
            }
            Answer::Function(function) => {
                let span = function.span();
                let stored = self.store(&glue!(#function), span);
                let call = match is_once {
                    true => glue!(at span => (__answer.take())(#(#arguments),*)),
                    false => {
                        glue!(at span => __answer.change(|__answer| __answer(#(#arguments),*)))
                    }
                };
                let result = glue!(at span => match __arguments { (#(#arguments,)*) => #call });
                let body = glue!(__shape.deliver(__shape.whole(#result)));
                self.install("Stateful", span, &glue!(let __answer = #stored;), &body)
            }
            Answer::Panics(payload) => {
                let span = payload.span();
                let stored = self.store(&glue!(#payload), span);
                let fetched = self.fetch(&glue!(at span => __payload), is_once, span);
                let body = glue!(at span => __shape.panic(#fetched));
                self.install("Panics", span, &glue!(let __payload = #stored;), &body)
            }
            Answer::Pending => constant(glue!(at span => #runtime::Output::UNKNOWN.pending())),
            Answer::ReturnsSelf => {
                let runtime = Runtime::at(span);
                constant(glue!(at span => __shape.deliver(#runtime::GivesSelf::give(__receiver))))
            }
            Answer::CallsDefault => glue!(__line.calls_default();),
            Answer::ReturnsAny => {
                self.choosing(&self.chosen(&glue!(at span => __chooser.any())), span)
            }
            Answer::ReturnsAnyOf(Expr::Array(choices)) if !choices.elems.is_empty() => {
                let (indexes, sources) =
                    (0..choices.elems.len(), choices.elems.iter().list_of(|choice| source(choice)));
                let choices = choices.elems.iter();
                let body = glue!(match __chooser.one_of(&[#(#sources),*]) {
                    #(#indexes => __shape.deliver(__shape.whole(#choices)),)*
                    _ => ::core::unreachable!(),
                });
                self.choosing(&body, span)
            }
            Answer::ReturnsAnyOf(choices) => {
                let options = glue!(at span => __chooser.all_of(#choices));
                self.choosing(&self.chosen(&options), span)
            }
        }
    }

    /// Installs a closure that each call uses up: itself, or a clone of it.
    fn consuming(&self, closure: &TokenStream, is_once: bool, span: Span) -> TokenStream {
        let runtime = self.runtime;
        let stored = self.store(&glue!(at span => __typed.into_inner()), span);
        let setup = glue! {
            let mut __typed = #runtime::Typed::EMPTY;
            #runtime::types(__signature.4, __typed.put(#closure));
            let __answer = #stored;
        };
        let function = self.fetch(&glue!(at span => __answer), is_once, span);
        self.install(
            "Stateful",
            span,
            &setup,
            &glue!((#function)(__receiver, __shape, __arguments)),
        )
    }

    /// Installs a closure that may change what it captures. `stored` takes it from `__typed`.
    fn changing(&self, closure: &TokenStream, stored: &TokenStream, span: Span) -> TokenStream {
        let runtime = self.runtime;
        let setup = glue! {
            let mut __typed = #runtime::Typed::EMPTY;
            #runtime::types(__signature.3, __typed.put(#closure));
            let __answer = #stored;
        };
        let body = glue!(__answer.change(|__answer| __answer(__receiver, __shape, __arguments)));
        self.install("Stateful", span, &setup, &body)
    }

    fn choosing(&self, body: &TokenStream, span: Span) -> TokenStream {
        let runtime = self.runtime;
        let closure = glue!(at span => move |_, __shape, _| { #body });
        let stored = self.store(&glue!(at span => __typed.into_inner()), span);
        let install = self.changing(&closure, &stored, span);
        glue!(let __chooser = #runtime::Chooser::for_line(&__line); #install)
    }

    /// The dead branch fixes the values' type before the probes ask what that implements.
    fn chosen(&self, options: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        glue! {
            let mut __options = #options;
            if false { return __shape.deliver(__options.remove(0)); }
            let (__step, __value) = __chooser.among(__options, |__option| {
                #runtime::Identify::new(__option).__fingerprint()
            });
            __chooser.describe(__step, #runtime::Peek(&__value).shown());
            __shape.deliver(__value)
        }
    }

    /// The user's closure with the parameters of an answer. It captures just as it was written to.
    fn adapted(&self, closure: &ExprClosure) -> TokenStream {
        let (runtime, span) = (self.runtime, closure.span());
        let ExprClosure { capture, inputs, output, body, .. } = closure;
        let later = if self.call.is_local {
            glue!(at span => later_local)
        } else {
            glue!(at span => later)
        };
        let awaited = |result: TokenStream| {
            glue!(at span =>
                let __output = #runtime::Output::UNKNOWN;
                if false { return __output.pending(); }
                __output.#later(#result)
            )
        };
        let (arguments, patterns) = (self.arguments(), inputs.values());
        let bind =
            glue!(at span => let (#(#arguments,)*) = __arguments; #(let #patterns = #arguments;)*);
        let result = if closure.asyncness.is_some() {
            let result = match output {
                syn::ReturnType::Type(_, output) => {
                    glue!({ let __result: #output = #body; __result })
                }
                syn::ReturnType::Default => glue!(#body),
            };
            let future = awaited(glue!(at span => async #capture {
                let (__shape, __arguments) = __moved.into_inner();
                #bind
                __shape.whole(#result)
            }));
            glue!(let __moved = #runtime::Moved((__shape, __arguments)); #future)
        } else if ends_in_async_block(body) {
            let future = awaited(glue!(#body));
            glue!(#bind #future)
        } else {
            glue!(at span => #bind __shape.deliver(__shape.whole(#runtime::run(|| #output #body))))
        };
        glue!(at span => #capture |_, __shape, __arguments| { #result })
    }
}

fn ends_in_async_block(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Block(block) => {
            matches!(block.block.stmts.last(), Some(Stmt::Expr(last, None)) if ends_in_async_block(last))
        }
        other => matches!(other, Expr::Async(_)),
    }
}
