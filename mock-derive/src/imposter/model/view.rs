//! How a line sees an argument or a result whose type the caller chooses.

use proc_macro2::Ident;
use syn::{Path, Type};

/// In a seen type, the lifetime of whatever the view borrows from the call.
pub const VIEW_LIFETIME: &str = "'__view";
/// In a seen closure whose future borrows from its inputs, the lifetime of those.
pub const CALL_LIFETIME: &str = "'__with";

/// The way from an argument to what a check and an answer get.
pub enum View {
    /// As it is, behind this many references.
    Plain { references: usize },
    /// As the reference that `AsRef` or `Borrow` gives.
    Referenced { through: Path, references: usize },
    /// As the reference that `AsMut` or `BorrowMut` gives, which only an answer can have.
    MutablyReferenced { through: Path, references: usize },
    /// As a `dyn` reference to what lies behind this many references.
    Object { is_mutable: bool, references: usize },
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
    /// From a reference to JSON.
    ToJson,
    /// From a reference to a copy of a range's bounds.
    ToRange,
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
        kind: ClosureKind,
    },
    /// To a boxed future that converts its output.
    Future(Box<Conversion>),
    /// Likewise, for the future of a closure, which may borrow from that closure's inputs.
    CallFuture {
        output: Box<Conversion>,
        is_send: bool,
    },
    /// To a boxed stream.
    Stream {
        is_send: bool,
    },

    /// From an opaque value back to the real one.
    Unstash(Ident),
    From,
    FromIterator,
    FromJson,
    Default,
    /// No safe code can make the value, so no answer has one.
    Unanswerable,

    /// Of a reference to the value.
    OfReference(Box<Conversion>),
    /// Of a reference to what lies behind this many pointers.
    OfReborrowed(usize, Box<Conversion>),
    /// Of what `as_ref` gives for an `Option` or a `Result`.
    OfAsRef(Box<Conversion>),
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

#[derive(Clone, Copy, PartialEq)]
pub enum ClosureKind {
    Plain,
    AsyncOnce,
    AsyncMut,
    Async,
}

impl Conversion {
    pub fn typed(self, ty: &Type) -> Self {
        Conversion::Typed { ty: Box::new(ty.clone()), conversion: Box::new(self) }
    }

    /// Whether a part of the result is JSON or is unanswerable, since the caller chooses its type.
    pub fn has_chosen_part(&self) -> bool {
        match self {
            Conversion::FromJson | Conversion::Unanswerable => true,
            Conversion::OfTuple(items) => items.iter().any(Conversion::has_chosen_part),
            Conversion::OfResult { ok, error } => ok.has_chosen_part() || error.has_chosen_part(),
            Conversion::OfItems(inner)
            | Conversion::OfBoxed(inner)
            | Conversion::OfSuccess(inner)
            | Conversion::Typed { conversion: inner, .. } => inner.has_chosen_part(),
            _ => false,
        }
    }

    /// Whether it uses a stash or anything else that lasts only for the call.
    pub fn borrows_from_call(&self) -> bool {
        match self {
            Conversion::Stash { .. } | Conversion::Unstash(_) | Conversion::FromJson => true,
            Conversion::Closure { inputs, output, .. } => {
                inputs.iter().any(Conversion::borrows_from_call) || output.borrows_from_call()
            }
            Conversion::OfTuple(items) => items.iter().any(Conversion::borrows_from_call),
            Conversion::OfResult { ok, error } => {
                ok.borrows_from_call() || error.borrows_from_call()
            }
            Conversion::Future(inner)
            | Conversion::CallFuture { output: inner, .. }
            | Conversion::OfReference(inner)
            | Conversion::OfItems(inner)
            | Conversion::OfSlice(inner)
            | Conversion::OfBoxed(inner)
            | Conversion::OfSuccess(inner)
            | Conversion::Typed { conversion: inner, .. } => inner.borrows_from_call(),
            _ => false,
        }
    }
}
