//! Takes a statement apart into its calls, and lists the words that an expectation is made of.

use proc_macro2::Ident;
use syn::{Expr, ExprMethodCall};

use crate::syntax::expressions::bare_expr;

pub const COUNTS: [&str; 8] =
    ["one", "exactly", "at_least", "at_most", "between", "allowing", "ignoring", "never"];
pub const CLAUSES: [&str; 14] = [
    "returns",
    "answers",
    "panics",
    "pending",
    "returns_self",
    "calls_default",
    "returns_any",
    "returns_any_of",
    "with",
    "local",
    "keeps_answer",
    "in_sequence",
    "when",
    "then",
];

/// `root.a(..).b(..)`
pub struct Chain<'e> {
    pub root: &'e Expr,
    pub links: Vec<&'e ExprMethodCall>,
}

impl<'e> Chain<'e> {
    pub fn of(mut root: &'e Expr) -> Self {
        let mut links = Vec::new();
        while let Expr::MethodCall(link) = bare_expr(root) {
            links.insert(0, link);
            root = &link.receiver;
        }
        Chain { root: bare_expr(root), links }
    }

    pub fn function(&self) -> Option<(&'e Ident, Vec<&'e Expr>)> {
        let Expr::Call(call) = self.root else { return None };
        let Expr::Path(function) = bare_expr(&call.func) else { return None };
        Some((function.path.get_ident()?, call.args.iter().collect()))
    }

    pub fn is_line(&self) -> bool {
        self.function().is_some_and(|(name, _)| COUNTS.iter().any(|count| name == count))
    }

    /// Whether its count takes numbers, so that `.of(mock)` has to follow.
    pub fn is_numbered(&self) -> bool {
        self.function().is_some_and(|(name, _)| COUNTS[1..5].iter().any(|count| name == count))
    }
}
