//! A suite, as written.

use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::{Attribute, Expr, Item, ItemFn, ItemMod, ItemUse, PatType, Path, Type};

use crate::runtime::Runtime;

#[derive(Default)]
pub struct Options {
    pub runtime: Runtime,
    pub parameters: Vec<Parameter>,
    pub rules: Vec<Expr>,
    pub listeners: Vec<Expr>,
    /// Then the names that they would have given are not missed.
    pub is_unreadable: bool,
}

/// `engine: Engine = [..]`
pub struct Parameter {
    pub name: Ident,
    pub ty: Type,
    pub values: Vec<Labelled>,
}

pub struct Labelled {
    pub label: Ident,
    pub value: Expr,
}

pub struct Suite {
    pub options: Options,
    pub root: Module,
    /// Once it is resolved, each comes after those that it needs.
    pub shared: Vec<Shared>,
    pub tests: Vec<Test>,
}

/// The suite's own module, or one inside it that has tests.
pub struct Module {
    /// Without its items.
    pub shell: ItemMod,
    pub categories: Vec<Ident>,
    /// Those that a module of the macro's own has to repeat.
    pub imports: Vec<ItemUse>,
    pub members: Vec<Member>,
}

pub enum Member {
    /// By its place among the suite's tests.
    Test(usize),
    Module(Module),
    Other(Item),
}

pub struct Shared {
    pub name: Ident,
    pub gates: Vec<Attribute>,
    /// Without the `Result` around it, if its function returns one.
    pub ty: Type,
    pub can_fail: bool,
    pub needs: Vec<Need>,
}

pub struct Test {
    /// Without the parameters and attributes that are the suite's business.
    pub function: ItemFn,
    pub categories: Vec<Ident>,
    /// From the suite's module to the test's, as the user wrote them.
    pub written_modules: Vec<Ident>,
    /// The same, with those of categories.
    pub modules: Vec<Ident>,
    /// Its own `cfg`s, and those of its modules.
    pub gates: Vec<Attribute>,
    pub needs: Vec<Need>,
    pub prerequisites: Vec<Prerequisite>,
    pub is_prerequisite: bool,
    /// Set if its attributes are known to make one test of it, and no module of cases.
    pub is_one_test: bool,
}

/// A parameter that asks for a shared value.
pub struct Need {
    pub name: Ident,
    pub declaration: PatType,
    pub is_exclusive: bool,
    /// Whether the suite has such a value, and the parameter is fit to take it.
    pub is_served: bool,
}

pub struct Prerequisite {
    pub written: Path,
    /// Once it is resolved: the places of the tests of that name, of which `cfg` leaves one.
    pub tests: Vec<usize>,
}

impl Test {
    pub fn name(&self) -> &Ident {
        &self.function.sig.ident
    }

    /// As the harness shows it, from the suite's module on.
    pub fn path(&self) -> String {
        let segments = self.modules.iter().chain([self.name()]).map(ToString::to_string);
        segments.collect::<Vec<_>>().join("::")
    }
}

impl Need {
    pub fn text(&self) -> String {
        self.name.unraw().to_string()
    }
}
