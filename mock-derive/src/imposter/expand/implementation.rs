//! The impl of the mocked trait, or the mocked functions, for the mock.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{TraitItemConst, TraitItemType};

use super::closure_types::Mocked;
use super::method::{Host, MethodWriter};
use crate::imposter::model::{FixedConst, Kind, Mock};
use crate::source::source;
use crate::syntax::attributes::repeated;
use crate::syntax::tokens::{at, mentions};
use crate::syntax::types::ty;

pub fn expand(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let items = items(mock, methods, Host::Mock);
    match &mock.source.kind {
        // A destructor may ask no more of the parameters than the struct does.
        Kind::Trait { path, .. } if mock.is_destructor() => {
            let (lifetimes, params, this) = (&mock.lifetimes, mock.impl_params(), mock.self_type());
            let params =
                if mock.source.addition().is_some() { mock.relaxed_params() } else { params };
            quote!(impl<#(#lifetimes,)* #params> #path for #this { #items })
        }
        Kind::Trait { path, is_unsafe, .. } => {
            let (unsafety, block) =
                (is_unsafe.then(|| quote!(unsafe)), mock.impl_block(quote!(#path for), items));
            quote!(#unsafety #block)
        }
        Kind::Inherent { .. } => mock.impl_block(TokenStream::new(), items),
        Kind::Module { .. } => items,
    }
}

pub fn items(mock: &Mock, methods: &[Mocked<'_>], host: Host) -> TokenStream {
    let types = mock.source.types.iter().map(|declared| {
        let own = ty(type_in(&quote!(Self), declared));
        associated_type(declared, mock.resolve(&own))
    });
    let consts = mock.source.consts.iter().map(|constant| match (host, mock.source.trait_path()) {
        (Host::Spy, Some(path)) => forwarded_const(constant, &quote!(<__Real as #path>)),
        _ => given_const(mock, constant).unwrap_or_else(|| own_const(mock, constant)),
    });
    let methods = methods.iter().map(|mocked| MethodWriter::new(mocked, host).function());
    types.chain(consts).chain(methods).collect()
}

fn type_in(owner: &TokenStream, declared: &TraitItemType) -> TokenStream {
    let (name, (_, arguments, _)) = (&declared.ident, declared.generics.split_for_impl());
    quote!(#owner::#name #arguments)
}

fn associated_type(declared: &TraitItemType, value: impl ToTokens) -> TokenStream {
    let TraitItemType { attrs, ident, generics, .. } = declared;
    let (attributes, clause) = (repeated(attrs), &generics.where_clause);
    quote!(#(#attributes)* type #ident #generics = #value #clause;)
}

/// The type as `owner` has it.
pub fn forwarded_type(declared: &TraitItemType, owner: &TokenStream) -> TokenStream {
    associated_type(declared, type_in(owner, declared))
}

/// The const as `owner` has it.
pub fn forwarded_const(constant: &TraitItemConst, owner: &TokenStream) -> TokenStream {
    let (attributes, name, ty) = (repeated(&constant.attrs), &constant.ident, &constant.ty);
    quote!(#(#attributes)* const #name: #ty = #owner::#name;)
}

/// The const as the attribute's options give it, if they do.
pub fn given_const(mock: &Mock, constant: &TraitItemConst) -> Option<TokenStream> {
    let FixedConst { name, ty, value } =
        mock.options.consts.iter().find(|fixed| fixed.name == constant.ident)?;
    let (attributes, visibility) = (repeated(&constant.attrs), const_visibility(mock));
    Some(quote!(#(#attributes)* #visibility const #name: #ty = #value;))
}

fn const_visibility(mock: &Mock) -> Option<TokenStream> {
    matches!(mock.source.kind, Kind::Inherent { .. }).then(|| quote!(#[doc(hidden)] pub))
}

fn own_const(mock: &Mock, constant: &TraitItemConst) -> TokenStream {
    let (attributes, name, ty) = (repeated(&constant.attrs), &constant.ident, &constant.ty);
    match (&mock.source.kind, &constant.default) {
        (Kind::Trait { is_remote: false, .. }, Some(_)) => TokenStream::new(),
        (_, Some((_, value))) => {
            let visibility = const_visibility(mock);
            quote!(#(#attributes)* #visibility const #name: #ty = #value;)
        }
        (_, None) => unset_const(constant),
    }
}

/// It is an error only where it is read.
pub fn unset_const(constant: &TraitItemConst) -> TokenStream {
    let (attributes, name, ty) = (repeated(&constant.attrs), &constant.ident, &constant.ty);
    // The type of an inherited one is a projection, which would tell the user nothing.
    let written = if mentions(ty, |word| word == "TypeOf") { "..".to_owned() } else { source(ty) };
    let option = format!("const {name}: {written} = ..");
    let message = format!("`{name}` has no value: give it one with `#[imposter({option})]`");
    quote_spanned! {at(name.span())=>
        #(#attributes)*
        const #name: #ty = ::core::panic!("{}", #message);
    }
}
