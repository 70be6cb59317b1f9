//! How a method takes `self`.

use syn::{Lifetime, ReceiverKind, Signature, Type};

use crate::syntax::types::{bare, name_of, path_of, type_arguments};

pub enum Receiver {
    None,
    Value,
    Ref(Borrow),
    Pinned(Borrow),
    /// `Box<Self>`, `Arc<Self>`, `&Rc<Self>` and the like.
    Pointer(Box<Type>),
}

#[derive(Clone, Default)]
pub struct Borrow {
    /// `None` if it is elided.
    pub lifetime: Option<Lifetime>,
    pub is_mutable: bool,
}

impl Borrow {
    fn new(lifetime: Option<&Lifetime>, is_mutable: bool) -> Self {
        Borrow { lifetime: lifetime.filter(|named| named.ident != "_").cloned(), is_mutable }
    }

    fn of_self(ty: &Type) -> Option<Self> {
        let Type::Reference(reference) = bare(ty) else { return None };
        (name_of(&reference.elem) == "Self")
            .then(|| Borrow::new(reference.lifetime.as_ref(), reference.mutability.is_some()))
    }
}

impl Receiver {
    pub fn of(signature: &Signature) -> Self {
        match signature.receiver().map(|receiver| &receiver.kind) {
            None => Receiver::None,
            Some(ReceiverKind::Reference(_, lifetime, mutable)) => {
                Receiver::Ref(Borrow::new(lifetime.as_ref(), mutable.is_some()))
            }
            Some(ReceiverKind::Typed(_, ty)) if name_of(ty) != "Self" => {
                let pinned = path_of(ty)
                    .filter(|_| name_of(ty) == "Pin")
                    .and_then(|path| Borrow::of_self(type_arguments(path).first()?));
                (Borrow::of_self(ty).map(Receiver::Ref))
                    .or(pinned.map(Receiver::Pinned))
                    .unwrap_or_else(|| Receiver::Pointer(ty.clone()))
            }
            Some(_) => Receiver::Value,
        }
    }

    /// If it borrows `self`, also through a pointer.
    pub fn borrow(&self) -> Option<Borrow> {
        match self {
            Receiver::Ref(borrow) | Receiver::Pinned(borrow) => Some(borrow.clone()),
            Receiver::Pointer(ty) => match bare(ty) {
                Type::Reference(reference) => Some(Borrow::new(reference.lifetime.as_ref(), false)),
                _ => None,
            },
            Receiver::None | Receiver::Value => None,
        }
    }
}
