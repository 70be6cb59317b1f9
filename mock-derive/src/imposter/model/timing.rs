//! The ways in which a method can be async, and when each has its call matched.

use syn::{GenericArgument, Lifetime, Signature, Type};

use crate::syntax::bounds::Bounds;
use crate::syntax::lifetimes::lifetime;
use crate::syntax::signatures::output_type;
use crate::syntax::types::{arguments, bare, binding, name_of, path_of, type_arguments};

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

impl Timing {
    /// With the type that the method or its future gives.
    pub fn of(signature: &Signature) -> (Timing, Type) {
        let output = output_type(signature);
        if signature.asyncness.is_some() {
            return (Timing::Lazy { is_send: false, is_boxed: false }, output);
        }
        future(&output).unwrap_or((Timing::Now, output))
    }

    /// mockall counts a call when it is made, unless the method was written as an `async fn`.
    pub fn counted_when_called(self) -> Timing {
        match self {
            Timing::Lazy { is_send, is_boxed } => {
                let lasts = if is_boxed { "'async_trait" } else { "'_" };
                Timing::Eager { is_send, is_boxed, lifetime: lifetime(lasts) }
            }
            other => other,
        }
    }

    pub fn is_now(&self) -> bool {
        matches!(self, Timing::Now)
    }

    pub fn is_lazy(&self) -> bool {
        matches!(self, Timing::Lazy { .. })
    }

    pub fn is_eager(&self) -> bool {
        matches!(self, Timing::Eager { .. })
    }

    /// Whether the arguments travel into a future that must be `Send`.
    pub fn sends_arguments(&self) -> bool {
        matches!(self, Timing::Lazy { is_send: true, .. })
    }
}

/// For a type that is a future: how it is timed, and what it gives.
pub fn future(output: &Type) -> Option<(Timing, Type)> {
    match (bare(output), name_of(output).as_str()) {
        (Type::ImplTrait(opaque), _) => with_bounds(&Bounds::of(&opaque.bounds), false),
        (_, "Pin") => {
            let boxed = type_arguments(path_of(output)?).pop().filter(|ty| name_of(ty) == "Box")?;
            match bare(type_arguments(path_of(boxed)?).pop()?) {
                Type::TraitObject(object) => with_bounds(&Bounds::of(&object.bounds), true),
                _ => None,
            }
        }
        (_, name @ ("BoxFuture" | "LocalBoxFuture")) => {
            let given: Vec<_> = arguments(path_of(output)?).cloned().collect();
            let [GenericArgument::Lifetime(lifetime), GenericArgument::Type(result)] =
                given.try_into().ok().map(|pair: [_; 2]| pair)?
            else {
                return None;
            };
            Some((Timing::Eager { is_send: name == "BoxFuture", is_boxed: true, lifetime }, result))
        }
        _ => None,
    }
}

fn with_bounds(bounds: &Bounds, is_boxed: bool) -> Option<(Timing, Type)> {
    let future = bounds.find(&["Future"]).filter(|_| bounds.substantial().len() == 1)?;
    let result = binding(&future.path, "Output")?.clone();
    let is_send = bounds.has("Send") || bounds.has("Sync");
    let timing = match bounds.lifetime() {
        Some(stated) if stated.ident == "async_trait" => Timing::Lazy { is_send, is_boxed },
        Some(lifetime) => Timing::Eager { is_send, is_boxed, lifetime },
        None if is_boxed || bounds.has("Sync") || bounds.has("Unpin") => {
            Timing::Eager { is_send, is_boxed, lifetime: lifetime("'static") }
        }
        None => Timing::Lazy { is_send, is_boxed },
    };
    Some((timing, result))
}
