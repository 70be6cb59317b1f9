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
    let mut listed = options.extends.iter().map(|extended| with_arguments(extended, source));
    let mut inherited = VecDeque::<Extended>::new();
    let (mut parts, mut descriptions) = (Vec::<Part>::new(), descriptions.iter());
    loop {
        inherited.retain(|ancestor| !parts.iter().any(|part| part.is_written_as(&ancestor.path)));
        let Some(Extended { path, mock }) = listed.next().or_else(|| inherited.pop_front()) else {
            return Ok(Resolution::Parts(parts));
        };
        let mock = mock.unwrap_or_else(|| mock_path(&path));
        let Some(description) = descriptions.next() else { return Ok(Resolution::Ask(mock)) };
        let part = Part::new(&path, mock, description.clone())?;
        if options.record.is_some() && !description.records {
            let message = format!(
                "a spy needs its supertraits to record too: write `#[imposter(record)]` on `{}`",
                description.item.ident
            );
            return Err(Error::new_spanned(&path, message));
        }
        inherited.extend(ancestors(&part));
        parts.push(part);
    }
}

/// Arguments that the supertrait list already gives need not be repeated in `extends`.
fn with_arguments(extended: &Extended, source: &Source) -> Extended {
    let mut extended = extended.clone();
    let bound = source.supertraits.find(&[&last_name(&extended.path)]);
    let stated = bound.and_then(|bound| bound.path.segments.last());
    let last = extended.path.segments.last_mut().filter(|last| last.arguments.is_none());
    if let (Some(last), Some(stated)) = (last, stated) {
        last.arguments = stated.arguments.clone();
    }
    extended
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
