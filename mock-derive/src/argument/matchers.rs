//! Rewrites the calls of matchers in an argument, where a function's signature cannot do the work.
//!
//! A `_` becomes `anything()`, and a pattern such as `Some(_)` becomes a matcher. Any other change to
//! an input goes through the runtime's `Callee`, which leaves a user's own function alone.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, Expr, Item, Macro};

use super::constructed::{adapt_value, by_fields, is_constructed};
use super::hints::{
    borrows_variable, is_and_or, is_combinator, is_list_of_matchers, looks_like_matcher,
    looks_like_text, looks_like_text_matcher,
};
use super::parse::{has_hole, is_rest};
use super::patterns;
use crate::runtime::Runtime;
use crate::syntax::expressions::{
    Arguments, bare_expr, calls, is_string_literal, is_variable, macro_arguments,
};
use crate::syntax::tokens::{at, last_name, local};

/// The most inputs that any of this crate's matchers takes.
const MOST_INPUTS: usize = 2;

pub(super) struct Adapter<'a> {
    pub runtime: &'a Runtime,
    /// Whether the matcher has to outlive the variables that it borrows.
    pub copies: bool,
    /// Gets the declaration of each `Callee`.
    pub statements: &'a mut Vec<TokenStream>,
}

/// Says what a matcher is applied to. A `not`, an `and` or an `or` passes that on to its inputs.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    /// The matcher gets what a call throws, so text means the error's message.
    Thrown,
    /// The matcher gets the copy of an argument that `verify!` checks, whose address says nothing.
    Recorded,
    Other,
}

/// Says who gets an input, and so how that input is adapted.
enum Taker {
    /// The input goes to a macro such as `all_of!`, or to a matcher that a pattern has become.
    List,
    /// The input goes to a function or a method, for which the `Callee` of this name stands.
    Callee(Ident),
}

/// Says what a matcher makes of its inputs.
#[derive(Clone, Copy, PartialEq)]
enum Input {
    /// The matcher takes a value or a matcher.
    Either,
    /// The matcher takes only another matcher, as `is_a` does.
    Matcher,
    /// The matcher keeps the address that it is given, as `same_instance` does.
    Pointer,
    /// The matcher makes its own copy, as `contains` does.
    Text,
}

impl Input {
    fn of(call: &Expr) -> Self {
        match call {
            _ if calls(call, &["is_a", "caused_by"]) => Input::Matcher,
            _ if calls(call, &["same_instance"]) => Input::Pointer,
            _ if looks_like_text_matcher(call) => Input::Text,
            _ => Input::Either,
        }
    }
}

impl Adapter<'_> {
    /// Adapts a value or a matcher, and each field of it if it is a struct or a variant.
    pub fn value(&mut self, value: &mut Expr, subject: Subject) {
        let subject = if is_constructed(value) { Subject::Other } else { subject };
        adapt_value(value, |part| self.expression(part, subject));
    }

    fn expression(&mut self, expr: &mut Expr, subject: Subject) {
        let is_text = subject == Subject::Thrown && looks_like_text(expr);
        let is_foreign = calls(expr, &["from_predicate"]);
        let is_matcher = looks_like_matcher(expr);
        let of_inputs = if is_combinator(expr) { subject } else { Subject::Other };
        match expr {
            Expr::Closure(_) => return,
            Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
                return self.expression(expr, subject);
            }
            Expr::Macro(call) if is_list_of_matchers(&call.mac) => {
                self.list(&mut call.mac, of_inputs)
            }
            Expr::Macro(call) if last_name(&call.mac.path) == "pattern" => {
                if let Some(matcher) = patterns::as_matcher(self.runtime, &call.mac.tokens) {
                    *expr = Expr::Verbatim(matcher);
                }
            }
            Expr::Call(call) if is_matcher && call.args.len() <= MOST_INPUTS => {
                self.call(expr, subject);
            }
            Expr::MethodCall(_) if is_matcher => self.call(expr, subject),
            // The receiver may be a matcher of the user's, which has `and` and `or` too.
            Expr::MethodCall(call) if is_and_or(call) => {
                self.expression(&mut call.receiver, of_inputs);
                self.unknown_inputs(&mut call.args, of_inputs);
            }
            Expr::Call(call) => self.unknown_inputs(&mut call.args, of_inputs),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
        if is_text || is_foreign {
            let span = at(expr.span());
            let runtime = Runtime::at(span);
            *expr = Expr::Verbatim(match is_text {
                true => quote_spanned!(span=> #runtime::MaybeText(#expr).__of_thrown()),
                false => quote_spanned!(span=> #runtime::Foreign(#expr).__settled()),
            });
        }
    }

    /// Adapts the inputs of `expr`, which is written like a call of a matcher or of its `and` or `or`.
    fn call(&mut self, expr: &mut Expr, subject: Subject) {
        if let Some(matcher) = self.equality_with_pattern(expr) {
            *expr = Expr::Verbatim(matcher);
            return;
        }
        let kind = Input::of(expr);
        let passes_subject_on = is_combinator(expr) || kind == Input::Pointer;
        let subject = if passes_subject_on { subject } else { Subject::Other };
        let is_method = matches!(expr, Expr::MethodCall(_));
        let (target, inputs) = match expr {
            Expr::Call(call) => (&mut *call.func, &mut call.args),
            Expr::MethodCall(call) => (&mut *call.receiver, &mut call.args),
            _ => return,
        };
        self.expression(target, subject);

        // The slot is taken now, since a matcher among the inputs declares a `Callee` too.
        let slot = self.statements.len();
        self.statements.push(TokenStream::new());
        let mut callee = local("callee", slot);
        callee.set_span(at(target.span()));
        let taker = Taker::Callee(callee.clone());
        let mut uses_callee = false;
        for input in inputs {
            uses_callee |= self.input(input, &taker, kind, subject);
        }
        if uses_callee {
            let runtime = self.runtime;
            self.statements[slot] = quote!(let #callee = #runtime::Callee::UNKNOWN;);
            let learn = match is_method {
                true => quote_spanned!(callee.span()=> #callee.receiver(#target)),
                false => quote_spanned!(callee.span()=> (#callee.function(&#target))),
            };
            *target = Expr::Verbatim(learn);
        }
    }

    /// Adapts one input, and says whether it now depends on the `taker`.
    fn input(&mut self, input: &mut Expr, taker: &Taker, kind: Input, subject: Subject) -> bool {
        let span = input.span();
        let adapted = if has_hole(input) {
            *input = Expr::Verbatim(self.pattern(input));
            None
        } else if subject == Subject::Thrown && is_string_literal(input) {
            Some(match taker {
                Taker::List => containing(self.runtime, input),
                Taker::Callee(callee) => quote!(#callee.__in_message(#input)),
            })
        } else {
            self.plain_input(input, taker, kind, subject)
        };
        let adapted = match (kind, taker) {
            (Input::Matcher, Taker::Callee(callee)) => {
                let value = adapted.unwrap_or_else(|| input.to_token_stream());
                Some(quote_spanned!(at(span)=> #callee.__as_matcher(#value)))
            }
            _ => adapted,
        };
        adapted.map(|adapted| *input = Expr::Verbatim(adapted)).is_some()
    }

    /// Returns what takes the place of an input that is no pattern, if anything does.
    fn plain_input(
        &mut self,
        input: &mut Expr,
        taker: &Taker,
        kind: Input,
        subject: Subject,
    ) -> Option<TokenStream> {
        let span = at(input.span());
        let is_borrowed = |expr: &Expr| is_variable(expr) || borrows_variable(expr);
        let written = input.clone();
        self.value(input, subject);
        let constructed = by_fields(self.runtime, &written, "owned", &*input);
        match (kind, taker, &*input) {
            (Input::Text, ..) => None,
            (Input::Pointer, Taker::Callee(callee), _) => Some(match subject {
                Subject::Recorded => {
                    quote_spanned!(span=> #callee.__pointer_to(#input).__counted_pointer())
                }
                _ => quote_spanned!(span=> #callee.__pointer_to(#input).__pointer()),
            }),
            (_, Taker::Callee(callee), _) if constructed.is_some() => {
                Some(quote_spanned!(span=> #callee.__by_fields(#constructed).__comparable()))
            }
            _ if constructed.is_some() => Some(quote_spanned!(span=> #constructed.__comparable())),
            _ if !self.copies => None,
            // The items of an array must keep to one type, so all of them are copied.
            (.., Expr::Array(array)) if array.elems.iter().any(is_borrowed) => {
                let items = array.elems.iter().map(|item| copied(item, taker));
                Some(quote_spanned!(span=> [#(#items),*]))
            }
            _ => is_borrowed(input).then(|| copied(input, taker)),
        }
    }

    /// Adapts the inputs of a user's function, which may take matchers. A `_` has no other meaning there.
    fn unknown_inputs(&mut self, inputs: &mut Arguments, subject: Subject) {
        for input in inputs {
            if matches!(bare_expr(input), Expr::Infer(_)) {
                *input = Expr::Verbatim(self.pattern(input));
            } else if subject == Subject::Thrown && is_string_literal(input) {
                *input = Expr::Verbatim(containing(self.runtime, input));
            } else {
                self.expression(input, subject);
            }
        }
    }

    /// Adapts an input that is certain to be taken by one of this crate's matchers.
    pub fn item(&mut self, item: &mut Expr, subject: Subject) {
        if is_rest(item) {
            let message = "inside a matcher, write a `_` for each part that `..` stands for";
            *item = Expr::Verbatim(Error::new_spanned(&*item, message).into_compile_error());
            return;
        }
        self.input(item, &Taker::List, Input::Either, subject);
    }

    fn list(&mut self, call: &mut Macro, subject: Subject) {
        let Some(mut items) = macro_arguments(call) else { return };
        items.iter_mut().for_each(|item| self.item(item, subject));
        call.tokens = items.into_token_stream();
    }
}

/// Copies what `input` borrows, and what that in turn borrows if it is an `Option` or a `Vec`.
fn copied(input: &Expr, taker: &Taker) -> TokenStream {
    let keep = match taker {
        Taker::List => quote!(__Keep),
        Taker::Callee(callee) => quote!(#callee.__copied),
    };
    quote_spanned!(at(input.span())=> #keep(#keep(#input).__keep()).__keep_inside())
}

/// Writes the matcher that a string literal stands for in `assert_thrown!`.
pub(super) fn containing(runtime: &Runtime, text: &Expr) -> TokenStream {
    let root = &runtime.root;
    quote!(#root::matchers::message(#root::matchers::contains(#text)))
}

impl VisitMut for Adapter<'_> {
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.expression(expr, Subject::Other);
    }
}
