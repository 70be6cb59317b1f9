//! Everything that expansion needs to know.

use proc_macro2::{Ident, TokenStream};
use syn::{Attribute, Block, GenericParam, Lifetime, Signature, Type, Visibility};

use super::extends::Part;
use super::options::Options;
use super::parse::Source;
use super::types::Bounds;
use crate::runtime::Runtime;

pub struct Model<'o> {
    pub options: &'o Options,
    /// For code beside the mock's impls, where the runtime is imported.
    pub runtime: Runtime,
    pub source: Source,
    /// The mock's parameters, without bounds.
    pub params: Vec<MockParam>,
    /// The trait's lifetime parameters, which the mock does not have.
    pub lifetimes: Vec<syn::LifetimeParam>,
    /// What the parameters must satisfy for the mock to implement the trait.
    pub predicates: Vec<TokenStream>,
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
    pub generics: syn::Generics,
    pub value: Type,
    pub is_fixed: bool,
}

pub struct ResolvedPart {
    pub part: Part,
    /// The extended trait's mock, with its arguments.
    pub mock: TokenStream,
}

pub struct Method {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    /// As the user wrote it.
    pub written: Signature,
    /// With the mock's own types for `Self` and its associated types.
    pub resolved: Signature,
    pub body: Option<Block>,
    pub receiver: Receiver,
    pub params: Vec<Param>,
    pub outcome: Outcome,
    /// The type and const parameters that key its lines, with what the recorder requires of them.
    pub keys: Vec<GenericParam>,
    pub key_predicates: Vec<TokenStream>,
    pub stashes: Vec<Ident>,
    /// The lifetime parameters of the method and of its trait.
    pub lifetimes: Vec<String>,
    pub closures: Closures,
}

#[derive(Clone)]
pub enum Receiver {
    None,
    Value,
    Ref {
        lifetime: Option<Lifetime>,
        is_mutable: bool,
    },
    Pinned {
        lifetime: Option<Lifetime>,
        is_mutable: bool,
    },
    /// `Box<Self>`, `Arc<Self>`, `&Rc<Self>` and the like.
    Pointer(Box<Type>),
}

pub struct Param {
    pub name: String,
    /// The type that an answer gets.
    pub seen: Type,
    /// The type that a check gets a reference to.
    pub checked: Type,
    pub view: View,
}

/// How an argument becomes what a line sees. Each conversion is an expression of `__value`.
pub enum View {
    /// As it is, behind this many references.
    Plain(usize),
    /// Through a reference to the argument, made by `check` and by `answer`.
    Borrowed { check: TokenStream, answer: TokenStream, is_mutable: bool },
    /// As a value made ahead of the check, from a reference to the argument.
    Copied(TokenStream),
    /// As a value made ahead of the check, which uses the argument up.
    Consumed { conversion: TokenStream, can_replace: bool },
    /// The check gets `check` of a reference; the argument is converted only for an answer.
    Deferred { check: TokenStream, answer: TokenStream },
}

pub struct Outcome {
    pub timing: Timing,
    /// What the method or its future gives, as an answer sees it.
    pub seen: Type,
    /// From that to the real type, if they differ.
    pub conversion: Option<TokenStream>,
    pub opaque: Option<Opaque>,
    /// The answer gets the mock itself, for `.returns_self()`.
    pub mentions_self: bool,
}

/// An `impl Trait` in the result.
#[derive(Clone)]
pub struct Opaque {
    /// The name of the runtime's marker for how a value is boxed.
    pub boxing: Ident,
    /// It is inside an `Option` or `Result`.
    pub is_inside: bool,
    pub merging: Merging,
}

/// How a body's or a real object's `impl Trait` gets the same type as an answer's.
#[derive(Clone, Copy, PartialEq)]
pub enum Merging {
    Either,
    Reboxed,
    Impossible,
}

#[derive(Clone)]
pub enum Timing {
    Now,
    /// The call is matched when its future is first polled.
    Lazy {
        is_send: bool,
        is_boxed: bool,
    },
    /// The future may not hold the arguments, so the call is matched at once.
    Eager {
        is_send: bool,
        is_boxed: bool,
        lifetime: Lifetime,
    },
}

/// The pieces of a method's `dyn Fn` types.
#[derive(Default)]
pub struct Closures {
    /// `for<..>`
    pub binder: TokenStream,
    pub checked: Vec<TokenStream>,
    /// `(receiver, shape, arguments..) -> result`
    pub answer: TokenStream,
}

impl Model<'_> {
    /// Those of the trait, and of the traits that it extends.
    pub fn supertraits(&self) -> Bounds {
        let mut all = self.source.supertraits.clone();
        for part in &self.parts {
            all.0.append(&mut Bounds::of(&part.part.description.item.supertraits).0);
        }
        all
    }

    /// A `Copy` mock cannot tell its last copy from the others, so its impostor is leaked.
    pub fn is_copy(&self) -> bool {
        self.supertraits().has("Copy")
    }

    pub fn records(&self) -> bool {
        self.options.record.is_some()
    }
}

impl Method {
    pub fn name(&self) -> &Ident {
        &self.written.ident
    }

    pub fn has_receiver(&self) -> bool {
        !matches!(self.receiver, Receiver::None)
    }
}

impl Receiver {
    pub fn of(signature: &Signature) -> Self {
        use super::types::{bare, name_of, path_of, type_arguments};

        let borrowed = |ty: &Type| match bare(ty) {
            Type::Reference(reference) if name_of(&reference.elem) == "Self" => {
                Some((reference.lifetime.clone(), reference.mutability.is_some()))
            }
            _ => None,
        };
        match signature.receiver().map(|receiver| &receiver.kind) {
            None => Receiver::None,
            Some(syn::ReceiverKind::Reference(_, lifetime, mutable)) => {
                Receiver::Ref { lifetime: lifetime.clone(), is_mutable: mutable.is_some() }
            }
            Some(syn::ReceiverKind::Typed(_, ty)) if name_of(ty) != "Self" => {
                let pinned = path_of(ty)
                    .filter(|_| name_of(ty) == "Pin")
                    .and_then(|path| borrowed(type_arguments(path).first()?));
                match (borrowed(ty), pinned) {
                    (Some((lifetime, is_mutable)), _) => Receiver::Ref { lifetime, is_mutable },
                    (_, Some((lifetime, is_mutable))) => Receiver::Pinned { lifetime, is_mutable },
                    _ => Receiver::Pointer(ty.clone()),
                }
            }
            Some(_) => Receiver::Value,
        }
    }

    /// If it borrows `self`: the lifetime where that is named, and whether the borrow is mutable.
    pub fn borrow(&self) -> Option<(Option<&Lifetime>, bool)> {
        match self {
            Receiver::Ref { lifetime, is_mutable } | Receiver::Pinned { lifetime, is_mutable } => {
                Some((lifetime.as_ref(), *is_mutable))
            }
            Receiver::Pointer(ty) => match super::types::bare(ty) {
                Type::Reference(reference) => Some((reference.lifetime.as_ref(), false)),
                _ => None,
            },
            Receiver::None | Receiver::Value => None,
        }
        .map(|(lifetime, is_mutable)| {
            (lifetime.filter(|lifetime| lifetime.ident != "_"), is_mutable)
        })
    }
}

/// The types of a signature's parameters, without the receiver.
pub fn input_types(signature: &Signature) -> impl Iterator<Item = &Type> {
    signature.inputs.iter().filter_map(|input| {
        if let syn::FnArg::Typed(typed) = input { Some(&*typed.ty) } else { None }
    })
}

pub fn output_type(signature: &Signature) -> Type {
    match &signature.output {
        syn::ReturnType::Type(_, ty) => (**ty).clone(),
        syn::ReturnType::Default => super::types::ty(glue!(())),
    }
}
