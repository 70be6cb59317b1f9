//! `extends(..)`: learning what the extended traits are.
//!
//! Each mocked trait exports a macro under its mock's name. Called with the state so far, it adds
//! a description of the trait and hands everything back to this crate, until nothing is missing.

mod describe;
mod part;
mod std_traits;

pub use describe::{Description, description, export};
pub use part::{Part, with_bindings};
pub use std_traits::comes_free;

use proc_macro2::{TokenStream, TokenTree};
use syn::{Error, Path, Result};

use super::options::{Extended, Options};
use super::parse::{Kind, Source, derived_name};
use crate::lists::Listing;
use crate::syntax::last_name;

pub enum Resolution {
    /// Call this mock's macro.
    Ask(Path),
    /// The parts, and the mocks that had to be generated for std supertraits.
    Parts(Vec<Part>, TokenStream),
}

/// The contents of each group in `input`.
pub fn groups(input: TokenStream) -> Vec<TokenStream> {
    input
        .into_iter()
        .filter_map(
            |token| if let TokenTree::Group(group) = token { Some(group.stream()) } else { None },
        )
        .list()
}

/// `descriptions` answer the earlier `Ask`s, in order.
pub fn resolve(
    options: &Options,
    source: &Source,
    descriptions: &[Description],
) -> Result<Resolution> {
    if let (Some(first), Kind::Module { .. }) = (options.extends.first(), &source.kind) {
        return Err(Error::new_spanned(&first.path, "a module cannot extend a trait"));
    }
    // Arguments that the supertrait list already gives need not be repeated in `extends`.
    let with_arguments = |extended: &Extended| {
        let mut extended = extended.clone();
        let stated = source
            .supertraits
            .find(&[&last_name(&extended.path)])
            .and_then(|bound| bound.path.segments.last());
        if let (Some(last), Some(stated)) =
            (extended.path.segments.last_mut().filter(|last| last.arguments.is_none()), stated)
        {
            last.arguments = stated.arguments.clone();
        }
        extended
    };
    let mut wanted: Vec<Extended> = options.extends.iter().list_of(with_arguments);
    let (mut parts, mut descriptions) = (Vec::<Part>::new(), descriptions.iter());
    let mut next = 0;
    while let Some(extended) = wanted.get(next).cloned() {
        let is_inherited = next >= options.extends.len();
        next += 1;
        if is_inherited
            && parts.iter().any(|part| last_name(&part.written) == last_name(&extended.path))
        {
            continue;
        }
        let mock = extended.mock.clone().unwrap_or_else(|| mock_path(&extended.path));
        let Some(description) = descriptions.next() else { return Ok(Resolution::Ask(mock)) };
        let part = Part::new(&extended.path, mock, description.clone())?;
        if options.record.is_some() && !description.records {
            let message = format!(
                "a spy needs its supertraits to record too: write `#[imposter(record)]` on `{}`",
                description.item.ident
            );
            return Err(Error::new_spanned(&extended.path, message));
        }
        wanted.append(&mut part.ancestors());
        parts.push(part);
    }
    let helpers = std_traits::add(options, source, &mut parts)?;
    Ok(Resolution::Parts(parts, helpers))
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
