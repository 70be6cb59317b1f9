//! Walking through expressions. syn compiles its walk anew for each visitor, so all share this one.

use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Macro, Stmt};

/// Each method goes deeper, if it is to, by [`enter_expr`] or [`enter_statement`].
pub trait Visitor {
    fn visit_expr(&mut self, expr: &mut Expr);
    fn visit_statement(&mut self, statement: &mut Stmt);
    fn visit_macro(&mut self, _: &mut Macro) {}
}

pub fn enter_expr(visitor: &mut dyn Visitor, expr: &mut Expr) {
    visit_mut::visit_expr_mut(&mut Shared(visitor), expr);
}

pub fn enter_statement(visitor: &mut dyn Visitor, statement: &mut Stmt) {
    visit_mut::visit_stmt_mut(&mut Shared(visitor), statement);
}

/// Stays out of types, patterns and items.
struct Shared<'v>(&'v mut dyn Visitor);

impl VisitMut for Shared<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.0.visit_expr(expr);
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        self.0.visit_statement(statement);
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        self.0.visit_macro(call);
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
    fn visit_path_mut(&mut self, _: &mut syn::Path) {}
    fn visit_pat_mut(&mut self, _: &mut syn::Pat) {}
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}
    fn visit_bound_lifetimes_mut(&mut self, _: &mut syn::BoundLifetimes) {}
    fn visit_angle_bracketed_generic_arguments_mut(
        &mut self,
        _: &mut syn::AngleBracketedGenericArguments,
    ) {
    }
}
