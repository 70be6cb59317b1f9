//! The associated types that come with extended traits.
//!
//! Their bounds may name what is not in scope here. So they are not restated: each type is reached
//! through its trait's own mock, which is required to be valid.

use proc_macro2::Ident;
use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{Result, Type, WherePredicate, parse_quote};

use super::params::{add_result_param, associate};
use crate::imposter::model::{Associated, Mock, Part, ResolvedPart};
use crate::syntax::bounds::with_bindings;
use crate::syntax::tokens::mentions;
use crate::syntax::types::{ReplaceTypes, ty};

pub fn inherit(mock: &mut Mock, parts: Vec<Part>) -> Result<()> {
    let parts = parts.into_iter().map(|part| without_self(mock, part));
    let parts = parts.collect::<Result<Vec<_>>>()?;
    let given = open_types(mock, &parts)?;
    let value = |name: &Ident| match given.iter().find(|known| known.name == *name) {
        Some(known) => known.value.clone(),
        None => parts.iter().find_map(|part| part.fixed_type(name)).unwrap_or(parse_quote!(())),
    };
    let mocks = parts.iter().map(|part| {
        let results = (0..part.description.result_params).map(|_| add_result_param(mock));
        part.mock_type(value, &results.collect::<Vec<_>>())
    });
    let mocks: Vec<Type> = mocks.collect();
    let parts = parts.into_iter().zip(mocks).map(|(part, mock)| ResolvedPart { part, mock });
    let parts: Vec<_> = parts.collect();

    mock.associated.extend(parts.iter().flat_map(|part| declared_by(part, &given)));
    for part in &parts {
        let required = requirements(mock, part, &parts)?;
        mock.predicates.extend(required);
    }
    mock.parts = parts;
    Ok(())
}

fn without_self(mock: &Mock, mut part: Part) -> Result<Part> {
    ReplaceTypes(&mut |written| mock.resolve(written)).visit_path_mut(&mut part.written);
    let Part { is_std, is_listed, .. } = part;
    Ok(Part { is_std, is_listed, ..Part::new(&part.written, part.mock, part.description)? })
}

/// The types that no extended mock has settled, each fixed here or made a parameter.
fn open_types(mock: &mut Mock, parts: &[Part]) -> Result<Vec<Associated>> {
    let mut given: Vec<Associated> = Vec::new();
    for declared in parts.iter().flat_map(Part::open_types) {
        let name = &declared.ident;
        if !parts.iter().any(|part| part.fixes(name))
            && given.iter().all(|known| known.name != *name)
        {
            given.push(associate(mock, declared, parts)?);
        }
    }
    Ok(given)
}

fn declared_by(
    ResolvedPart { part, mock }: &ResolvedPart,
    given: &[Associated],
) -> Vec<Associated> {
    let each = part.declared_types().map(|declared| {
        let (name, path, (_, own, _)) =
            (&declared.ident, &part.path, declared.generics.split_for_impl());
        match given.iter().find(|known| known.name == *name) {
            Some(known) if known.is_fixed => known.clone(),
            known => Associated {
                name: name.clone(),
                generics: declared.generics.clone(),
                value: ty(quote!(<#mock as #path>::#name #own)),
                is_fixed: known.is_none(),
            },
        }
    });
    each.collect()
}

/// What makes a part's mock valid, if that depends on parameters whose bounds are not known here.
fn requirements(
    mock: &Mock,
    own: &ResolvedPart,
    all: &[ResolvedPart],
) -> Result<Vec<WherePredicate>> {
    let unbounded =
        || mock.params.iter().filter(|param| param.associated.is_some() || param.is_result);
    let (own_mock, path) = (&own.mock, &own.part.path);
    if !mentions(own_mock, |word| unbounded().any(|param| param.name == word)) {
        return Ok(Vec::new());
    }
    let mut required = vec![syn::parse2(quote!(#own_mock: #path))?];
    // That bound hides what the inherited types are, so it is said again.
    for ResolvedPart { part: owner, .. } in all.iter().filter(|other| !std::ptr::eq(*other, own)) {
        for declared in owner.declared_types() {
            let name = &declared.ident;
            if own.part.description.inherited.contains(name) && declared.generics.params.is_empty()
            {
                let value = mock.associated(name).map(|known| &known.value);
                let bindings = [quote!(#name = #value)];
                let bound = with_bindings(&owner.path, &bindings);
                required.push(syn::parse2(quote!(#own_mock: #bound))?);
            }
        }
    }
    Ok(required)
}
