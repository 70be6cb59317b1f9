//! The mock's generic parameters: the trait's own, and one for each type that it leaves open.

use proc_macro2::Ident;
use quote::{format_ident, quote};
use syn::visit_mut::VisitMut;
use syn::{Error, GenericParam, Generics, Result, TraitItemType, Type, TypeParam, WherePredicate};

use crate::imposter::model::{Associated, FixedType, Mock, MockParam, Part};
use crate::source::source;
use crate::syntax::bounds::Bounds;
use crate::syntax::lifetimes::lifetimes;
use crate::syntax::signatures::predicates;
use crate::syntax::tokens::mentions;
use crate::syntax::types::{ReplaceTypes, binding, name_of, named_type};

fn param(name: &Ident, declaration: GenericParam) -> MockParam {
    MockParam {
        declaration,
        name: name.clone(),
        is_sized: true,
        associated: None,
        is_result: false,
    }
}

fn type_param(name: &Ident) -> MockParam {
    param(name, GenericParam::Type(name.clone().into()))
}

/// Adds the trait's type and const parameters, and returns their bounds.
pub fn declare_own(mock: &mut Mock) -> Vec<WherePredicate> {
    let mut stated = Vec::new();
    for written in &mock.source.generics.params {
        match written {
            GenericParam::Lifetime(_) => {}
            GenericParam::Const(constant) => {
                mock.params.push(param(&constant.ident, written.clone()))
            }
            GenericParam::Type(TypeParam { ident, bounds, default, .. }) => {
                let bounds = Bounds::of(bounds);
                stated.extend(bounds.predicate(ident));
                let bare = TypeParam { default: default.clone(), ..ident.clone().into() };
                let is_sized = bounds.is_sized();
                mock.params.push(MockParam { is_sized, ..param(ident, GenericParam::Type(bare)) });
            }
        }
    }
    for predicate in predicates(&mock.source.generics) {
        let WherePredicate::Type(on) = predicate else {
            stated.push(predicate.clone());
            continue;
        };
        let (bounds, binder, subject) = (Bounds::of(&on.bounds), &on.lifetimes, &on.bounded_ty);
        stated.extend(bounds.predicate(quote!(#binder #subject)));
        for param in mock.params.iter_mut().filter(|param| param.name == name_of(subject)) {
            param.is_sized &= bounds.is_sized();
        }
    }
    stated
}

/// Settles the trait's associated types, and returns the bounds of those that become parameters.
pub fn declare_associated(mock: &mut Mock, parts: &[Part]) -> Result<Vec<WherePredicate>> {
    let mut stated = Vec::new();
    for declared in mock.source.types.clone() {
        let associated = associate(mock, &declared, parts)?;
        if !associated.is_fixed {
            stated.extend(bounds_of_param(&declared, &associated.value)?);
        }
        mock.associated.push(associated);
    }
    Ok(stated)
}

/// A generic associated type that is left open is one type for all of its arguments.
fn bounds_of_param(declared: &TraitItemType, param: &Type) -> Result<Option<WherePredicate>> {
    let TraitItemType { ident, generics, bounds, .. } = declared;
    if mentions(bounds, |word| generics.type_params().any(|own| own.ident == word)) {
        let message = format!(
            "this type's bounds depend on its own parameters: fix it with \
             `#[imposter(type {ident}<..> = ..)]`"
        );
        return Err(Error::new_spanned(ident, message));
    }
    let own: Vec<_> = generics.lifetimes().map(|param| &param.lifetime).collect();
    let binder = (!own.is_empty()).then(|| quote!(for<#(#own),*>));
    Ok(Bounds::of(bounds).predicate(quote!(#binder #param)))
}

/// Gives an associated type its fixed value, or else a new parameter.
pub fn associate(mock: &mut Mock, declared: &TraitItemType, parts: &[Part]) -> Result<Associated> {
    let name = declared.ident.clone();
    if let Some(FixedType { generics, value, .. }) = fixed(mock, &name, parts) {
        if generics.params.len() != declared.generics.params.len() {
            let params = source(&declared.generics);
            let message = format!(
                "give `{name}` the parameters that the trait does: `type {name}{params} = ..`"
            );
            return Err(Error::new_spanned(value, message));
        }
        return Ok(Associated { name, generics, value, is_fixed: true });
    }
    // The suffix keeps a `type Next` or a `type Type` apart from generated names.
    let param = format_ident!("__{name}Type");
    let is_sized = Bounds::of(&declared.bounds).is_sized();
    mock.params.push(MockParam { associated: Some(name.clone()), is_sized, ..type_param(&param) });
    let generics = declared.generics.clone();
    Ok(Associated { name, generics, value: named_type(&param), is_fixed: false })
}

/// What the options, or a supertrait's arguments, say that `name` is.
fn fixed(mock: &Mock, name: &Ident, parts: &[Part]) -> Option<FixedType> {
    if let Some(stated) = mock.source.fixed_types.iter().find(|fixed| fixed.name == *name) {
        return Some(stated.clone());
    }
    let supertraits = mock.source.supertraits.traits().map(|bound| &bound.path);
    let mut paths = parts.iter().map(|part| &part.written).chain(supertraits);
    let value = paths.find_map(|path| binding(path, &name.to_string()))?.clone();
    Some(FixedType { name: name.clone(), generics: Generics::default(), value })
}

/// A new parameter for an `impl Trait` result.
pub fn add_result_param(mock: &mut Mock) -> Type {
    let name = format_ident!("__Result{}", mock.params.len());
    mock.params.push(MockParam { is_result: true, ..type_param(&name) });
    named_type(&name)
}

/// Rewrites `Self` in the associated types and in `stated`, now that all of them are known.
pub fn resolve(mock: &mut Mock, mut stated: Vec<WherePredicate>) {
    for index in 0..mock.associated.len() {
        mock.associated[index].value = mock.resolve_all(&mock.associated[index].value);
    }
    for predicate in &mut stated {
        ReplaceTypes(&mut |written| mock.resolve(written)).visit_where_predicate_mut(predicate);
    }
    mock.predicates.append(&mut stated);
}

/// A default may stay only if all later parameters have one, and it does not mean the mock itself.
pub fn drop_unusable_defaults(params: &mut [MockParam]) {
    let mut may_default = true;
    for param in params.iter_mut().rev() {
        match &mut param.declaration {
            GenericParam::Type(param) => {
                may_default &= param.default.as_ref().is_some_and(|(_, default)| {
                    !mentions(default, |word| word == "Self") && lifetimes(default).is_empty()
                });
                param.default.take_if(|_| !may_default);
            }
            GenericParam::Const(param) => {
                may_default &= param.default.is_some();
                param.default.take_if(|_| !may_default);
            }
            GenericParam::Lifetime(_) => {}
        }
    }
}
