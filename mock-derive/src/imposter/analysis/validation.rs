//! Options that do not fit the item.

use proc_macro2::Ident;
use syn::{Error, Result};

use crate::imposter::model::{Associated, Mock};

pub fn check_options(mock: &Mock) -> Result<()> {
    if let Some(name) = unknown_member(mock) {
        let owner = &mock.source.name;
        let message = format!("neither `{owner}` nor a trait in `extends(..)` declares `{name}`");
        return Err(Error::new_spanned(name, message));
    }
    let Some(record) = &mock.options.record else { return Ok(()) };
    if mock.is_copy() {
        let message = "a spy owns its real object, so it cannot be `Copy`: leave this option out";
        return Err(Error::new_spanned(record, message));
    }
    let is_open_and_generic =
        |known: &&Associated| !known.is_fixed && !known.generics.params.is_empty();
    if let Some(Associated { name, .. }) = mock.associated.iter().find(is_open_and_generic) {
        let message = format!("a spy needs to know `{name}`: fix it with `type {name}<..> = ..`");
        return Err(Error::new_spanned(record, message));
    }
    Ok(())
}

/// A type or a const that the options give, and that nothing declares.
fn unknown_member(mock: &Mock) -> Option<&Ident> {
    let has_const = |name: &Ident| {
        let inherited = mock.parts.iter().flat_map(|part| part.part.consts());
        mock.source.consts.iter().chain(inherited).any(|constant| constant.ident == *name)
    };
    let mut types = mock.options.types.iter().map(|fixed| &fixed.name);
    let mut consts = mock.options.consts.iter().map(|fixed| &fixed.name);
    types.find(|name| mock.associated(name).is_none()).or(consts.find(|name| !has_const(name)))
}
