//! `extends(..)`: learning what the extended traits are.
//!
//! Each mocked trait exports a macro under its mock's name. Called with the state so far, it adds
//! a description of the trait and hands everything back to this crate, until nothing is missing.

mod restatements;
mod std_supertraits;

pub use std_supertraits::StdSupertraits;

use std::collections::VecDeque;

use syn::{Error, Path, Result};

use super::model::{Description, Extended, Options, Part, Source};
use crate::syntax::tokens::{derived_name, last_name};

pub enum Resolution {
    /// Call this mock's macro.
    Ask(Path),
    Parts(Vec<Part>),
}

/// `descriptions` answer the earlier `Ask`s, in order.
pub fn resolve(
    options: &Options,
    source: &Source,
    descriptions: &[Description],
) -> Result<Resolution> {
    if let Some(first) = options.extends.first().filter(|_| source.is_module()) {
        return Err(Error::new_spanned(&first.path, "a module cannot extend a trait"));
    }
    let listed = options.extends.iter().flat_map(|extended| with_arguments(extended, source));
    let mut waiting: VecDeque<_> = listed.collect();
    let listed = waiting.len();
    let (mut parts, mut descriptions) = (Vec::<Part>::new(), descriptions.iter());
    while let Some(Extended { path, mock }) = waiting.pop_front() {
        let mock = mock.unwrap_or_else(|| mock_path(&path));
        let Some(description) = descriptions.next() else { return Ok(Resolution::Ask(mock)) };
        let is_listed = parts.len() < listed;
        let part = Part { is_listed, ..Part::new(&path, mock, description.clone())? };
        if options.record.is_some() && !description.records {
            let message = format!(
                "a spy needs its supertraits to record too: write `#[imposter(record)]` on `{}`",
                description.item.ident
            );
            return Err(Error::new_spanned(&path, message));
        }
        // Ancestors go by name, since their arguments are written in the terms of other mocks.
        let known = parts.iter().chain([&part]).map(|part| &part.written);
        let known: Vec<_> =
            known.chain(waiting.iter().map(|next| &next.path)).map(last_name).collect();
        waiting.extend(ancestors(&part).filter(|new| !known.contains(&last_name(&new.path))));
        parts.push(part);
    }
    Ok(Resolution::Parts(parts))
}

/// Arguments that the supertrait list already gives need not be repeated in `extends`.
fn with_arguments(extended: &Extended, source: &Source) -> Vec<Extended> {
    let name = last_name(&extended.path);
    let is_bare = extended.path.segments.last().is_some_and(|last| last.arguments.is_none());
    let stated = source.supertraits.traits().filter_map(|bound| bound.path.segments.last());
    let each = stated.filter(|stated| is_bare && stated.ident == name).map(|stated| {
        let mut extended = extended.clone();
        extended
            .path
            .segments
            .last_mut()
            .into_iter()
            .for_each(|last| last.arguments = stated.arguments.clone());
        extended
    });
    let each: Vec<_> = each.collect();
    if each.is_empty() { vec![extended.clone()] } else { each }
}

/// The traits that `part` extends. A bare name is looked for beside it.
fn ancestors(part: &Part) -> impl Iterator<Item = Extended> {
    let beside = |path: &Path| {
        let path = syn::parse2(part.in_context(path, &part.any_mock())).unwrap_or(path.clone());
        if path.segments.len() > 1 || path.leading_colon.is_some() {
            return path;
        }
        let mut prefixed = part.written.clone();
        prefixed.segments.pop();
        prefixed.segments.extend(path.segments);
        prefixed
    };
    part.description.options.extends.iter().map(move |ancestor| Extended {
        path: beside(&ancestor.path),
        mock: ancestor.mock.as_ref().map(beside),
    })
}

fn mock_path(extended: &Path) -> Path {
    let mut path = extended.clone();
    if let Some(last) = path.segments.last_mut() {
        let mut name = derived_name("Mock", &last.ident, "");
        name.set_span(last.ident.span());
        *last = name.into();
    }
    path
}
