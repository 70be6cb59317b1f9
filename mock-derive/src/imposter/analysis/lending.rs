//! Which results an impostor can serve from a value that it keeps.

use syn::{Lifetime, Type};

use crate::imposter::model::{Lent, LentForm, Receiver};
use crate::syntax::bounds::Bounds;
use crate::syntax::types::{bare, binding, name_of, path_of, success_type, type_arguments};

/// A box has these itself, so `&Box<dyn Any>` is a `&dyn Any` as it stands.
const HELD_BY_A_BOX: [&str; 3] = ["Any", "Debug", "Display"];
const ITERATORS: [&str; 3] = ["Iterator", "DoubleEndedIterator", "ExactSizeIterator"];

/// `result` has its `impl Trait`s made concrete.
pub fn lent(result: &Type, receiver: &Receiver) -> Option<Lent> {
    let own = receiver.borrow()?.lifetime;
    let inside = success_type(result);
    let form = form(inside.unwrap_or(result), own.as_ref())?;
    Some(Lent { form, is_inside: inside.is_some() })
}

fn form(result: &Type, own: Option<&Lifetime>) -> Option<LentForm> {
    if let Some(target) = borrowed_from_self(result, own) {
        let is_object =
            object_bounds(target).is_some_and(|bounds| bounds.find(&HELD_BY_A_BOX).is_none());
        return Some(if is_object { LentForm::Object } else { LentForm::Reference });
    }
    let boxed = type_arguments(path_of(result)?).pop().filter(|_| name_of(result) == "Box")?;
    let bounds = object_bounds(boxed)?;
    let item = binding(&bounds.find(&ITERATORS)?.path, "Item")?;
    let parts = match bare(item) {
        Type::Tuple(pair) => pair.elems.iter().collect(),
        other => vec![other],
    };
    parts.iter().any(|part| borrowed_from_self(part, own).is_some()).then_some(LentForm::Items)
}

fn borrowed_from_self<'t>(ty: &'t Type, own: Option<&Lifetime>) -> Option<&'t Type> {
    let Type::Reference(reference) = bare(ty) else { return None };
    let is_own = |stated: &Lifetime| stated.ident == "_" || Some(stated) == own;
    (reference.mutability.is_none() && reference.lifetime.as_ref().is_none_or(is_own))
        .then_some(&reference.elem)
}

fn object_bounds(ty: &Type) -> Option<Bounds> {
    match bare(ty) {
        Type::TraitObject(object) => Some(Bounds::of(&object.bounds)),
        _ => None,
    }
}
