//! Reading an `impl` block.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use syn::{
    Error, GenericParam, ImplItem, ItemImpl, LifetimeParam, Result, Signature, Type, parse_quote,
};

use super::functions::functions;
use super::items::{empty, unreadable};
use crate::imposter::model::{FixedType, Kind, Options, Source};
use crate::syntax::lifetimes::{lifetime, with_elided_named};
use crate::syntax::tokens::{last_name, replace_word};
use crate::syntax::types::{ReplaceTypes, arguments, path_of, ty};

pub fn of_impl(options: &Options, written: &ItemImpl) -> Result<Source> {
    let item = with_named_lifetimes(written);
    let real = &*item.self_ty;
    let Some(name) = path_of(real).and_then(|path| path.segments.last()) else {
        let message =
            "`#[imposter]` needs an `impl` block for a named type; put it on the trait instead";
        return Err(Error::new_spanned(real, message));
    };
    let (kind, owner) = match &item.trait_ {
        Some((path, _)) => {
            let (is_unsafe, owner) = (item.unsafety.is_some(), quote!(<#real as #path>));
            let real = Some(real.clone());
            (Kind::Trait { path: path.clone(), is_unsafe, is_remote: true, real }, owner)
        }
        None => (Kind::Inherent { real: real.clone() }, quote!(<#real>)),
    };
    let mut source = Source {
        generics: item.generics.clone(),
        ..empty(kind, item.impl_token.span, &name.ident, &item.attrs)
    };
    let owner = options.declared.is_none().then_some(&owner);
    for member in &item.items {
        add_member(&mut source, member, real, owner)?;
    }
    source.restated = match source.trait_path() {
        Some(path) => Vec::from_iter(arguments(path).next().is_none().then(|| last_name(path))),
        None => source.functions.iter().map(|each| each.signature.ident.to_string()).collect(),
    };
    if let Some(declared) = &options.declared {
        source.visibility = declared.visibility.clone();
        source.supertraits.0.extend(declared.derived.iter().map(|name| parse_quote!(#name)));
        source.restated.extend(declared.restated.iter().map(ToString::to_string));
    }
    Ok(source)
}

/// `owner` is what the real members' paths start with. A declared block has none.
fn add_member(
    source: &mut Source,
    member: &ImplItem,
    real: &Type,
    owner: Option<&TokenStream>,
) -> Result<()> {
    match member {
        ImplItem::Fn(syn::ImplItemFn { attrs, vis, sig, .. }) => {
            let signature = owner.map_or_else(|| sig.clone(), |_| in_terms_of_self(sig, real));
            source.functions.extend(functions(attrs, vis, &signature, None));
        }
        ImplItem::Type(syn::ImplItemType { attrs, ident, generics, ty, .. }) => {
            let clause = &generics.where_clause;
            source.types.push(syn::parse2(quote!(#(#attrs)* type #ident #generics #clause;))?);
            let (name, generics, value) = (ident.clone(), generics.clone(), ty.clone());
            source.fixed_types.push(FixedType { name, generics, value });
        }
        ImplItem::Const(syn::ImplItemConst { attrs, ident, ty, expr, .. }) => {
            let (ty, value) = match owner {
                Some(owner) => (replace_word(ty, "Self", real), quote!(#owner::#ident)),
                None => (quote!(#ty), quote!(#expr)),
            };
            source.consts.push(syn::parse2(quote!(#(#attrs)* const #ident: #ty = #value;))?);
        }
        other => return Err(unreadable(other)),
    }
    Ok(())
}

/// Declares each `'_` of the header, which may not stand where the header's types are repeated.
fn with_named_lifetimes(written: &ItemImpl) -> ItemImpl {
    let mut item = written.clone();
    let mut declare = || {
        let name = lifetime(&format!("'header{}", item.generics.params.len()));
        item.generics.params.insert(0, GenericParam::Lifetime(LifetimeParam::new(name.clone())));
        name
    };
    *item.self_ty = with_elided_named(&written.self_ty, &mut declare);
    if let Some((path, _)) = &mut item.trait_ {
        let named = with_elided_named(&ty(quote!(#path)), &mut declare);
        *path = path_of(&named).unwrap_or(path).clone();
    }
    item
}

fn in_terms_of_self(signature: &Signature, real: &Type) -> Signature {
    let text = |ty: &Type| ty.to_token_stream().to_string();
    let (real, mut signature) = (text(real), signature.clone());
    ReplaceTypes(&mut |written| (text(written) == real).then(|| parse_quote!(Self)))
        .visit_signature_mut(&mut signature);
    signature
}
