//! Reading the attribute's options and its item into the model.

mod descriptions;
mod functions;
mod impl_blocks;
mod items;
mod modules;
mod options;

pub use descriptions::{Continued, Resumed};

use proc_macro2::{Span, TokenTree};
use quote::ToTokens;
use syn::{Error, Item, Result};

use super::model::{Options, Source};
use crate::syntax::attributes::{is_deprecated, repeated};

pub fn source(options: &Options, item: &Item) -> Result<Source> {
    let mut source = match item {
        Item::Trait(item) => items::of_trait(options, item)?,
        Item::Impl(item) => impl_blocks::of_impl(options, item)?,
        Item::Mod(item) => modules::of_module(item)?,
        other => return Err(misplaced(other)),
    };
    if let (Some(remote), false) = (&options.remote, matches!(item, Item::Trait(_))) {
        let message = "`remote` goes on a trait that restates the methods of the remote one";
        return Err(Error::new_spanned(remote, message));
    }
    if let (Some(word), None) =
        (options.continued.as_ref().or(options.double.as_ref()), source.real())
    {
        return Err(Error::new_spanned(word, format!("`{word}` goes on an `impl` block")));
    }
    source.mock = options.name.clone().unwrap_or(source.mock);
    source.fixed_types.splice(..0, options.types.iter().cloned());
    if options.is_migrated() {
        let left_out = left_out_by_mockall(options, &source);
        source.restated.extend(left_out);
    }
    for function in &mut source.functions {
        source.is_deprecated |= is_deprecated(&function.attributes);
        function.attributes = repeated(&function.attributes);
    }
    Ok(source)
}

/// The traits and functions that a `migrated` mock must not have by itself.
fn left_out_by_mockall(options: &Options, source: &Source) -> Vec<String> {
    let functions = source.functions.iter().map(|function| &function.signature.ident);
    // An inherent function would hide the trait's function of that name, which a test has mocked.
    let constructors = functions.filter(|name| *name == "new" || *name == "named");
    let lacks_debug = (options.declared.as_ref())
        .is_some_and(|declared| declared.derived.iter().all(|name| name != "Debug"));
    let names = options.by_hand().iter().chain(constructors).map(ToString::to_string);
    names.chain(lacks_debug.then(|| "Debug".to_owned())).collect()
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
