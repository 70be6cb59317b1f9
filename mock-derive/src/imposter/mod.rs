//! `#[imposter]`: parse the item, resolve what it extends or continues, analyse its methods, expand.
//!
//! The stages know the model, and not each other. Only this file runs them.

mod analysis;
mod blocks;
mod expand;
mod extends;
mod model;
mod parse;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, ImplItem, Item, Result, TraitItem, parse_quote};

use crate::syntax::tokens::mentions;
use extends::{Resolution, StdSupertraits};
use model::{Description, Options, Part, Source};

/// Attributes that rewrite a trait's methods. They go first, so that only their output is mocked.
const REWRITERS: [&str; 2] = ["async_trait", "trait_variant"];

pub fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let parsed = syn::parse2::<Options>(options.clone())
        .and_then(|parsed| Ok((parsed, syn::parse2::<Item>(item.clone())?)));
    let (parsed, mut syntax) = match parsed {
        Ok(both) => both,
        Err(error) => return after(item, Err(error)),
    };
    let written_async = async_functions(&syntax);
    if let Item::Trait(syn::ItemTrait { attrs, .. }) | Item::Impl(syn::ItemImpl { attrs, .. }) =
        &mut syntax
    {
        if let Some(last) = attrs.iter().rposition(is_rewriter) {
            let root = &parsed.runtime.root;
            attrs.insert(
                last + 1,
                parse_quote!(#[#root::imposter(__async(#(#written_async),*), #options)]),
            );
            return syntax.into_token_stream();
        }
    }
    let is_restatement =
        parsed.remote.is_some() && matches!(syntax, Item::Trait(_)) || parsed.declared.is_some();
    let generated = generate(&parsed, &syntax, &[], quote!({ #options } { #item }));
    after(if is_restatement { TokenStream::new() } else { item }, generated)
}

/// Goes on after the macro of a type's first block has added its outline to the input.
pub fn resume_continued(input: TokenStream) -> TokenStream {
    let generated =
        syn::parse2(input).and_then(|parse::Continued { mut options, item, outline }| {
            let source = blocks::continuing(parse::source(&options, &item)?, &outline)?;
            (options.record, options.tape) = (outline.options.record, outline.options.tape);
            options.migrated = outline.options.migrated;
            Ok(expand::mock(&analysis::mock(&options, source, Vec::new())?))
        });
    after(TokenStream::new(), generated)
}

/// Goes on after an extended trait's macro has added its description to the input.
pub fn resume(input: TokenStream) -> TokenStream {
    let generated = syn::parse2(input.clone()).and_then(|resumed: parse::Resumed| {
        generate(&resumed.options, &resumed.item, &resumed.descriptions, input)
    });
    after(TokenStream::new(), generated)
}

/// The names of the item's `async fn`s, which cannot be told from others once they are rewritten.
pub fn async_functions(item: &Item) -> Vec<Ident> {
    let signatures: Vec<_> = match item {
        Item::Trait(item) => (item.items.iter())
            .filter_map(|member| if let TraitItem::Fn(f) = member { Some(&f.sig) } else { None })
            .collect(),
        Item::Impl(item) => (item.items.iter())
            .filter_map(|member| if let ImplItem::Fn(f) = member { Some(&f.sig) } else { None })
            .collect(),
        _ => Vec::new(),
    };
    let asynchronous = signatures.into_iter().filter(|signature| signature.asyncness.is_some());
    asynchronous.map(|signature| signature.ident.clone()).collect()
}

fn is_rewriter(attribute: &Attribute) -> bool {
    mentions(attribute.path(), |word| REWRITERS.contains(&word))
}

/// The user's item stays on an error too, which spares them the errors that would follow.
fn after(mut item: TokenStream, generated: Result<TokenStream>) -> TokenStream {
    item.extend(generated.unwrap_or_else(syn::Error::into_compile_error));
    item
}

/// `state` is what an extended trait's macro must hand back to [`resume`].
fn generate(
    options: &Options,
    item: &Item,
    descriptions: &[Description],
    state: TokenStream,
) -> Result<TokenStream> {
    let source = parse::source(options, item)?;
    if let Some(word) = &options.continued {
        blocks::check_continued(options, word)?;
        return Ok(expand::question(options, &blocks::recorder_path(&source), &state));
    }
    let mut parts = match extends::resolve(options, &source, descriptions)? {
        Resolution::Ask(mock) => return Ok(expand::question(options, &mock, &state)),
        Resolution::Parts(parts) => parts,
    };
    if options.double.is_some() {
        let (shell, block) = blocks::split_double(source)?;
        // The types and consts of the options are those of the traits that the shell extends.
        let of_block = Options { types: Vec::new(), consts: Vec::new(), ..options.clone() };
        let block = analysis::mock(&of_block, block, Vec::new())?;
        return Ok(expand::double(&analysis::mock(options, shell, parts)?, &block));
    }
    let helpers = std_supertraits(options, &source, &mut parts)?;
    Ok(after(helpers, Ok(expand::mock(&analysis::mock(options, source, parts)?))))
}

/// Adds a part for each std supertrait that `parts` lacks, and returns the mocks behind them.
fn std_supertraits(
    options: &Options,
    source: &Source,
    parts: &mut Vec<Part>,
) -> Result<TokenStream> {
    let mut mocks = TokenStream::new();
    let mut wanted = StdSupertraits::of(options, source, parts);
    while let Some(helper) = wanted.next_missing(parts)? {
        let mut restated = parse::source(&helper.options, &helper.item)?;
        restated.helper = Some(helper.role);
        // The helper for `BufRead` needs a `Read` of its own, beside that of the whole mock.
        let mut own_parts = Vec::new();
        mocks.extend(std_supertraits(&helper.options, &restated, &mut own_parts)?);
        restated.supertraits.0.clear();
        let name = restated.mock.clone();
        let mock = analysis::mock(&helper.options, restated, own_parts)?;
        mocks.extend(expand::mock(&mock));
        let description = syn::parse2(expand::description_for_here(&mock))?;
        parts.push(Part { is_std: true, ..Part::new(&helper.written, name.into(), description)? });
    }
    Ok(mocks)
}

#[cfg(test)]
mod tests {
    use proc_macro2::TokenStream;
    use quote::quote;

    #[test]
    fn an_item_expands_to_the_same_tokens_each_time() {
        for item in [
            quote!(
                pub trait Door {
                    fn open(&self);
                }
            ),
            quote!(impl Door { fn open(&self) {} }),
        ] {
            let expanded = || super::attribute(TokenStream::new(), item.clone()).to_string();
            assert!(expanded().contains("macro_rules"));
            assert_eq!(expanded(), expanded());
        }
    }
}
