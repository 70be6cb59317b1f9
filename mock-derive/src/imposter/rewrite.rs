//! Walking through types. syn compiles its walk anew for each visitor, so all share this one.

use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, ParenthesizedGenericArguments, Path, Type};

/// Offers each type, outermost first, to a rewriter. It stays out of expressions and patterns.
pub struct Rewrite<'r>(pub &'r mut dyn Rewriter);

pub enum Next {
    Enter,
    Skip,
}

pub trait Rewriter {
    fn ty(&mut self, _: &mut Type) -> Next {
        Next::Enter
    }

    /// The `(A) -> R` of an `Fn` bound.
    fn signature(&mut self, _: &mut ParenthesizedGenericArguments) -> Next {
        Next::Enter
    }

    fn path(&mut self, _: &mut Path) {}

    fn lifetime(&mut self, _: &mut Lifetime) {}
}

/// A closure gives a type's replacement, or `None` to enter it.
impl<F: FnMut(&Type) -> Option<Type>> Rewriter for F {
    fn ty(&mut self, ty: &mut Type) -> Next {
        let Some(replacement) = self(ty) else { return Next::Enter };
        *ty = replacement;
        Next::Skip
    }
}

impl VisitMut for Rewrite<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Next::Enter = self.0.ty(ty) {
            visit_mut::visit_type_mut(self, ty);
        }
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        signature: &mut ParenthesizedGenericArguments,
    ) {
        if let Next::Enter = self.0.signature(signature) {
            visit_mut::visit_parenthesized_generic_arguments_mut(self, signature);
        }
    }

    fn visit_path_mut(&mut self, path: &mut Path) {
        self.0.path(path);
        visit_mut::visit_path_mut(self, path);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        self.0.lifetime(lifetime);
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
    fn visit_pat_mut(&mut self, _: &mut syn::Pat) {}
    fn visit_attribute_mut(&mut self, _: &mut syn::Attribute) {}
}
