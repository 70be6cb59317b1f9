//! Finds an attribute by its name, also where it stands under `cfg_attr`.

use std::ops::Range;

use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

use crate::source::{last_name, place, words};

pub(super) struct Found {
    /// The position of the attribute among the item's attributes.
    pub index: usize,
    pub meta: Meta,
    /// The text to cut in order to remove it.
    pub extent: Range<usize>,
    /// The attribute stands under `cfg_attr(test, ..)`.
    pub is_for_tests: bool,
}

pub(super) fn find(attributes: &[Attribute], name: &str) -> Option<Found> {
    attributes.iter().enumerate().find_map(|(index, attribute)| {
        if !attribute.path().is_ident("cfg_attr") {
            return (last_name(attribute.path()) == name).then(|| Found {
                index,
                meta: attribute.meta.clone(),
                extent: place(attribute),
                is_for_tests: false,
            });
        }
        let list =
            attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()?;
        let position = (1..list.len()).find(|&at| last_name(list[at].path()) == name)?;
        let extent = match list.len() {
            2 => place(attribute),
            _ => place(&list[position - 1]).end..place(&list[position]).end,
        };
        let is_for_tests = list[0].path().is_ident("test");
        Some(Found { index, meta: list[position].clone(), extent, is_for_tests })
    })
}

pub(super) fn has_cfg(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("cfg"))
}

/// Whether it is an attribute that turns an `async fn` into one that returns a future.
pub(super) fn rewrites_async(attribute: &Attribute) -> bool {
    let is_rewriter = |word: &String| word == "async_trait" || word == "trait_variant";
    !attribute.path().is_ident("doc") && words(attribute.to_token_stream()).iter().any(is_rewriter)
}
