//! Warns of an async answer that assigns to a variable which it has captured.
//!
//! An answer that can be given more than once is cloned for each call, so that its futures can overlap.
//! The next call then starts from the old value. A macro can only warn by using a deprecated item.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprClosure, Item};

use crate::syntax::expressions::{bare_expr, is_variable};

pub fn warnings(closure: &ExprClosure) -> TokenStream {
    let mut search = Search { is_in_future: closure.asyncness.is_some(), ..Search::default() };
    search.visit_expr_closure_mut(&mut closure.clone());
    search.assigned.iter().map(warning).collect()
}

fn warning(variable: &Ident) -> TokenStream {
    let note = format!(
        "each call of an async answer gets its own copy of `{variable}`, so this change is lost; \
         share it through an `Arc<Mutex<..>>` or an `Arc` of an atomic, or use a closure that is not async; \
         if each call is to start afresh, write `let mut {variable} = {variable};` first"
    );
    // The use has the user's own span, since a lint is silent on a span of a macro's.
    let name = quote_spanned!(variable.span()=> assignment_in_async_answer);
    quote!({
        #[deprecated(note = #note)]
        fn #name() {}
        #name();
    })
}

#[derive(Default)]
struct Search {
    /// Whether the code at hand runs in a future, which has its own copy of what it captures.
    is_in_future: bool,
    /// The variables of the closure's own that are in scope.
    bound: Vec<Ident>,
    assigned: Vec<Ident>,
}

/// The variable that `place` is, or is a field or an item of. A place behind `*` may be shared.
fn variable_of(place: &Expr) -> Option<&Ident> {
    match bare_expr(place) {
        Expr::Path(path) if is_variable(place) => path.path.get_ident(),
        Expr::Field(field) => variable_of(&field.base),
        Expr::Index(index) => variable_of(&index.expr),
        _ => None,
    }
}

fn assigns(operator: &BinOp) -> bool {
    matches!(
        operator,
        BinOp::AddAssign(_)
            | BinOp::SubAssign(_)
            | BinOp::MulAssign(_)
            | BinOp::DivAssign(_)
            | BinOp::RemAssign(_)
            | BinOp::BitXorAssign(_)
            | BinOp::BitAndAssign(_)
            | BinOp::BitOrAssign(_)
            | BinOp::ShlAssign(_)
            | BinOp::ShrAssign(_)
    )
}

impl Search {
    fn note_assignment(&mut self, place: &Expr) {
        if let Expr::Tuple(places) = bare_expr(place) {
            return places.elems.iter().for_each(|place| self.note_assignment(place));
        }
        let is_new = |name: &&Ident| !self.bound.contains(name) && !self.assigned.contains(name);
        let captured = variable_of(place).filter(is_new).filter(|_| self.is_in_future);
        self.assigned.extend(captured.cloned());
    }
}

impl VisitMut for Search {
    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        self.bound.push(pattern.ident.clone());
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_block_mut(&mut self, block: &mut syn::Block) {
        let outside = self.bound.len();
        visit_mut::visit_block_mut(self, block);
        self.bound.truncate(outside);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let was_in_future = self.is_in_future;
        match &*expr {
            Expr::Assign(assignment) => self.note_assignment(&assignment.left),
            Expr::Binary(binary) if assigns(&binary.op) => self.note_assignment(&binary.left),
            Expr::Async(future) => self.is_in_future |= future.capture.is_some(),
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
        self.is_in_future = was_in_future;
    }
}

#[cfg(test)]
mod tests {
    use syn::{ExprClosure, parse_quote};

    fn is_warned_of(closure: ExprClosure) -> bool {
        !super::warnings(&closure).is_empty()
    }

    #[test]
    fn an_assignment_to_a_captured_variable_in_a_future_is_lost() {
        assert!(is_warned_of(parse_quote!(async move || count += 1)));
        assert!(is_warned_of(parse_quote!(async move |id| state.seen[0] = id)));
        assert!(is_warned_of(parse_quote!(async move || (a, b) = (b, a + b))));
        assert!(is_warned_of(parse_quote!(move || async move { count += 1 })));
        assert!(is_warned_of(parse_quote!(async move || {
            {
                let count = 0;
            }
            count += 1
        })));
    }

    #[test]
    fn other_assignments_are_not() {
        assert!(!is_warned_of(parse_quote!(async move |mut id| id += 1)));
        assert!(!is_warned_of(parse_quote!(async move || {
            let mut sum = 0;
            sum += 1
        })));
        assert!(!is_warned_of(parse_quote!(async move || *count.lock().await += 1)));
        assert!(!is_warned_of(parse_quote!(move || {
            count += 1;
            async move { count }
        })));
    }
}
