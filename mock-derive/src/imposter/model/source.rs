//! The mocked item: a trait, an `impl` block or a module, in one form.

use proc_macro2::{Ident, Span};
use syn::{
    Attribute, Block, Generics, ItemUse, Path, Signature, TraitItemConst, TraitItemType, Type,
    Visibility,
};

use super::{FixedType, Options};
use crate::syntax::bounds::Bounds;
use crate::syntax::tokens::{at, derived_name};

pub struct Source {
    pub kind: Kind,
    pub name: Ident,
    pub mock: Ident,
    /// The place of the word `trait`, `impl` or `mod`.
    pub keyword: Span,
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
    pub role: Role,
    /// The std traits and the functions that take lines, and that the mock must not have by itself.
    pub restated: Vec<String>,
}

/// What an item makes of a mock.
pub enum Role {
    Whole,
    /// The struct of a double, with the real one's lifetimes and parameters, and no methods.
    Shell,
    /// Methods for a struct that is made elsewhere.
    Addition(Box<Addition>),
}

pub struct Addition {
    /// With the block's own lifetimes and parameters.
    pub mock: Type,
    pub recorder: Path,
    /// For the methods that another block may also have, what their slot is named after.
    pub slot: Option<Path>,
    /// `None` for the first block of a double, which makes the spy.
    pub further: Option<Further>,
}

pub struct Further {
    pub spy: Option<Type>,
}

/// What the first `impl` block of a type tells the further ones.
pub struct Outline {
    /// `record`, `tape`, `double` and `migrated`.
    pub options: Options,
    /// Its parameters, and those that the mock has besides.
    pub generics: Generics,
    pub real: Type,
    pub is_inherent: bool,
    /// The functions and std traits that the mock has by itself.
    pub built_in: Vec<Ident>,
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

#[derive(Clone)]
pub struct Function {
    /// The texts of its doc comments.
    pub docs: Vec<String>,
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

    /// The type that the mocked `impl` block is for.
    pub fn real(&self) -> Option<&Type> {
        match &self.kind {
            Kind::Trait { real, .. } => real.as_ref(),
            Kind::Inherent { real } => Some(real),
            Kind::Module { .. } => None,
        }
    }

    pub fn addition(&self) -> Option<&Addition> {
        match &self.role {
            Role::Addition(addition) => Some(addition),
            Role::Whole | Role::Shell => None,
        }
    }

    pub fn further(&self) -> Option<&Further> {
        self.addition()?.further.as_ref()
    }

    pub fn restates(&self, name: &str) -> bool {
        self.restated.iter().any(|restated| restated == name)
    }

    /// The name of a generated item. It has the place of the keyword, since an editor would show
    /// the item for any name of the user's whose place it had.
    pub fn generated_name(&self, prefix: &str, name: &Ident, suffix: &str) -> Ident {
        let mut name = derived_name(prefix, name, suffix);
        name.set_span(at(self.keyword));
        name
    }

    /// The name of the struct through which a line finds a method.
    pub fn recorder(&self) -> Ident {
        self.generated_name("LineOn", &self.mock, "")
    }

    pub fn is_module(&self) -> bool {
        matches!(self.kind, Kind::Module { .. })
    }

    pub fn declares_type(&self, name: &Ident) -> bool {
        self.types.iter().any(|own| own.ident == *name)
    }
}
