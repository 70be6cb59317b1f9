//! Finds the closure that rstest's `#[timeout]` has made of a body, and has the runtime wrap it.
//!
//! rstest runs that closure on another thread, which would otherwise know nothing of the test.

use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprCall, Item};

use crate::runtime::Runtime;
use crate::syntax::tokens::last_name;

pub fn wrap_bodies(runtime: &Runtime, block: &mut Block) {
    Timeouts(runtime).visit_block_mut(block);
}

struct Timeouts<'r>(&'r Runtime);

impl VisitMut for Timeouts<'_> {
    /// A function inside the body is the user's, or has been wrapped by another of our attributes.
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_expr_call_mut(&mut self, call: &mut ExprCall) {
        visit_mut::visit_expr_call_mut(self, call);
        let runtime = self.0;
        let (Expr::Path(function), Some(body @ Expr::Closure(_))) =
            (&*call.func, call.args.first_mut())
        else {
            return;
        };
        *body = Expr::Verbatim(match last_name(&function.path).as_str() {
            "execute_with_timeout_sync" => quote!(#runtime::moved_body(#body)),
            "execute_with_timeout_async" => quote!(|| #runtime::awaited_body(#body)),
            _ => return,
        });
    }
}
