//! Marks the assumptions of a `#[shared]` function, which skip its tests instead of returning.

use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprMacro, Item, Macro, Stmt, StmtMacro};

use crate::runtime::Runtime;
use crate::syntax::tokens::last_name;

pub fn mark(runtime: &Runtime, body: &mut Block) {
    Assumptions(runtime).visit_block_mut(body);
}

struct Assumptions<'r>(&'r Runtime);

fn is_assumption(call: &Macro) -> bool {
    ["assume", "assume_that", "assume_ok"].contains(&last_name(&call.path).as_str())
}

/// An assumption in a closure, an `async` block or an inner function returns only from that.
impl VisitMut for Assumptions<'_> {
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Macro(StmtMacro { attrs, mac, semi_token }) if is_assumption(mac) => {
                let runtime = self.0;
                let marked =
                    quote!(#(#attrs)* { use #runtime::InSharedFunction as _; #mac #semi_token });
                *statement = Stmt::Expr(Expr::Verbatim(marked), None);
            }
            _ => visit_mut::visit_stmt_mut(self, statement),
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Macro(ExprMacro { attrs, mac }) if is_assumption(mac) => {
                let runtime = self.0;
                *expr = Expr::Verbatim(
                    quote!(#(#attrs)* ({ use #runtime::InSharedFunction as _; #mac })),
                );
            }
            Expr::Closure(_) | Expr::Async(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }
}
