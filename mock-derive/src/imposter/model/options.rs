//! The arguments of the attribute.

use proc_macro2::Ident;
use syn::{Expr, Generics, Path, TraitBound, Type, Visibility};

use crate::runtime::Runtime;
use crate::syntax::bounds::Bounds;
use crate::syntax::tokens::last_name;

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
    /// Each is the word, for errors to point at.
    pub continued: Option<Ident>,
    pub double: Option<Ident>,
    pub as_dyn: Vec<Path>,
    pub serde: bool,
    pub declared: Option<Declared>,
    pub migrated: Option<Migrated>,
    /// The methods that were `async fn` before an attribute such as `#[async_trait]` rewrote them.
    pub written_async: Vec<Ident>,
}

impl Options {
    pub fn is_migrated(&self) -> bool {
        self.migrated.is_some()
    }

    pub fn by_hand(&self) -> &[Ident] {
        self.migrated.as_ref().map_or(&[], |migrated| &migrated.by_hand)
    }

    /// The one of `bounds` that `as_dyn` names. Only a sized type can become a `dyn`.
    pub fn object_bound<'b>(&self, bounds: &'b Bounds) -> Option<&'b TraitBound> {
        let named = self.as_dyn.iter().find_map(|path| bounds.find(&[&last_name(path)]));
        named.filter(|_| bounds.is_sized())
    }

    pub fn serializes(&self, bounds: &Bounds) -> bool {
        self.serde && bounds.has("Serialize")
    }

    pub fn deserializes(&self, bounds: &Bounds) -> bool {
        let is_for_any_input = |bound: &TraitBound| bound.lifetimes.is_some();
        self.serde
            && (bounds.has("DeserializeOwned")
                || bounds.find(&["Deserialize"]).is_some_and(is_for_any_input))
    }
}

/// The option that gives a mock mockall's rules.
#[derive(Clone, Default)]
pub struct Migrated {
    /// The traits and functions that the user implements for the mock, as mockall let them.
    pub by_hand: Vec<Ident>,
}

/// What `declare_mock!` says of a block that it has written, and that has no real type.
#[derive(Clone)]
pub struct Declared {
    pub visibility: Visibility,
    /// The traits and functions of its other blocks.
    pub restated: Vec<Ident>,
    /// The traits of its `#[derive(..)]`.
    pub derived: Vec<Ident>,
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
