//! The impls of extended traits. Each forwards to that trait's own mock, which shares the impostor.

use proc_macro2::TokenStream;
use syn::{ItemTrait, Signature, TraitItem, TraitItemFn};

use super::implementation::{associated_const, associated_type, given_const};
use super::selves::{SelfUse, unsupported, wrapped};
use super::{argument, guarded, turbofish};
use crate::imposter::analysis::split_future;
use crate::imposter::model::{Model, Receiver, ResolvedPart, Timing, input_types};
use crate::imposter::types::{name_of, referent};
use crate::lists::Listing;
use crate::syntax::local;

pub fn expand(model: &Model<'_>) -> TokenStream {
    let (params, predicates, lifetimes) =
        (model.impl_params(), &model.predicates, &model.lifetimes);
    let each = model.parts.iter().enumerate().list_of(|(index, part)| {
        let (path, mock, unsafety) = (&part.part.path, &part.mock, part.part.description.item.unsafety);
        let owner = glue!(<#mock as #path>::);
        let items = items(part).into_iter().list_of(|item| match item {
            TraitItem::Type(declared) => {
                let (name, (_, arguments, _)) = (&declared.ident, declared.generics.split_for_impl());
                associated_type(&declared, &glue!(#owner #name #arguments))
            }
            TraitItem::Const(constant) => given_const(model, &constant).unwrap_or_else(|| associated_const(&constant, &owner)),
            TraitItem::Fn(method) => self::method(model, index, &owner, &method),
            _ => TokenStream::new(),
        });
        let runtime = &model.options.runtime;
        glue! {
            #unsafety impl<#(#lifetimes,)* #params> #path for __ThisMock where #(#predicates),* { #(#items)* }

            impl<#params> #runtime::Extends<#mock> for __ThisMock {
                fn narrow(self) -> #mock { #runtime::same_impostor(&self) }
            }
        }
    });
    glue!(#(#each)*)
}

/// The extended trait's items, as an impl here must state them.
pub fn items(ResolvedPart { part, mock }: &ResolvedPart) -> Vec<TraitItem> {
    // Its types are reached through a mock whose parameters are known to have their bounds.
    let own = |name: &proc_macro2::Ident| glue!(Self::#name);
    let is_generic_type =
        part.declared_types().any(|declared| !declared.generics.params.is_empty());
    let through = if part.description.result_params == 0 && !is_generic_type {
        part.mock_type(&own, &[])
    } else {
        mock.clone()
    };
    let members = &part.description.item.items;
    let members = part.in_context(&glue!(#(#members)*), &through);
    syn::parse2::<ItemTrait>(glue!(trait Restated { #members }))
        .map(|restated| restated.items)
        .unwrap_or_default()
}

fn method(
    model: &Model<'_>,
    index: usize,
    owner: &TokenStream,
    method: &TraitItemFn,
) -> TokenStream {
    let (runtime, TraitItemFn { attrs, sig, .. }) = (&model.options.runtime, method);
    let signature: Signature = super::with_plain_parameters(sig);
    if !SelfUse::is_supported(&signature) {
        return unsupported(method.default.is_some(), attrs, &signature);
    }
    let (field, name) = (local("part", index), &signature.ident);
    let this = signature.receiver().map(|receiver| receiver.self_token);
    // A `Copy` mock shares its leaked parts, so a method that needs more than `&` gets a clone.
    let field = if model.is_copy() { glue!(#field.cloned()) } else { glue!(#field) };
    let receiver = match Receiver::of(&signature) {
        Receiver::Ref { is_mutable: false, .. } if model.is_copy() => {
            let field = local("part", index);
            Some(glue!(#this.#field.0))
        }
        Receiver::None => None,
        Receiver::Value => Some(glue!(#this.#field)),
        Receiver::Ref { is_mutable, .. } => {
            Some(if is_mutable { glue!(&mut #this.#field) } else { glue!(&#this.#field) })
        }
        Receiver::Pinned { is_mutable, .. } => {
            let borrow = is_mutable.then(|| glue!(mut));
            Some(glue!(::core::pin::Pin::new(&#borrow ::core::pin::Pin::into_inner(#this).#field)))
        }
        Receiver::Pointer(pointer) => {
            let (pointer, depth) = referent(&pointer);
            let (part, borrows) =
                (glue!(::core::clone::Clone::clone(&#this.#field)), vec![glue!(&); depth]);
            Some(if name_of(pointer) == "Pin" {
                glue!(#runtime::Box::pin(#part))
            } else {
                glue!(#(#borrows)* ::core::convert::From::from(#part))
            })
        }
    };
    let arguments = input_types(&signature).enumerate().list_of(|(index, input)| {
        let name = argument(index);
        SelfUse::of(input).field(&glue!(#name), &glue!(#field))
    });
    let (receiver, turbofish) = (receiver.as_slice(), turbofish(&signature, &|_| false));
    let call = guarded(&signature, glue!(#owner #name #turbofish(#(#receiver,)* #(#arguments),*)));

    let (timing, result) = split_future(&signature);

    let whole = glue!(#runtime::same_impostor::<Self>(&__value));
    let body = match (SelfUse::of(&result), wrapped(&result, &whole), timing) {
        (SelfUse::Shared | SelfUse::Unique, ..) => glue!(let _ = #call; #this),
        (_, Some(conversion), Timing::Lazy { is_boxed, .. }) => {
            let future = glue!(async move { let __value = __future.await; #conversion });
            let future = if is_boxed { glue!(#runtime::Box::pin(#future)) } else { future };
            glue!(let __future = #call; #future)
        }
        (_, Some(conversion), _) => glue!(let __value = #call; #conversion),
        _ => call,
    };
    let (signature, track) = (
        super::desugared(&signature, runtime),
        signature.abi.is_none().then(|| glue!(#[track_caller])),
    );
    glue!(#(#attrs)* #track #signature { #body })
}
