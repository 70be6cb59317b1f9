//! What a test wrote for one argument.

use proc_macro2::{Span, TokenStream};
use syn::{Expr, Path};

pub enum Argument {
    Any,
    /// A plain value, a matcher or a captor: the compiler finds out which.
    Value(Expr),
    /// An expression such as `"x".into()`, which has no type until it meets the parameter's.
    Untyped(Expr),
    /// `&variable`, without the `&`.
    Borrowed(Expr),
    Predicate(Expr),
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

impl Parts {
    pub fn binding(index: usize) -> proc_macro2::Ident {
        crate::syntax::local("part", index)
    }
}
