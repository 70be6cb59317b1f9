//! How a line sees an argument or a result whose type the caller chooses.

use proc_macro2::Ident;
use syn::{Path, Type};

/// In a seen type, the lifetime of whatever the view borrows from the call.
pub const VIEW_LIFETIME: &str = "'__view";

/// The way from an argument to what a check and an answer get.
pub enum View {
    /// As it is, behind this many references.
    Plain { references: usize },
    /// As the reference that `AsRef` or `Borrow` gives.
    Referenced { through: Path, references: usize },
    /// As the reference that `AsMut` or `BorrowMut` gives, which only an answer can have.
    MutablyReferenced { through: Path, references: usize },
    /// As a `dyn` reference.
    Object { is_mutable: bool },
    /// As a value that is made ahead of the check, from a reference to the argument.
    Copied(Conversion),
    /// As a value that is made ahead of the check, and uses the argument up.
    Consumed {
        conversion: Conversion,
        /// The value has the argument's bounds, and so can be passed on in its place.
        can_replace: bool,
    },
    /// It is converted only for an answer. A check gets a `dyn` reference, or an opaque value.
    HandedOver { conversion: Conversion, is_checked: bool },
}

/// The way from one value to another: towards an answer, or from an answer to the caller.
#[derive(Clone)]
pub enum Conversion {
    Unchanged,

    /// To an opaque value that stands for nothing.
    Unseen,
    /// To the text of what lies behind a reference, and behind this many more.
    Text {
        references: usize,
    },
    /// From a reference to an owned copy of what this `AsRef` gives.
    OwnedCopy(Path),
    /// By this `Into`.
    Into(Path),
    /// To an opaque value that stands for the real one, which goes into a stash.
    Stash {
        stash: Ident,
        is_send: bool,
    },
    /// To a boxed closure that converts what it is given, and what it returns.
    Closure {
        inputs: Vec<Conversion>,
        output: Box<Conversion>,
    },
    /// To a boxed future that converts its output.
    Future(Box<Conversion>),

    /// From an opaque value back to the real one.
    Unstash(Ident),
    From,
    FromIterator,
    Default,
    /// No safe code can make the value, so no answer has one.
    Unanswerable,

    /// Of a reference to the value.
    OfReference(Box<Conversion>),
    /// Of each item, into a `Vec`.
    OfItems(Box<Conversion>),
    /// Of a reference to each item of a slice, into a `Vec`.
    OfSlice(Box<Conversion>),
    OfTuple(Vec<Conversion>),
    OfBoxed(Box<Conversion>),
    /// Of what an `Option`, a `Poll` or an `Ok` holds.
    OfSuccess(Box<Conversion>),
    OfResult {
        ok: Box<Conversion>,
        error: Box<Conversion>,
    },
    /// With its type stated, since no coercion reaches into a `map`.
    Typed {
        ty: Box<Type>,
        conversion: Box<Conversion>,
    },
}

impl Conversion {
    pub fn typed(self, ty: &Type) -> Self {
        Conversion::Typed { ty: Box::new(ty.clone()), conversion: Box::new(self) }
    }

    pub fn uses_stash(&self) -> bool {
        match self {
            Conversion::Stash { .. } | Conversion::Unstash(_) => true,
            Conversion::Closure { inputs, output } => {
                inputs.iter().any(Conversion::uses_stash) || output.uses_stash()
            }
            Conversion::OfTuple(items) => items.iter().any(Conversion::uses_stash),
            Conversion::OfResult { ok, error } => ok.uses_stash() || error.uses_stash(),
            Conversion::Future(inner)
            | Conversion::OfReference(inner)
            | Conversion::OfItems(inner)
            | Conversion::OfSlice(inner)
            | Conversion::OfBoxed(inner)
            | Conversion::OfSuccess(inner)
            | Conversion::Typed { conversion: inner, .. } => inner.uses_stash(),
            _ => false,
        }
    }
}
