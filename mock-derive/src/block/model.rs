//! A line, as written.

use proc_macro2::{Ident, Span};
use syn::{AngleBracketedGenericArguments, Expr, ExprClosure, Path};

use crate::argument::Argument;
use crate::syntax::tokens::local;

#[derive(Clone, Copy, PartialEq)]
pub enum Tense {
    /// `expectations!`
    Future,
    /// `verify!`
    Past,
}

pub struct Line {
    pub count: Count,
    pub impostor: Expr,
    /// The `Door` of `one(m as Door)`.
    pub facet: Option<Path>,
    /// `None` for `ignoring(m);` and `never(m);`.
    pub call: Option<Call>,
    /// The count and the call, for reports.
    pub source: String,
    pub span: Span,
}

pub enum Count {
    One,
    Any,
    Never,
    /// `exactly`, `at_least`, `at_most` or `between`, with its maximum if that is a literal.
    Numbered {
        name: Ident,
        numbers: Vec<Expr>,
        max: Option<usize>,
    },
}

pub struct Call {
    pub method: Ident,
    pub turbofish: Option<AngleBracketedGenericArguments>,
    pub parentheses: Span,
    pub arguments: Vec<(Argument, Span)>,
    pub answers: Vec<(Answer, Span)>,
    pub predicates: Vec<Expr>,
    /// `.in_sequence`, `.when` and `.then`, each with its argument.
    pub constraints: Vec<(Ident, Expr)>,
    pub is_local: bool,
    /// The last answer is treated as one that repeats, whatever the count is.
    pub keeps_answer: bool,
}

pub enum Answer {
    Returns(Expr),
    Closure(ExprClosure),
    /// `.answers(..)` with a function or a variable.
    Function(Expr),
    Panics(Expr),
    Pending,
    ReturnsSelf,
    CallsDefault,
    ReturnsAny,
    ReturnsAnyOf(Expr),
}

impl Call {
    /// What an answer calls the arguments.
    pub fn argument_names(&self) -> Vec<Ident> {
        (0..self.arguments.len()).map(|index| local("argument", index)).collect()
    }
}

impl Count {
    pub fn max(&self) -> Option<usize> {
        match self {
            Count::One => Some(1),
            Count::Never => Some(0),
            Count::Any => None,
            Count::Numbered { max, .. } => *max,
        }
    }
}
