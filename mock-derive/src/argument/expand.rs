//! Writing the code that checks an argument.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ExprClosure};

use super::holding::{Held, Holding, Variable};
use super::matchers::{apply_text_to_message, is_known_matcher};
use super::model::{Argument, Observed, Parts, Whole};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::expressions::is_string_literal;
use crate::syntax::tokens::{at, mentions, relocated};

/// Where a value stands in a call: which argument, and which part of it, such as `.age`.
pub struct Part {
    index: usize,
    path: String,
}

impl Part {
    pub fn argument(index: usize) -> Self {
        Part { index, path: String::new() }
    }

    fn inner(&self, step: &str) -> Self {
        Part { index: self.index, path: format!("{}{step}", self.path) }
    }
}

/// Writes `bool` expressions that report to `__matching`.
///
/// In each method, `actual` is a reference to the value that is checked.
pub struct Checks<'r> {
    runtime: &'r Runtime,
    held: Held<'r>,
}

impl<'r> Checks<'r> {
    pub fn new(runtime: &'r Runtime, holding: Holding) -> Self {
        Checks { runtime, held: Held::new(runtime, holding) }
    }

    /// The statements that must come before the checks written so far.
    pub fn setup(&self) -> TokenStream {
        self.held.statements.iter().cloned().collect()
    }

    pub fn variables(&self) -> &[Variable] {
        &self.held.variables
    }

    pub fn check(&mut self, argument: &Argument, part: &Part, actual: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        match argument {
            Argument::Any => quote!(true),
            Argument::Value(expr) if mentions(expr, |word| word == "is_a") => {
                let expected = self.held.hold(argument, expr);
                let subject = quote!(#runtime::Downcastable(#actual).__subject());
                compared(&expected, part, &subject, expr.span())
            }
            Argument::Value(expr) | Argument::Borrowed(expr) => {
                compared(&self.held.hold(argument, expr), part, actual, expr.span())
            }
            Argument::Untyped(expr) => {
                let expected = self.held.hold(argument, expr);
                let check = compared(&expected, part, actual, expr.span());
                quote_spanned!(at(expr.span())=> ({
                    #runtime::param_of(#actual).__types(#expected);
                    #check
                }))
            }
            Argument::Satisfies { function, description, closure } => {
                let check = compared(&quote!(&__matcher), part, actual, closure.span());
                let predicate = quote!(#runtime::param_of(#actual).predicate(#closure));
                quote!((match #function(&(#description)[..], #predicate) {
                    __matcher => #check
                }))
            }
            Argument::Predicate(closure) => {
                let wanted = format!("accepted by `{}`", source(closure));
                let refuse = self.refusal(part, &wanted, actual);
                // The check has taken what it captures, and makes it anew for each call.
                let closure = ExprClosure { capture: None, ..closure.clone() };
                quote!((!__matching.judges() || #runtime::holds_for(#actual, #closure) || #refuse))
            }
            Argument::Pattern(pattern) => {
                let refuse = self.refusal(part, &format!("like `{}`", source(pattern)), actual);
                quote!((!__matching.judges() || ::core::matches!(#actual, #pattern) || #refuse))
            }
            Argument::Parts(parts) => self.parts(parts, part, actual, &quote!(true)),
            Argument::Has(observed) => self.observed(observed, part, actual),
        }
    }

    /// Like [`check`](Self::check) for what a call throws, where text matchers see its message.
    pub fn check_thrown(&mut self, argument: Argument, actual: &TokenStream) -> TokenStream {
        let argument = match argument {
            Argument::Value(mut expr) if is_known_matcher(&expr) || is_string_literal(&expr) => {
                self.held.adapt(&mut expr);
                apply_text_to_message(&mut expr, self.runtime);
                Argument::Value(Expr::Verbatim(quote!(#expr)))
            }
            Argument::Value(expr) => {
                let runtime = Runtime::at(expr.span());
                let either = quote_spanned!(at(expr.span())=> #runtime::text_or_typed(#expr));
                Argument::Value(Expr::Verbatim(either))
            }
            other => other,
        };
        self.check(&argument, &Part::argument(0), actual)
    }

    pub fn observed(
        &mut self,
        observed: &Observed,
        part: &Part,
        actual: &TokenStream,
    ) -> TokenStream {
        let checks = observed.observers.iter().map(|(call, wanted)| {
            let part = part.inner(&format!(".{}", source(call)));
            self.peeled(wanted, &part, &quote!(&__observed.#call))
        });
        let observers = quote! {
            match __whole {
                __observed => #(#checks &&)* true
            }
        };
        self.parts(&observed.fields, part, actual, &observers)
    }

    /// `then` is checked last, and has the value in `__whole`.
    fn parts(
        &mut self,
        whole: &Parts,
        part: &Part,
        actual: &TokenStream,
        then: &TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        let (subject, matched) = match whole.kind {
            Whole::Plain => (actual.clone(), quote!(__whole)),
            Whole::Slice => (actual.clone(), quote!(&__whole[..])),
            Whole::Named => (quote!(#runtime::unboxed(#actual)), quote!(__whole)),
        };
        let pattern = &whole.pattern;
        let refuse = self.refusal(part, &format!("like `{}`", whole.source), &quote!(__whole));
        let checks = whole.parts.iter().enumerate().map(|(index, (step, wanted))| {
            let binding = Parts::binding(index);
            self.peeled(wanted, &part.inner(step), &quote!(#binding))
        });
        quote!((match #subject {
            __whole => match #matched {
                #pattern => #(#checks &&)* #then,
                _ => #refuse,
            }
        }))
    }

    /// Checks what is behind the references of `actual`.
    fn peeled(&mut self, argument: &Argument, part: &Part, actual: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        let check = self.check(argument, part, &quote!(__peeled));
        quote!((match #runtime::Peel(#actual).__peel() {
            __peeled => #check
        }))
    }

    fn refusal(
        &self,
        Part { index, path }: &Part,
        wanted: &str,
        actual: &TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        quote! {
            __matching.refuse(#runtime::Part(#index, #path), #wanted, __Peek(#actual).shown())
        }
    }
}

fn compared(expected: &TokenStream, part: &Part, actual: &TokenStream, span: Span) -> TokenStream {
    let Part { index, path } = part;
    let actual = relocated(actual, span);
    quote_spanned! {at(span)=>
        __Compared(#expected, #actual).__expect(__matching, #index, #path)
    }
}
