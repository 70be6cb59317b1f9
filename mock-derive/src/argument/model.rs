//! What a test wrote for one argument.

use proc_macro2::{Span, TokenStream};
use syn::{Expr, ExprClosure, Path};

use crate::syntax::tokens::{is_capitalized, local};

pub enum Argument {
    Any,
    /// A plain value, a matcher or a captor: the compiler finds out which.
    Value(Expr),
    /// An expression such as `"x".into()`, which has no type until it meets the parameter's.
    Untyped(Expr),
    /// `&variable`, without the `&`.
    Borrowed(Expr),
    Predicate(ExprClosure),
    /// `satisfies("..", closure)`, whose closure needs the parameter's type.
    Satisfies {
        function: Box<Expr>,
        description: Box<Expr>,
        closure: Box<Expr>,
    },
    /// `pattern!(..)`: the pattern and any guard.
    Pattern(TokenStream),
    Parts(Parts),
    Has(Observed),
}

/// A value that is taken apart by a pattern.
pub struct Parts {
    /// Binds each part to the name that [`Parts::binding`] gives.
    pub pattern: TokenStream,
    /// Each with its path, such as `.age`.
    pub parts: Vec<(String, Argument)>,
    pub kind: Whole,
    /// Whether it was taken apart only because a name in it is also a matcher's.
    pub may_be_plain: bool,
    pub source: String,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum Whole {
    /// A tuple, an `Option` or a `Result`, or anything at all.
    Plain,
    Slice,
    /// A struct or a variant of the user's, which may be behind a pointer.
    Named,
}

/// The input of `has!`.
pub struct Observed {
    pub path: Path,
    pub fields: Parts,
    /// Each method call without its receiver, and what its result is to match.
    pub observers: Vec<(TokenStream, Argument)>,
}

impl Observed {
    /// The type, unless a pattern tells the compiler that, and leaves its generic arguments open.
    pub fn unstated_type(&self) -> Option<&Path> {
        let owner = self.path.segments.iter().rev().nth(1);
        let is_variant = owner.is_some_and(|owner| is_capitalized(&owner.ident.to_string()));
        let has_pattern = !self.fields.parts.is_empty() || self.observers.is_empty();
        (!is_variant && !has_pattern).then_some(&self.path)
    }
}

impl Parts {
    pub fn binding(index: usize) -> proc_macro2::Ident {
        local("part", index)
    }
}

/// Says where a value stands in a call: in which argument, and in which part of it, such as `.age`.
#[derive(Clone, PartialEq)]
pub struct Part {
    pub(super) index: usize,
    pub(super) path: String,
}

impl Part {
    pub fn argument(index: usize) -> Self {
        Part { index, path: String::new() }
    }

    pub(super) fn inner(&self, step: &str) -> Self {
        Part { index: self.index, path: format!("{}{step}", self.path) }
    }
}
