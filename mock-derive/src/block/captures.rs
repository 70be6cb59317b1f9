//! Telling from its text that a closure captures nothing, so that calls may share it.

use proc_macro2::{TokenStream, TokenTree};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprClosure};

use crate::syntax::tokens::{is_capitalized, is_punct};

/// Whether it is not `move`, and names no variable but its own.
///
/// A variable that is called, or has a capital, is taken for an item. That is safe without `move`,
/// where an answer can capture only what a `'static` reference leads to.
pub fn captures_nothing(closure: &ExprClosure) -> bool {
    let mut names = Names::default();
    names.visit_expr_closure_mut(&mut closure.clone());
    closure.capture.is_none()
        && names.used.iter().all(|name| is_capitalized(name) || names.bound.contains(name))
}

#[derive(Default)]
struct Names {
    bound: Vec<String>,
    used: Vec<String>,
}

impl VisitMut for Names {
    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.bound.push(pattern.ident.to_string());
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Path(path) => self.used.extend(path.path.get_ident().map(ToString::to_string)),
            Expr::Call(call) if matches!(*call.func, Expr::Path(_)) => {
                call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
            }
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        self.visit_tokens(call.tokens.clone());
    }
}

impl Names {
    /// In a macro call, any word may be a variable unless it is a member, or part of a path or call.
    fn visit_tokens(&mut self, tokens: TokenStream) {
        let tokens = Vec::from_iter(tokens);
        for (at, token) in tokens.iter().enumerate() {
            let (before, after) = (&tokens[..at], &tokens[at + 1..]);
            match token {
                TokenTree::Group(group) => self.visit_tokens(group.stream()),
                TokenTree::Ident(word) if !is_member(before) && !is_called(after) => {
                    let name = syn::parse2::<syn::Ident>(token.clone().into());
                    self.used.extend(name.is_ok().then(|| word.to_string()));
                }
                _ => {}
            }
        }
    }
}

fn is_member(before: &[TokenTree]) -> bool {
    match before {
        [.., first, second] if is_punct(first, ':') && is_punct(second, ':') => true,
        [.., first, second] if is_punct(first, '.') && is_punct(second, '.') => false,
        [.., last] => is_punct(last, '.'),
        [] => false,
    }
}

fn is_called(after: &[TokenTree]) -> bool {
    match after {
        [TokenTree::Group(group), ..] => group.delimiter() == proc_macro2::Delimiter::Parenthesis,
        [first, second, ..] if is_punct(first, ':') => is_punct(second, ':'),
        [bang, TokenTree::Group(_), ..] => is_punct(bang, '!'),
        _ => false,
    }
}
