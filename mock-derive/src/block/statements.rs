//! Walking a block's statements, and replacing each line by its code.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Error, Expr, Item, Macro, Result, Stmt};

use super::chain::Chain;
use super::half_typed;
use super::mistakes::{Suspect, combined, missing_count};
use super::model::Tense;
use super::parse;
use crate::runtime::Runtime;
use crate::source::source;
use crate::spelling::nearest;
use crate::syntax::tokens::last_name;

pub const ORDERS: [&str; 2] = ["in_order", "in_any_order"];

/// Gives statements that expect `__block` to be in scope.
pub fn expand(runtime: &Runtime, tense: Tense, body: TokenStream) -> Result<TokenStream> {
    // A line that breaks off after a dot is a syntax error, and gets a better one once it is mended.
    walk(runtime, tense, body.clone())
        .map_err(|error| walk(runtime, tense, half_typed::mend(body)).err().unwrap_or(error))
}

fn walk(runtime: &Runtime, tense: Tense, body: TokenStream) -> Result<TokenStream> {
    let imported = runtime.imported();
    let mut walk = Walk {
        runtime: &imported,
        tense,
        errors: Vec::new(),
        impostors: Vec::new(),
        receivers: Vec::new(),
        suspects: Vec::new(),
        may_not_run: false,
    };
    let statements = walk.statements(body);

    let confirmed =
        walk.suspects.into_iter().filter(|suspect| suspect.is_confirmed(&walk.impostors));
    walk.errors.extend(confirmed.map(|suspect| suspect.error));
    // Such a call would be made, not expected, and could pass unnoticed.
    for receiver in &walk.receivers {
        if walk.impostors.contains(&source(receiver)) {
            walk.errors.push(missing_count(receiver));
        }
    }
    if let Some(errors) = combined(walk.errors) {
        return Err(errors);
    }
    Ok(quote! {
        use #runtime::fallbacks::*;
        let __order = #runtime::Order::NONE;
        #statements;
    })
}

struct Walk<'r> {
    runtime: &'r Runtime,
    tense: Tense,
    errors: Vec<Error>,
    impostors: Vec<String>,
    /// The receivers of the method calls that stand as ordinary statements.
    receivers: Vec<Expr>,
    suspects: Vec<Suspect>,
    /// Inside a closure or an `async` block.
    may_not_run: bool,
}

impl Walk<'_> {
    fn statements(&mut self, body: TokenStream) -> TokenStream {
        let mut statements = Block::parse_within.parse2(body).unwrap_or_else(|error| {
            self.errors.push(error);
            Vec::new()
        });
        for statement in &mut statements {
            self.visit_stmt_mut(statement);
        }
        quote!(#(#statements)*)
    }

    fn ordered(&mut self, attributes: &[Attribute], call: &Macro) -> Option<Expr> {
        let name = last_name(&call.path);
        let meant = nearest(&name, &ORDERS)?;
        if meant != name {
            self.errors.push(Error::new_spanned(
                &call.path,
                format!("unknown group `{name}!`; did you mean `{meant}!`?"),
            ));
        }
        let statements = self.statements(call.tokens.clone());
        let method = format_ident!("{meant}");
        Some(Expr::Verbatim(quote! {
            #(#attributes)*
            {
                let __order = __order.#method();
                #statements;
            }
        }))
    }

    fn line(&mut self, expr: &Expr) -> Result<Expr> {
        let chain = Chain::of(expr);
        if self.may_not_run {
            let message =
                "a line inside a closure or `async` block might never be stated; use a `for` loop";
            return Err(Error::new_spanned(chain.root, message));
        }
        let line = parse::line(&chain, self.tense)?;
        self.impostors.push(source(&line.impostor));
        let attributes = match expr {
            Expr::MethodCall(syn::ExprMethodCall { attrs, .. })
            | Expr::Call(syn::ExprCall { attrs, .. }) => attrs.as_slice(),
            _ => &[],
        };
        let code = super::expand::line(self.runtime, self.tense, &line);
        Ok(Expr::Verbatim(quote!(#(#attributes)* { #code })))
    }
}

impl VisitMut for Walk<'_> {
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Macro(call) => {
                if let Some(group) = self.ordered(&call.attrs, &call.mac) {
                    *statement = Stmt::Expr(group, Some(syn::token::Semi::default()));
                }
                return;
            }
            Stmt::Expr(expr, semicolon) => {
                let chain = Chain::of(expr);
                if !chain.is_line() && !chain.links.is_empty() {
                    match Suspect::of(&chain, semicolon.is_some()) {
                        Some(suspect) if suspect.is_evident => {
                            return self.errors.push(suspect.error);
                        }
                        suspect => self.suspects.extend(suspect),
                    }
                    if !self.may_not_run {
                        self.receivers.push(chain.root.clone());
                    }
                }
            }
            Stmt::Local(_) | Stmt::Item(_) => {}
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Field(field) if Chain::of(&field.base).is_line() => {
                let message = match source(&field.member).as_str() {
                    "" => "expected a call after this dot".to_owned(),
                    name => format!("expected a call, as in `{name}(..)`"),
                };
                self.errors.push(Error::new_spanned(&field.member, message));
            }
            Expr::Macro(call) => {
                if let Some(group) = self.ordered(&call.attrs, &call.mac) {
                    *expr = group;
                }
            }
            Expr::Closure(_) | Expr::Async(_) => {
                let outer = std::mem::replace(&mut self.may_not_run, true);
                visit_mut::visit_expr_mut(self, expr);
                self.may_not_run = outer;
            }
            _ if Chain::of(expr).is_line() => match self.line(expr) {
                Ok(code) => *expr = code,
                Err(error) => self.errors.push(error),
            },
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}
