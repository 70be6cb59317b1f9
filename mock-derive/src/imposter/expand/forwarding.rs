//! The impls of extended traits. Each forwards to that trait's own mock, which shares the impostor.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{ItemTrait, Signature, TraitItem, TraitItemFn};

use super::implementation::{forwarded_const, forwarded_type, given_const, unset_const};
use super::self_types::{field_of, unsupported, wrapped};
use super::signatures::{
    arguments, borrowing, desugared, guarded, repeated, self_token, tracking, turbofish,
    with_plain_parameters,
};
use super::structure::part_field;
use crate::imposter::model::{Mock, Receiver, ResolvedPart, SelfUse, Timing};
use crate::syntax::signatures::input_types;
use crate::syntax::types::{name_of, referent, ty};

pub fn expand(mock: &Mock) -> TokenStream {
    let (runtime, params) = (&mock.options.runtime, mock.impl_params());
    let each = mock.parts.iter().enumerate().map(|(index, part)| {
        let (path, part_mock) = (&part.part.path, &part.mock);
        let owner = quote!(<#part_mock as #path>);
        let items = items(part).into_iter().map(|item| match item {
            TraitItem::Type(declared) => forwarded_type(&declared, &owner),
            TraitItem::Const(constant) => {
                given_const(mock, &constant).unwrap_or_else(|| match constant.default {
                    Some(_) => forwarded_const(&constant, &owner),
                    None => unset_const(&constant),
                })
            }
            TraitItem::Fn(function) => method(mock, index, &owner, &function),
            _ => TokenStream::new(),
        });
        let unsafety = part.part.description.item.unsafety;
        let block = mock.impl_block(quote!(#path for), quote!(#(#items)*));
        quote! {
            #unsafety #block

            impl<#params> #runtime::Extends<#part_mock> for __ThisMock {
                fn narrow(self) -> #part_mock {
                    #runtime::same_impostor(&self.impostor)
                }
            }
        }
    });
    each.collect()
}

/// The extended trait's items, as an impl here must state them.
pub fn items(ResolvedPart { part, mock }: &ResolvedPart) -> Vec<TraitItem> {
    // Its types are reached through a mock whose parameters are known to have their bounds.
    let has_generic_type =
        part.declared_types().any(|declared| !declared.generics.params.is_empty());
    let through = match part.description.result_params == 0 && !has_generic_type {
        true => part.mock_type(|name| ty(quote!(Self::#name)), &[]),
        false => mock.clone(),
    };
    let members = &part.description.item.items;
    let members = part.in_context(quote!(#(#members)*), &through);
    let restated = syn::parse2::<ItemTrait>(quote!(trait Restated { #members }));
    restated.map(|restated| restated.items).unwrap_or_default()
}

fn method(mock: &Mock, part: usize, owner: &TokenStream, method: &TraitItemFn) -> TokenStream {
    let (runtime, attributes) = (&mock.options.runtime, &method.attrs);
    let signature = with_plain_parameters(&method.sig);
    if !SelfUse::is_supported(&signature) {
        return unsupported(runtime, method.default.is_some(), attributes, &signature);
    }
    let receiver = receiver(mock, part, &signature).into_iter();
    let inputs = arguments(&signature).zip(input_types(&signature));
    let inputs = inputs.map(|(name, ty)| field_of(name, owned_part(mock, part), SelfUse::of(ty)));
    let (name, turbofish) = (&signature.ident, turbofish(&signature, |_| false));
    let call = guarded(&signature, quote!(#owner::#name #turbofish(#(#receiver,)* #(#inputs),*)));

    let (timing, result) = Timing::of(&signature);
    let widened = wrapped(
        &result,
        &quote!(#runtime::same_impostor::<Self>(#runtime::HasHandle::handle(&__value))),
    );
    let body = match (widened, timing) {
        _ if SelfUse::of(&result).is_borrow() => {
            let this = self_token(&signature);
            quote!(let _ = #call; #this)
        }
        (Some(widened), Timing::Lazy { is_boxed, .. }) => {
            let future = quote!(async move { let __value = __future.await; #widened });
            let future = if is_boxed { quote!(#runtime::Box::pin(#future)) } else { future };
            quote!(let __future = #call; #future)
        }
        (Some(widened), _) => quote!(let __value = #call; #widened),
        (None, _) => call,
    };
    let (tracking, signature) = (tracking(&signature), desugared(signature, runtime));
    quote! {
        #(#attributes)*
        #tracking
        #signature {
            #body
        }
    }
}

/// A `Copy` mock shares its leaked parts, so a method that needs more than `&` gets a clone.
fn owned_part(mock: &Mock, part: usize) -> TokenStream {
    let field = part_field(part);
    if mock.is_copy() { quote!(#field.cloned()) } else { quote!(#field) }
}

fn receiver(mock: &Mock, part: usize, signature: &Signature) -> Option<TokenStream> {
    let (runtime, this, field) =
        (&mock.options.runtime, self_token(signature), owned_part(mock, part));
    Some(match Receiver::of(signature) {
        Receiver::None => return None,
        Receiver::Value => quote!(#this.#field),
        Receiver::Ref(borrow) if mock.is_copy() && !borrow.is_mutable => {
            let field = part_field(part);
            quote!(#this.#field.0)
        }
        Receiver::Ref(borrow) => {
            let borrow = borrowing(borrow.is_mutable);
            quote!(#borrow #this.#field)
        }
        Receiver::Pinned(borrow) => {
            let borrow = borrowing(borrow.is_mutable);
            quote!(::core::pin::Pin::new(#borrow ::core::pin::Pin::into_inner(#this).#field))
        }
        Receiver::Pointer(pointer) => {
            let (pointer, references) = referent(&pointer);
            let (part, borrows) = (
                quote!(::core::clone::Clone::clone(&#this.#field)),
                repeated(quote!(&), references),
            );
            match name_of(pointer).as_str() {
                "Pin" => quote!(#runtime::Box::pin(#part)),
                _ => quote!(#borrows ::core::convert::From::from(#part)),
            }
        }
    })
}
