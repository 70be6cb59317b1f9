//! The code of a line's answers.
//!
//! Each answer becomes a closure that takes the receiver, the method's `Shape`, and a tuple of the
//! arguments.

use proc_macro2::{Span, TokenStream};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure, Stmt};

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
            return self.install("Implied", span, None, &glue!(at span => __shape.unanswered()));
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

    /// `setup` declares what the answer stores. With none, the answer must capture nothing.
    fn install(
        &self,
        kind: &str,
        span: Span,
        setup: Option<TokenStream>,
        body: &TokenStream,
    ) -> TokenStream {
        let (runtime, kind) = (self.runtime, quote::format_ident!("{kind}"));
        let closure = glue!(at span => move |mut __receiver, __shape, __arguments| { #body });
        let (kind, boxed) =
            (glue!(#runtime::AnswerKind::#kind), glue!(at span => #runtime::Box::new(#closure)));
        if setup.is_none() {
            let access = glue!(at span => &#runtime::Access(|_| #runtime::Box::leak(#boxed)));
            return glue!(at span => __line.stateless_answer(#kind, __signature.2, #access););
        }
        glue!(at span => #setup __line.answer(#kind, __signature.2, #boxed);)
    }

    /// Makes a value fit for a line, which is `Send`.
    pub fn store(&self, value: &TokenStream, span: Span) -> TokenStream {
        let runtime = Runtime::at(span);
        if self.call.is_local {
            glue!(at span => #runtime::Confined::new(#value))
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
        let written = |setup: TokenStream, body: TokenStream| {
            self.install("Written", span, Some(setup), &body)
        };
        let stateless = |body: TokenStream| self.install("Written", span, None, &body);
        match answer {
            Answer::Returns(value) => {
                let (setup, body) = Returned::new(self, is_once).expand(value);
                self.install("Written", span, setup, &body)
            }
            Answer::Closure(closure) => {
                let is_async = closure.asyncness.is_some();
                let signature =
                    if is_once || is_async { glue!(__signature.3) } else { glue!(__signature.2) };
                let (adapted, span) = (self.adapted(closure), closure.span());
                let stored = self.store(&glue!(at span => __typed.into_inner()), span);
                let function = if is_once || is_async {
                    self.fetch(&glue!(at span => __answer), is_once, span)
                } else {
                    glue!(__answer.get())
                };
                let setup = glue! {
                    let mut __typed = #runtime::Typed::EMPTY;
                    #runtime::types(#signature, __typed.put(#adapted));
                    let mut __answer = #stored;
                };
                written(setup, glue!((#function)(__receiver, __shape, __arguments)))
            }
            Answer::Function(function) => {
                let span = function.span();
                let (stored, get) = (
                    self.store(&glue!(#function), span),
                    if is_once { glue!(take) } else { glue!(get) },
                );
                let result = glue!(at span => match __arguments { (#(#arguments,)*) => (__answer.#get())(#(#arguments),*) });
                written(
                    glue!(let mut __answer = #stored;),
                    glue!(__shape.deliver(__shape.whole(#result))),
                )
            }
            Answer::Panics(payload) => {
                let span = payload.span();
                let (stored, fetched) = (
                    self.store(&glue!(#payload), span),
                    self.fetch(&glue!(at span => __payload), is_once, span),
                );
                let setup = glue!(let mut __payload = #stored;);
                self.install(
                    "Panics",
                    span,
                    Some(setup),
                    &glue!(at span => __shape.panic(#fetched)),
                )
            }
            Answer::Pending => stateless(glue!(at span => #runtime::Output::UNKNOWN.pending())),
            Answer::ReturnsSelf => {
                let runtime = Runtime::at(span);
                stateless(glue!(at span => __shape.deliver(#runtime::GivesSelf::give(__receiver))))
            }
            Answer::CallsDefault => glue!(__line.calls_default();),
            Answer::ReturnsAny => {
                written(self.chooser(), self.chosen(&glue!(at span => __chooser.any())))
            }
            Answer::ReturnsAnyOf(Expr::Array(choices)) if !choices.elems.is_empty() => {
                let (indexes, sources) =
                    (0..choices.elems.len(), choices.elems.iter().list_of(|choice| source(choice)));
                let choices = choices.elems.iter();
                let body = glue!(match __chooser.one_of(&[#(#sources),*]) {
                    #(#indexes => __shape.deliver(__shape.whole(#choices)),)*
                    _ => ::core::unreachable!(),
                });
                written(self.chooser(), body)
            }
            Answer::ReturnsAnyOf(choices) => {
                written(self.chooser(), self.chosen(&glue!(at span => __chooser.among(#choices))))
            }
        }
    }

    fn chooser(&self) -> TokenStream {
        let runtime = self.runtime;
        glue!(let __chooser = #runtime::Chooser::for_line(&__line);)
    }

    /// The dead branch fixes the value's type before `Peek` asks whether that has `Debug`.
    fn chosen(&self, choice: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        glue! {
            let (__step, __value) = #choice;
            if false { return __shape.deliver(__value); }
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
