//! Getting a method's receiver out of what `when` was given.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Lifetime, Type, TypeParamBound};

use super::subject::Subject;
use crate::imposter::expand::signatures::repeated;
use crate::imposter::model::{Borrow, Method, Receiver};
use crate::syntax::signatures::input_types;
use crate::syntax::tokens::mentions;
use crate::syntax::types::{bare, referent};

pub struct ReceiverCode {
    pub value: TokenStream,
    /// Each followed by a comma.
    pub predicates: TokenStream,
    /// It is borrowed only for the call.
    pub is_reborrowed: bool,
}

impl ReceiverCode {
    pub fn of(subject: &Subject<'_>, method: &Method) -> Self {
        let (runtime, implementor) = (&subject.mock.options.runtime, &subject.implementor);
        let taken = |held: TokenStream, more: TokenStream| ReceiverCode {
            value: quote!(self.__take()),
            predicates: quote!(Self: #runtime::Subject<Held = #held>, #more),
            is_reborrowed: false,
        };
        let reborrowed = |is_mutable: bool| {
            let (value, predicates) = if is_mutable {
                (quote!(self.__implementor_mut()), quote!(Self: #runtime::SubjectMut,))
            } else {
                (quote!(self.__implementor()), TokenStream::new())
            };
            ReceiverCode { value, predicates, is_reborrowed: true }
        };
        match &method.receiver {
            Receiver::Value | Receiver::None => {
                taken(implementor.clone(), quote!(#implementor: ::core::marker::Sized,))
            }
            Receiver::Ref(Borrow { lifetime: Some(named), is_mutable })
                if is_tied(method, named) =>
            {
                let mutable = is_mutable.then(|| quote!(mut));
                taken(quote!(&#named #mutable #implementor), quote!(#implementor: #named,))
            }
            Receiver::Ref(borrow) => reborrowed(borrow.is_mutable),
            Receiver::Pinned(borrow) => {
                let ReceiverCode { value, predicates, is_reborrowed } =
                    reborrowed(borrow.is_mutable);
                ReceiverCode {
                    value: quote!(::core::pin::Pin::new(#value)),
                    predicates: quote!(#predicates for<'__any> #implementor: ::core::marker::Unpin,),
                    is_reborrowed,
                }
            }
            Receiver::Pointer(pointer) => {
                let (pointer, references) = referent(pointer);
                let ReceiverCode { value, predicates, .. } =
                    taken(subject.without_self(pointer), TokenStream::new());
                let borrows = repeated(quote!(&), references);
                ReceiverCode {
                    value: quote!(#borrows #value),
                    predicates,
                    is_reborrowed: references > 0,
                }
            }
        }
    }
}

/// Whether the receiver must be borrowed for all of its named lifetime, and not for less.
fn is_tied(method: &Method, named: &Lifetime) -> bool {
    let (generics, name) = (&method.written.generics, named.to_string());
    let is_it = |word: &str| word == name;
    let is_own = generics.lifetimes().any(|param| param.lifetime == *named);
    let is_async_trait = generics.lifetimes().any(|param| param.lifetime.ident == "async_trait");
    let is_in_trait_bound = (generics.type_params().flat_map(|param| &param.bounds))
        .any(|bound| matches!(bound, TypeParamBound::Trait(_)) && mentions(bound, is_it));
    let is_bounded = generics.lifetimes().any(|param| !param.bounds.is_empty())
        || mentions(&generics.where_clause, is_it);
    let is_inside_input = input_types(&method.written).any(|input| match bare(input) {
        Type::Reference(reference) => mentions(&reference.elem, is_it),
        other => mentions(other, is_it),
    });
    !is_own || is_inside_input || is_in_trait_bound || is_bounded && !is_async_trait
}
