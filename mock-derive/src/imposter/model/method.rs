//! One mocked method, as a line sees it.

use proc_macro2::Ident;
use syn::{Attribute, Block, GenericParam, Signature, Type, Visibility, WherePredicate};

use super::{Conversion, Receiver, Timing, View};

pub struct Method {
    pub docs: Vec<String>,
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
    pub key_predicates: Vec<WherePredicate>,
    /// One for each type of the caller's choice whose values an answer may pass on.
    pub stashes: Vec<Ident>,
    pub uses_json: bool,
    /// The lifetime parameters of the method and of its trait.
    pub lifetimes: Vec<String>,
}

pub struct Param {
    pub name: String,
    /// The type that an answer gets.
    pub seen: Type,
    /// The type that a check gets a reference to.
    pub checked: Type,
    pub view: View,
}

pub struct Outcome {
    pub timing: Timing,
    /// What the method or its future gives, as an answer sees it.
    pub seen: Type,
    /// From that to the real type, if they differ.
    pub conversion: Option<Conversion>,
    pub opaque: Option<OpaqueResult>,
    /// The answer gets the mock itself, for `.returns_self()`.
    pub mentions_self: bool,
    /// Set if it borrows from `self`, so that the impostor can keep and lend an owned answer.
    pub lent: Option<Lent>,
}

#[derive(Clone, Copy)]
pub struct Lent {
    pub form: LentForm,
    /// It is inside an `Option` or `Result`.
    pub is_inside: bool,
}

/// Each is named as the runtime's marker for it is.
#[derive(Clone, Copy, Debug)]
pub enum LentForm {
    Reference,
    Object,
    Items,
}

/// An `impl Trait` in the result.
#[derive(Clone, Copy)]
pub struct OpaqueResult {
    pub boxing: Boxing,
    /// It is inside an `Option` or `Result`.
    pub is_inside: bool,
    pub merging: Merging,
}

/// How an answer's plain value becomes the type that stands for the result.
///
/// Each is named as the runtime's marker for it is.
#[derive(Clone, Copy, Debug)]
pub enum Boxing {
    Plain,
    Boxed,
    Pinned,
    Counted,
    Converted,
    Narrowed,
    Displayed,
    Iterated,
    Collected,
    Chosen,
}

/// How a body's or a real object's `impl Trait` gets the same type as an answer's.
#[derive(Clone, Copy, PartialEq)]
pub enum Merging {
    Either,
    Reboxed,
    /// As `Reboxed`, and the mock's signature says so, since a box may not have the trait.
    InSignature,
    Impossible,
}

impl Method {
    pub fn name(&self) -> &Ident {
        &self.written.ident
    }

    pub fn has_receiver(&self) -> bool {
        !matches!(self.receiver, Receiver::None)
    }
}

impl Outcome {
    /// Whether an answer's value is the method's result as it is.
    pub fn is_direct(&self) -> bool {
        self.conversion.is_none() && self.opaque.is_none()
    }
}
