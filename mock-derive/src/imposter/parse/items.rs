//! Reading a trait, and what all items have in common.

use proc_macro2::{Ident, Span};
use quote::{ToTokens, format_ident};
use syn::{
    Attribute, Error, Generics, Path, PathArguments, Result, TraitItem, Visibility, WherePredicate,
    parse_quote,
};

use super::functions::functions;
use crate::imposter::model::{Kind, Options, Role, Source};
use crate::syntax::attributes::{is_deprecated, repeated};
use crate::syntax::bounds::Bounds;
use crate::syntax::tokens::at;
use crate::syntax::types::name_of;

pub fn unreadable(item: impl ToTokens) -> Error {
    let message = "`#[imposter]` cannot see what this expands to: write the items out, or put the \
                   attribute inside the macro";
    Error::new_spanned(item, message)
}

/// A source with no members yet.
pub fn empty(kind: Kind, keyword: Span, name: &Ident, attributes: &[Attribute]) -> Source {
    let prefix = if matches!(kind, Kind::Module { .. }) { "mock_" } else { "Mock" };
    Source {
        kind,
        name: name.clone(),
        mock: format_ident!("{prefix}{}", name, span = at(keyword)),
        keyword,
        visibility: parse_quote!(pub),
        attributes: repeated(attributes),
        generics: Generics::default(),
        supertraits: Bounds::default(),
        types: Vec::new(),
        fixed_types: Vec::new(),
        consts: Vec::new(),
        functions: Vec::new(),
        is_deprecated: is_deprecated(attributes),
        helper: None,
        role: Role::Whole,
        restated: Vec::new(),
    }
}

pub fn of_trait(options: &Options, item: &syn::ItemTrait) -> Result<Source> {
    let kind = Kind::Trait {
        path: trait_path(options, item)?,
        is_unsafe: item.unsafety.is_some(),
        is_remote: options.remote.is_some(),
        real: None,
    };
    let mut source = Source {
        visibility: item.vis.clone(),
        generics: item.generics.clone(),
        supertraits: Bounds::of(&item.supertraits),
        ..empty(kind, item.trait_token.span, &item.ident, &item.attrs)
    };
    if let Some(clause) = &mut source.generics.where_clause {
        for predicate in std::mem::take(&mut clause.predicates) {
            match predicate {
                WherePredicate::Type(on) if name_of(&on.bounded_ty) == "Self" => {
                    source.supertraits.0.extend(on.bounds);
                }
                other => clause.predicates.push(other),
            }
        }
    }
    for member in &item.items {
        match member {
            TraitItem::Fn(syn::TraitItemFn { attrs, sig, default, .. }) => {
                let visibility = &Visibility::Inherited;
                source.functions.extend(functions(attrs, visibility, sig, default.as_ref()));
            }
            TraitItem::Type(associated) => source.types.push(associated.clone()),
            TraitItem::Const(constant) => source.consts.push(constant.clone()),
            // It may add only provided methods. If not, the compiler names the missing ones.
            TraitItem::Macro(_) => {}
            other => return Err(unreadable(other)),
        }
    }
    Ok(source)
}

/// With the trait's own parameters as its arguments, unless `remote` gives others.
fn trait_path(options: &Options, item: &syn::ItemTrait) -> Result<Path> {
    let mut path = options.remote.clone().unwrap_or_else(|| item.ident.clone().into());
    let last = path.segments.last_mut().filter(|last| last.arguments.is_none());
    if let Some(last) = last.filter(|_| !item.generics.params.is_empty()) {
        let (_, arguments, _) = item.generics.split_for_impl();
        last.arguments = PathArguments::AngleBracketed(syn::parse2(arguments.into_token_stream())?);
    }
    Ok(path)
}
