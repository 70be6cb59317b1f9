//! The mock as a whole: its parameters, its parts, and what `Self` stands for in it.

use proc_macro2::Ident;
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, Generics, LifetimeParam, Path, PathSegment, Type, WherePredicate};

use super::{Kind, Method, Options, Part, Receiver, Source};
use crate::syntax::bounds::Bounds;
use crate::syntax::lifetimes::lifetimes;
use crate::syntax::signatures::param_name;
use crate::syntax::tokens::{last_name, mentions, replace_words};
use crate::syntax::types::{arguments, name_of, named_type, referent, replace_types, ty};

/// Stands for the mock's type until all of its parameters are known.
pub const THIS_MOCK: &str = "__ThisMock";

pub fn this_mock() -> Type {
    named_type(&format_ident!("{THIS_MOCK}"))
}

/// Whether a mock has this supertrait by its name and identity.
fn comes_free(path: &Path) -> bool {
    const FOR_VALUES: [&str; 7] = ["Copy", "Debug", "Display", "Clone", "Default", "Error", "Any"];
    const FOR_KEYS: [&str; 5] = ["PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
    FOR_VALUES.iter().chain(&FOR_KEYS).any(|name| last_name(path) == *name)
}

pub struct Mock {
    pub options: Options,
    pub source: Source,
    /// Without bounds.
    pub params: Vec<MockParam>,
    /// The trait's lifetime parameters, which the mock does not have.
    pub lifetimes: Vec<LifetimeParam>,
    /// What the parameters must satisfy for the mock to implement the trait.
    pub predicates: Vec<WherePredicate>,
    pub associated: Vec<Associated>,
    pub parts: Vec<ResolvedPart>,
    pub methods: Vec<Method>,
}

pub struct MockParam {
    pub declaration: GenericParam,
    pub name: Ident,
    pub is_sized: bool,
    /// Set if it stands for an associated type.
    pub associated: Option<Ident>,
    /// It stands for an `impl Trait` result.
    pub is_result: bool,
}

/// An associated type of the trait or of one that it extends.
#[derive(Clone)]
pub struct Associated {
    pub name: Ident,
    pub generics: Generics,
    pub value: Type,
    pub is_fixed: bool,
}

pub struct ResolvedPart {
    pub part: Part,
    /// The extended trait's mock, with its arguments.
    pub mock: Type,
}

impl Mock {
    /// Those of the trait, and of the traits that it extends.
    pub fn supertraits(&self) -> Bounds {
        let inherited = self.parts.iter().flat_map(|part| &part.part.description.item.supertraits);
        Bounds::of(self.source.supertraits.0.iter().chain(inherited))
    }

    /// The supertraits that neither come free nor are mocked, which the user must implement.
    pub fn supertraits_by_hand(&self) -> Vec<&syn::TraitBound> {
        let mut left = self.source.supertraits.substantial();
        left.retain(|bound| {
            !comes_free(&bound.path)
                && !self.parts.iter().any(|part| part.part.is_written_as(&bound.path))
        });
        left
    }

    /// A `Copy` mock cannot tell its last copy from the others, so its impostor is leaked.
    pub fn is_copy(&self) -> bool {
        self.supertraits().has("Copy")
    }

    pub fn is_destructor(&self) -> bool {
        self.source.trait_path().is_some_and(|path| last_name(path) == "Drop")
    }

    pub fn records(&self) -> bool {
        self.options.record.is_some()
    }

    /// Whether an expectation without an answer compiles for a result that has no default.
    pub fn may_lack_answers(&self) -> bool {
        self.records() || self.options.is_migrated()
    }

    /// Whether the mock may have an inherent function of this name beside the mocked ones.
    pub fn is_free(&self, name: &str) -> bool {
        !self.source.restates(name)
    }

    /// What `Self` is. The runtime knows a double with lifetimes by its `'static` form only.
    pub fn self_type(&self) -> Type {
        match self.source.addition() {
            Some(addition) if !lifetimes(&addition.mock).is_empty() => addition.mock.clone(),
            _ => this_mock(),
        }
    }

    pub fn is_named_in(&self, tokens: impl ToTokens) -> bool {
        let has_lifetimes = || name_of(&self.self_type()) != THIS_MOCK;
        mentions(tokens, |word| word == THIS_MOCK || self.source.mock == word && has_lifetimes())
    }

    /// The parameters of a block's trait that its mock does not have, as in `impl<T> From<T> for X`.
    pub fn is_unconstrained(&self, param: &MockParam) -> bool {
        let addition = self.source.addition();
        addition.is_some_and(|addition| !mentions(&addition.mock, |word| param.name == word))
    }

    /// Whether a name that the block does not declare is left for the compiler to find in the
    /// supertraits of a trait that is not seen here.
    pub fn inherits_unseen_types(&self) -> bool {
        matches!(self.source.kind, Kind::Trait { is_remote: true, .. })
            && self.source.supertraits.substantial().is_empty()
    }

    /// The pointer that a spy holds its real object in, so that it can serve such a receiver.
    pub fn real_holder(&self) -> &'static str {
        let pointers = self.methods.iter().filter_map(|method| match &method.receiver {
            Receiver::Pointer(ty) => Some(name_of(referent(ty).0)),
            _ => None,
        });
        let pointers: Vec<_> = pointers.collect();
        ["Arc", "Rc"]
            .into_iter()
            .find(|name| pointers.iter().any(|known| known == name))
            .unwrap_or("Box")
    }

    pub fn lifetime_names(&self) -> Vec<String> {
        self.lifetimes.iter().map(|param| param.lifetime.to_string()).collect()
    }

    pub fn associated(&self, name: &Ident) -> Option<&Associated> {
        self.associated.iter().find(|known| known.name == *name)
    }

    /// `written`, with each `Self` and associated type in it resolved.
    pub fn resolve_all(&self, written: &Type) -> Type {
        replace_types(written, |inner| self.resolve(inner))
    }

    /// What `Self`, `Self::Item` or `<Self as Trait>::Item` is for the mock.
    pub fn resolve(&self, written: &Type) -> Option<Type> {
        let Type::Path(path) = written else { return None };
        let after_self = match &path.qself {
            Some(owner) if name_of(&owner.ty) == "Self" => owner.position,
            None if path.path.segments.first()?.ident == "Self" => 1,
            _ => return None,
        };
        let mut segments = path.path.segments.iter().skip(after_self);
        let (this, Some(segment)) = (this_mock(), segments.next()) else {
            return Some(self.self_type());
        };
        let Some(known) = self.associated(&segment.ident) else {
            if self.inherits_unseen_types() && path.qself.is_none() {
                let params = self.params.iter().map(|param| &param.name);
                return Some(ty(quote!(<#this as __Inherited<#(#params),*>>::#segment)));
            }
            let ([owner], None) = (&self.supertraits_by_hand()[..], &path.qself) else {
                return None;
            };
            return Some(ty(quote!(<#this as #owner>::#segment)));
        };
        let value = known.applied_to(segment);
        let value = ty(quote!(#value #(:: #segments)*));
        let is_circular = mentions(&known.value, |word| word == "Self");
        Some(if is_circular { value } else { self.resolve_all(&value) })
    }
}

impl Associated {
    /// The value, with the arguments of `Name<..>` in place of its own parameters.
    fn applied_to(&self, segment: &PathSegment) -> impl ToTokens {
        let names = self.generics.params.iter().map(|param| match param {
            GenericParam::Lifetime(param) => param.lifetime.to_string(),
            other => param_name(other).map(ToString::to_string).unwrap_or_default(),
        });
        let written = Path::from(segment.clone());
        let given: Vec<_> = names.zip(arguments(&written)).collect();
        replace_words(&self.value, |word| {
            given.iter().find(|(name, _)| name == word).map(|(_, given)| given.to_token_stream())
        })
    }
}
