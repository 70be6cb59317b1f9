//! Recognising the ways in which a method can be async.

use syn::{GenericArgument, Signature, Type};

use crate::imposter::model::{Timing, output_type};
use crate::imposter::types::{
    Bounds, arguments, bare, binding, lifetime, name_of, path_of, type_arguments,
};
use crate::lists::Listing;

/// When a call is matched, and the type that the method or its future gives.
pub fn split_future(signature: &Signature) -> (Timing, Type) {
    let output = output_type(signature);
    if signature.asyncness.is_some() {
        return (Timing::Lazy { is_send: false, is_boxed: false }, output);
    }
    future(&output).unwrap_or((Timing::Now, output))
}

fn future(output: &Type) -> Option<(Timing, Type)> {
    let (bounds, is_boxed) = match (bare(output), name_of(output).as_str()) {
        (Type::ImplTrait(opaque), _) => (Bounds::of(&opaque.bounds), false),
        (_, "Pin") => {
            let boxed =
                type_arguments(path_of(output)?).pop().filter(|inner| name_of(inner) == "Box")?;
            let Type::TraitObject(object) = bare(type_arguments(path_of(boxed)?).pop()?) else {
                return None;
            };
            (Bounds::of(&object.bounds), true)
        }
        (_, name @ ("BoxFuture" | "LocalBoxFuture")) => {
            let [GenericArgument::Lifetime(lifetime), GenericArgument::Type(result)] =
                arguments(path_of(output)?).list()[..]
            else {
                return None;
            };
            return Some((
                Timing::Eager {
                    is_send: name == "BoxFuture",
                    is_boxed: true,
                    lifetime: lifetime.clone(),
                },
                result.clone(),
            ));
        }
        _ => return None,
    };
    let result = binding(
        &bounds.find(&["Future"]).filter(|_| bounds.substantial().len() == 1)?.path,
        "Output",
    )?
    .clone();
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
