//! The arguments of the attribute.

use proc_macro2::Ident;
use syn::{Expr, Generics, Path, Type};

use crate::runtime::Runtime;

#[derive(Clone, Default)]
pub struct Options {
    pub runtime: Runtime,
    pub name: Option<Ident>,
    pub types: Vec<FixedType>,
    pub consts: Vec<FixedConst>,
    pub extends: Vec<Extended>,
    pub remote: Option<Path>,
    /// The word `record` or `tape`, for errors to point at.
    pub record: Option<Ident>,
    pub tape: bool,
}

#[derive(Clone)]
pub struct FixedType {
    pub name: Ident,
    pub generics: Generics,
    pub value: Type,
}

#[derive(Clone)]
pub struct FixedConst {
    pub name: Ident,
    pub ty: Type,
    pub value: Expr,
}

/// `Load`, or `Load = FakeLoad` if its mock was renamed.
#[derive(Clone)]
pub struct Extended {
    pub path: Path,
    pub mock: Option<Path>,
}
