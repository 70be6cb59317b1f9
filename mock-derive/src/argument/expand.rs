//! Writing the code that checks an argument.

use proc_macro2::TokenStream;
use syn::spanned::Spanned;
use syn::{Expr, ExprLit, Lit};

use super::matchers::{Adapter, apply_text_to_message};
use super::model::{Argument, Observed, Parts, Whole};
use crate::expressions::Visitor;
use crate::lists::Listing;
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::{is_variable, local, relocated};

/// How a check holds the values that the test wrote.
#[derive(Clone, Copy, PartialEq)]
pub enum Holding {
    /// It runs at once, so it borrows them.
    Borrowing,
    /// It runs within the statement, so it takes them as written.
    Moving,
    /// It outlives the scope, so it copies what they borrow.
    Copying,
    /// It may also run on other threads.
    Sharing,
}

impl Holding {
    fn copies(self) -> bool {
        matches!(self, Holding::Copying | Holding::Sharing)
    }
}

/// Writes `bool` expressions that report to `__inquiry`, and the statements that must come first.
pub struct Checks<'r> {
    runtime: &'r Runtime,
    holding: Holding,
    pub setup: TokenStream,
    /// The values that are not spelt out in the source: that source, and their variable.
    pub variables: Vec<(String, proc_macro2::Ident)>,
    values: usize,
}

impl<'r> Checks<'r> {
    pub fn new(runtime: &'r Runtime, holding: Holding) -> Self {
        Checks { runtime, holding, setup: TokenStream::new(), variables: Vec::new(), values: 0 }
    }

    /// Checks the `index`th argument, to which `actual` is a reference.
    pub fn check(
        &mut self,
        argument: &Argument,
        index: usize,
        actual: &TokenStream,
    ) -> TokenStream {
        self.part(argument, (index, ""), actual)
    }

    /// Like [`check`](Self::check) for what a call throws, where text matchers see its message.
    pub fn check_thrown(&mut self, argument: Argument, actual: &TokenStream) -> TokenStream {
        let runtime = self.runtime;
        let argument = match argument {
            Argument::Value(mut expr)
                if super::is_known_matcher(&expr)
                    || matches!(expr, Expr::Lit(ExprLit { lit: Lit::Str(_), .. })) =>
            {
                self.adapt(&mut expr);
                apply_text_to_message(&mut expr, runtime);
                Argument::Value(Expr::Verbatim(glue!(#expr)))
            }
            Argument::Value(expr) => {
                let runtime = Runtime::at(expr.span());
                Argument::Value(Expr::Verbatim(
                    glue!(at expr.span() => #runtime::text_or_typed(#expr)),
                ))
            }
            other => other,
        };
        self.check(&argument, 0, actual)
    }

    fn part(
        &mut self,
        argument: &Argument,
        (index, path): (usize, &str),
        actual: &TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        let part = glue!(#runtime::Part(#index, #path));
        let refuse = |wanted: String| glue!(__inquiry.refuse(#part, #wanted, #runtime::Peek(#actual).shown()));
        let expect = |expected: TokenStream, span| {
            let actual = relocated(actual, span);
            let runtime = Runtime::at(span);
            glue!(at span => #runtime::Compared(#expected, #actual).__expect(__inquiry, #index, #path))
        };
        match argument {
            Argument::Any => glue!(true),
            Argument::Value(expr) | Argument::Borrowed(expr) => {
                expect(self.hold(argument, expr), expr.span())
            }
            Argument::Untyped(expr) => {
                let value = self.hold(argument, expr);
                let check = expect(value.clone(), expr.span());
                glue!(at expr.span() => ({ #runtime::param_of(#actual).__types(#value); #check }))
            }
            Argument::Satisfies { function, description, closure } => {
                let check = expect(glue!(&__matcher), closure.span());
                glue!((match #function(&(#description)[..], #runtime::param_of(#actual).predicate(#closure)) { __matcher => #check }))
            }
            Argument::Predicate(closure) => {
                let refuse = refuse(format!("accepted by `{}`", source(closure)));
                glue!((!__inquiry.judges() || #runtime::holds_for(#actual, #closure) || #refuse))
            }
            Argument::Pattern(pattern) => {
                let refuse = refuse(format!("like `{}`", source(pattern)));
                glue!((!__inquiry.judges() || ::core::matches!(#actual, #pattern) || #refuse))
            }
            Argument::Parts(parts) => self.parts(parts, (index, path), actual, glue!(true)),
            Argument::Has(observed) => self.observed(observed, (index, path), actual),
        }
    }

    fn parts(
        &mut self,
        whole: &Parts,
        (index, path): (usize, &str),
        actual: &TokenStream,
        then: TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        let checks = whole.parts.iter().enumerate().list_of(|(at, (name, part))| {
            let binding = Parts::binding(at);
            let check = self.part(part, (index, &format!("{path}{name}")), &glue!(__peeled));
            glue!((match #runtime::Peel(#binding).__peel() { __peeled => #check }))
        });

        let (pattern, wanted) = (&whole.pattern, format!("like `{}`", whole.source));
        let (subject, matched) = match whole.kind {
            Whole::Plain => (actual.clone(), glue!(__whole)),
            Whole::Slice => (actual.clone(), glue!(&__whole[..])),
            Whole::Named => (glue!(#runtime::unboxed(#actual)), glue!(__whole)),
        };
        glue!((match #subject {
            __whole => match #matched {
                #pattern => #(#checks &&)* #then,
                _ => __inquiry.refuse(#runtime::Part(#index, #path), #wanted, #runtime::Peek(__whole).shown()),
            }
        }))
    }

    pub fn observed(
        &mut self,
        observed: &Observed,
        (index, path): (usize, &str),
        actual: &TokenStream,
    ) -> TokenStream {
        let runtime = self.runtime;
        let checks = observed.observers.iter().list_of(|(call, wanted)| {
            let check =
                self.part(wanted, (index, &format!("{path}.{}", source(call))), &glue!(__peeled));
            glue!((match #runtime::Peel(&__observed.#call).__peel() { __peeled => #check }))
        });

        let then = glue!(match __whole { __observed => #(#checks &&)* true });
        self.parts(&observed.fields, (index, path), actual, then)
    }

    fn adapt(&self, expr: &mut Expr) {
        Adapter { runtime: self.runtime, copies: self.holding.copies() }.visit_expr(expr);
    }

    /// Evaluates `written` once, ahead of the check, and returns a reference to the result.
    fn hold(&mut self, argument: &Argument, written: &Expr) -> TokenStream {
        let span = written.span();
        let (runtime, mut name) = (Runtime::at(span), local("value", self.values));
        name.set_span(name.span().located_at(span));
        self.values += 1;
        let mut expr = written.clone();
        self.adapt(&mut expr);

        let is_untyped = matches!(argument, Argument::Untyped(_));
        let is_scalar = matches!(&expr, Expr::Lit(literal) if !matches!(literal.lit, Lit::Str(_) | Lit::ByteStr(_) | Lit::CStr(_)));
        let value = match (self.holding, argument) {
            _ if is_untyped || is_scalar => glue!(#expr),
            (Holding::Borrowing, _) | (Holding::Moving, Argument::Borrowed(_)) => {
                self.setup.extend(glue!(at span => let #name = &(#expr); let #name = #runtime::Peel(#name).__peel();));
                return glue!(#name);
            }
            (Holding::Moving, _) => glue!(#expr),
            _ if matches!(&expr, Expr::Lit(ExprLit { lit: Lit::Str(_), .. })) => {
                self.setup.extend(glue!(at span => let #name = #runtime::kept_literal(#expr);));
                return glue!(#name);
            }
            (_, Argument::Borrowed(_)) => {
                glue!(at span => #runtime::ToOwned::to_owned(#runtime::Peel(&#expr).__peel()))
            }
            _ => glue!(at span => #runtime::Keep(#expr).__keep()),
        };
        let may_hold_borrows = is_variable(written) || matches!(written, Expr::MethodCall(_));
        let value = if self.holding.copies() && may_hold_borrows && !is_untyped {
            glue!(at span => #runtime::Keep(#value).__keep_inside())
        } else {
            value
        };
        let is_literal = matches!(expr, Expr::Lit(_));
        let value = if self.holding == Holding::Sharing && !is_literal {
            glue!(at span => #runtime::Shared(#value).0)
        } else {
            value
        };
        self.setup.extend(glue!(let #name = #value;));
        if !is_literal && !is_untyped {
            self.variables.push((source(written), name.clone()));
        }
        glue!(at span => &#name)
    }
}
