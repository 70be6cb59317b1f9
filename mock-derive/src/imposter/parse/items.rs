//! Reading a trait, an `impl` block or a module into one form.

use proc_macro2::{Ident, Span, TokenTree};
use quote::{ToTokens, quote};
use syn::visit_mut::VisitMut;
use syn::{
    Attribute, Error, ForeignItem, Generics, ImplItem, Item, Path, PathArguments, Result, Safety,
    Signature, TraitItem, Type, Visibility, WherePredicate, parse_quote,
};

use super::functions::functions;
use crate::imposter::model::{FixedType, Function, Kind, Options, Source};
use crate::syntax::attributes::{is_deprecated, repeated};
use crate::syntax::bounds::Bounds;
use crate::syntax::tokens::{at, derived_name, replace_word};
use crate::syntax::types::{ReplaceTypes, name_of, path_of};

pub fn source(options: &Options, item: &Item) -> Result<Source> {
    let mut source = match item {
        Item::Trait(item) => of_trait(options, item)?,
        Item::Impl(item) => of_impl(item)?,
        Item::Mod(item) => of_module(item)?,
        other => return Err(misplaced(other)),
    };
    if let (Some(remote), false) = (&options.remote, matches!(item, Item::Trait(_))) {
        let message = "`remote` goes on a trait that restates the methods of the remote one";
        return Err(Error::new_spanned(remote, message));
    }
    source.mock = options.name.clone().unwrap_or(source.mock);
    source.fixed_types.splice(..0, options.types.iter().cloned());
    for function in &mut source.functions {
        source.is_deprecated |= is_deprecated(&function.attributes);
        function.attributes = repeated(&function.attributes);
        if let Some(variadic) = &function.signature.variadic {
            let message = "stable Rust cannot define a variadic function: declare it outside the \
                           mocked module, and mock a wrapper";
            return Err(Error::new_spanned(variadic, message));
        }
    }
    Ok(source)
}

fn misplaced(item: &Item) -> Error {
    if let Item::ForeignMod(block) = item {
        let message = "put this block in a module, and `#[imposter]` on that module";
        return Error::new_spanned(&block.abi, message);
    }
    let is_keyword = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word != "pub");
    let keyword = item.to_token_stream().into_iter().find(is_keyword);
    let message = "`#[imposter]` goes on a trait, an `impl` block, or a module of functions";
    Error::new(keyword.map_or_else(Span::call_site, |keyword| keyword.span()), message)
}

fn unreadable(item: impl ToTokens) -> Error {
    let message = "`#[imposter]` cannot see what this expands to: write the items out, or put the \
                   attribute inside the macro";
    Error::new_spanned(item, message)
}

/// A source with no members yet.
fn empty(kind: Kind, name: &Ident, attributes: &[Attribute]) -> Source {
    let prefix = if matches!(kind, Kind::Module { .. }) { "mock_" } else { "Mock" };
    Source {
        kind,
        name: name.clone(),
        mock: derived_name(prefix, name, ""),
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
    }
}

fn of_trait(options: &Options, item: &syn::ItemTrait) -> Result<Source> {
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
        ..empty(kind, &item.ident, &item.attrs)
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

fn of_impl(item: &syn::ItemImpl) -> Result<Source> {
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
    let mut source =
        Source { generics: item.generics.clone(), ..empty(kind, &name.ident, &item.attrs) };
    for member in &item.items {
        match member {
            ImplItem::Fn(syn::ImplItemFn { attrs, vis, sig, .. }) => {
                source.functions.extend(functions(attrs, vis, &in_terms_of_self(sig, real), None));
            }
            ImplItem::Type(syn::ImplItemType { attrs, ident, generics, ty, .. }) => {
                let clause = &generics.where_clause;
                source.types.push(syn::parse2(quote!(#(#attrs)* type #ident #generics #clause;))?);
                let (name, generics, value) = (ident.clone(), generics.clone(), ty.clone());
                source.fixed_types.push(FixedType { name, generics, value });
            }
            ImplItem::Const(syn::ImplItemConst { attrs, ident, ty, .. }) => {
                let ty = replace_word(ty, "Self", real);
                let restated = quote!(#(#attrs)* const #ident: #ty = #owner::#ident;);
                source.consts.push(syn::parse2(restated)?);
            }
            other => return Err(unreadable(other)),
        }
    }
    Ok(source)
}

fn in_terms_of_self(signature: &Signature, real: &Type) -> Signature {
    let text = |ty: &Type| ty.to_token_stream().to_string();
    let (real, mut signature) = (text(real), signature.clone());
    ReplaceTypes(&mut |written| (text(written) == real).then(|| parse_quote!(Self)))
        .visit_signature_mut(&mut signature);
    signature
}

fn of_module(item: &syn::ItemMod) -> Result<Source> {
    let (name, Some((_, members))) = (&item.ident, &item.content) else {
        let message = "`#[imposter]` needs the module's items in braces, not in another file";
        return Err(Error::new_spanned(&item.ident, message));
    };
    let (mut imports, mut all, mut declares_more) = (Vec::new(), Vec::new(), false);
    for member in members {
        match member {
            Item::Use(import) => imports.push(import.clone()),
            Item::Fn(syn::ItemFn { attrs, vis, sig, .. }) => {
                all.extend(functions(attrs, vis, sig, None));
            }
            Item::ForeignMod(block) => all.extend(foreign_functions(block)),
            _ => declares_more = true,
        }
    }
    if declares_more {
        imports.push(parse_quote!(
            pub use super::#name::*;
        ));
    }
    all.retain(|function| !matches!(function.visibility, Visibility::Inherited));
    let source = empty(Kind::Module { imports }, name, &item.attrs);
    Ok(Source { visibility: item.vis.clone(), functions: all, ..source })
}

fn foreign_functions(block: &syn::ItemForeignMod) -> impl Iterator<Item = Function> {
    block.items.iter().flat_map(|foreign| {
        let ForeignItem::Fn(function) = foreign else { return Vec::new() };
        let safety = match function.sig.safety {
            Safety::Safe(_) => Safety::Default,
            _ => Safety::Unsafe(syn::Token![unsafe](at(function.sig.fn_token.span))),
        };
        let attributes = [&block.attrs[..], &function.attrs].concat();
        functions(&attributes, &function.vis, &Signature { safety, ..function.sig.clone() }, None)
    })
}
