//! Evaluating what a test wrote for an argument, once and ahead of the check.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Lit};

use super::matchers::{Adapter, Subject};
use super::model::Argument;
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::expressions::{is_string_literal, is_variable};
use crate::syntax::tokens::{at, local};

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

/// A value that is not spelt out in the source, so that reports have to show it.
pub struct Variable {
    pub source: String,
    pub name: Ident,
}

/// The values of one check.
pub struct Held<'r> {
    runtime: &'r Runtime,
    holding: Holding,
    /// One for each value. They come before the check.
    pub statements: Vec<TokenStream>,
    pub variables: Vec<Variable>,
}

impl<'r> Held<'r> {
    pub fn new(runtime: &'r Runtime, holding: Holding) -> Self {
        Held { runtime, holding, statements: Vec::new(), variables: Vec::new() }
    }

    fn copies(&self) -> bool {
        matches!(self.holding, Holding::Copying | Holding::Sharing)
    }

    /// Rewrites the matchers in `expr`, and the fields of a struct or a variant.
    pub fn adapt(&mut self, expr: &mut Expr, subject: Subject) {
        let runtime = self.runtime;
        let copies = self.copies();
        Adapter { runtime, copies, statements: &mut self.statements }.value(expr, subject);
    }

    /// Returns a reference to the value of `written`, which is the expression of `argument`.
    pub fn hold(&mut self, argument: &Argument, written: &Expr, subject: Subject) -> TokenStream {
        let span = written.span();
        let runtime = Runtime::at(span);
        let mut name = local("value", self.statements.len());
        name.set_span(at(span));
        let mut expr = written.clone();
        self.adapt(&mut expr, subject);

        let is_untyped = matches!(argument, Argument::Untyped(_));
        let mut value = match (self.holding, argument) {
            _ if is_untyped || is_scalar(&expr) => quote!(#expr),
            (Holding::Borrowing, _) | (Holding::Moving, Argument::Borrowed(_)) => {
                self.statements.push(quote_spanned! {at(span)=>
                    let #name = &(#expr);
                    let #name = #runtime::Peel(#name).__peel();
                });
                return quote!(#name);
            }
            (Holding::Moving, _) => quote!(#expr),
            _ if is_string_literal(&expr) => {
                let kept = quote_spanned!(at(span)=> let #name = #runtime::kept_literal(#expr););
                self.statements.push(kept);
                return quote!(#name);
            }
            (_, Argument::Borrowed(_)) => {
                quote_spanned!(at(span)=> #runtime::ToOwned::to_owned(#runtime::Peel(&#expr).__peel()))
            }
            _ => quote_spanned!(at(span)=> __Keep(#expr).__keep()),
        };
        let may_hold_borrows = is_variable(written) || matches!(written, Expr::MethodCall(_));
        if self.copies() && may_hold_borrows && !is_untyped {
            value = quote_spanned!(at(span)=> __Keep(#value).__keep_inside());
        }
        let is_literal = matches!(expr, Expr::Lit(_));
        if self.holding == Holding::Sharing && !is_literal {
            value = quote_spanned!(at(span)=> __Shared(#value).0);
        }
        self.statements.push(quote!(let #name = #value;));
        if !is_literal && !is_untyped {
            self.variables.push(Variable { source: source(written), name: name.clone() });
        }
        quote_spanned!(at(span)=> &#name)
    }
}

fn is_scalar(expr: &Expr) -> bool {
    let Expr::Lit(literal) = expr else { return false };
    !matches!(literal.lit, Lit::Str(_) | Lit::ByteStr(_) | Lit::CStr(_))
}
