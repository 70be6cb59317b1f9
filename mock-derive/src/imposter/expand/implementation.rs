//! The impl of the mocked trait, or the mocked functions, for the mock.

use proc_macro2::TokenStream;
use syn::{TraitItemConst, TraitItemType};

use super::method::{Host, MethodWriter};
use crate::imposter::model::Model;
use crate::imposter::parse::{Kind, repeated};
use crate::imposter::types::ty;
use crate::lists::Listing;

pub fn expand(model: &Model<'_>) -> TokenStream {
    let (params, lifetimes, predicates) =
        (model.impl_params(), &model.lifetimes, &model.predicates);
    let items = items(model, Host::Mock);
    match &model.source.kind {
        Kind::Trait { path, is_unsafe, .. } => {
            let unsafety = is_unsafe.then(|| glue!(unsafe));
            glue!(#unsafety impl<#(#lifetimes,)* #params> #path for __ThisMock where #(#predicates),* { #items })
        }
        Kind::Inherent { .. } => {
            glue!(impl<#(#lifetimes,)* #params> __ThisMock where #(#predicates),* { #items })
        }
        Kind::Module { .. } => items,
    }
}

pub fn items(model: &Model<'_>, host: Host) -> TokenStream {
    let types = model.source.types.iter().list_of(|declared| {
        let (name, (_, arguments, _)) = (&declared.ident, declared.generics.split_for_impl());
        associated_type(declared, &model.resolve(&ty(glue!(Self::#name #arguments))))
    });
    let consts = model.source.consts.iter().list_of(|constant| match (host, &model.source.kind) {
        (Host::Spy, Kind::Trait { path, .. }) => {
            associated_const(constant, &glue!(<__Real as #path>::))
        }
        _ => self::constant(model, constant),
    });
    let methods =
        (0..model.methods.len()).list_of(|index| MethodWriter::new(model, index, host).function());
    glue!(#(#types)* #(#consts)* #(#methods)*)
}

pub fn associated_type(declared: &TraitItemType, value: &dyn quote::ToTokens) -> TokenStream {
    let (attributes, name, generics) =
        (repeated(&declared.attrs), &declared.ident, &declared.generics);
    let clause = &generics.where_clause;
    glue!(#(#attributes)* type #name #generics = #value #clause;)
}

/// The const with the value that it has in `owner`, a path that ends in `::`.
pub fn associated_const(constant: &TraitItemConst, owner: &TokenStream) -> TokenStream {
    let (attributes, name, ty) = (repeated(&constant.attrs), &constant.ident, &constant.ty);
    glue!(#(#attributes)* const #name: #ty = #owner #name;)
}

/// The const as the attribute's options give it, if they do.
pub fn given_const(model: &Model<'_>, constant: &TraitItemConst) -> Option<TokenStream> {
    let (name, ty, value) =
        model.options.consts.iter().find(|(name, ..)| *name == constant.ident)?;
    let attributes = repeated(&constant.attrs);
    let visibility =
        matches!(model.source.kind, Kind::Inherent { .. }).then(|| glue!(#[doc(hidden)] pub));
    Some(glue!(#(#attributes)* #visibility const #name: #ty = #value;))
}

fn constant(model: &Model<'_>, constant: &TraitItemConst) -> TokenStream {
    let (attributes, name, ty) = (repeated(&constant.attrs), &constant.ident, &constant.ty);
    given_const(model, constant).unwrap_or_else(|| match (&model.source.kind, &constant.default) {
        (Kind::Trait { is_remote: false, .. }, Some(_)) => TokenStream::new(),
        (Kind::Inherent { .. }, Some((_, value))) => glue!(#(#attributes)* #[doc(hidden)] pub const #name: #ty = #value;),
        (_, Some((_, value))) => glue!(#(#attributes)* const #name: #ty = #value;),
        (_, None) => {
            let message = format!("`{name}` has no value: give it one with `#[imposter(const {name}: {} = ..)]`", crate::source::source(ty));
            glue!(at name.span() => #(#attributes)* const #name: #ty = ::core::panic!("{}", #message);)
        }
    })
}
