//! The mocked item: a trait, an `impl` block or a module, in one form.

use proc_macro2::Ident;
use syn::{
    Attribute, Block, Generics, ItemUse, Path, Signature, TraitItemConst, TraitItemType, Type,
    Visibility,
};

use super::FixedType;
use crate::syntax::bounds::Bounds;

pub struct Source {
    pub kind: Kind,
    pub name: Ident,
    pub mock: Ident,
    pub visibility: Visibility,
    /// The `cfg` and lint attributes, which generated items repeat.
    pub attributes: Vec<Attribute>,
    pub generics: Generics,
    pub supertraits: Bounds,
    pub types: Vec<TraitItemType>,
    pub fixed_types: Vec<FixedType>,
    pub consts: Vec<TraitItemConst>,
    pub functions: Vec<Function>,
    pub is_deprecated: bool,
    /// Set if it restates a std supertrait, and so is no name of the user's.
    pub helper: Option<HelperRole>,
}

pub enum Kind {
    /// `path` has its generic arguments. A trait that is only implemented here has a `real` type.
    Trait {
        path: Path,
        is_unsafe: bool,
        is_remote: bool,
        real: Option<Type>,
    },
    Inherent {
        real: Type,
    },
    Module {
        imports: Vec<ItemUse>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum HelperRole {
    /// It is the only helper for its std trait, so its methods' names identify them.
    Sole,
    /// As for `From<u8>` beside `From<u16>`.
    OneOfSeveral,
}

pub struct Function {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub signature: Signature,
    pub body: Option<Block>,
}

impl Source {
    pub fn trait_path(&self) -> Option<&Path> {
        match &self.kind {
            Kind::Trait { path, .. } => Some(path),
            _ => None,
        }
    }

    pub fn is_module(&self) -> bool {
        matches!(self.kind, Kind::Module { .. })
    }

    pub fn declares_type(&self, name: &Ident) -> bool {
        self.types.iter().any(|own| own.ident == *name)
    }
}
