//! `#[category]`: a test's name is its path, so the test moves into a module for each category.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Item, ItemFn, ItemMod, ItemUse, Result, Token, parse_quote};

use crate::syntax::modules::{deepened, nested};
use crate::syntax::tokens::{derived_name, last_name};
use crate::test_function::makes_a_test;

const TOO_LATE: &str =
    "`#[category]` goes above a test's attribute: below `#[test]` it would come too late";

pub fn attribute(names: TokenStream, item: TokenStream) -> TokenStream {
    expand(names, item.clone()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#item #error)
    })
}

fn expand(names: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let mut categories = modules.parse2(names.clone())?;
    match syn::parse2(item)? {
        Item::Fn(mut test) if test.attrs.iter().any(makes_a_test) => {
            categories.extend(take(&mut test.attrs)?);
            Ok(around_test(&categories, &test, &[], quote!(#test)))
        }
        Item::Fn(_) => Err(Error::new(Span::call_site(), TOO_LATE)),
        // A suite has to know where its tests end up, so it is left to move them itself.
        Item::Mod(mut module) if module.attrs.iter().any(is_suite) => {
            let at = module.attrs.iter().rposition(is_suite).map_or(0, |last| last + 1);
            module.attrs.insert(at, parse_quote!(#[category(#names)]));
            Ok(module.into_token_stream())
        }
        Item::Mod(mut module) if module.content.is_some() => {
            categories.extend(take(&mut module.attrs)?);
            inside_module(&categories, &mut module);
            Ok(module.into_token_stream())
        }
        _ => Err(Error::new(
            Span::call_site(),
            "`#[category]` goes on a test, or on an inline module",
        )),
    }
}

pub fn is_suite(attribute: &Attribute) -> bool {
    last_name(attribute.path()) == "suite"
}

/// Takes these attributes off an item, and gives the names of their modules.
pub fn take(attributes: &mut Vec<Attribute>) -> Result<Vec<Ident>> {
    let is_category = |attribute: &Attribute| last_name(attribute.path()) == "category";
    let late =
        attributes.iter().skip_while(|each| !makes_a_test(each)).find(|each| is_category(each));
    let late = late.map(|attribute| Error::new_spanned(attribute, TOO_LATE));
    let (taken, kept): (Vec<_>, _) = std::mem::take(attributes).into_iter().partition(is_category);
    *attributes = kept;
    let each = taken.iter().map(|attribute| attribute.parse_args_with(modules));
    late.map_or_else(|| Ok(each.collect::<Result<Vec<_>>>()?.concat()), Err)
}

fn modules(input: ParseStream<'_>) -> Result<Vec<Ident>> {
    let expected = |span| {
        Error::new(span, "expected the names of categories, as in `#[category(slow, network)]`")
    };
    let names = input
        .parse_terminated(Ident::parse_any, Token![,])
        .map_err(|error| expected(error.span()))?;
    if names.is_empty() {
        return Err(expected(input.span()));
    }
    Ok(names.iter().map(|name| derived_name("category_", name, "")).collect())
}

/// The modules that a test with these categories stands in. The first is named after the test,
/// since two tests cannot each declare a module for one category.
pub fn path(categories: &[Ident], test: &Ident) -> Vec<Ident> {
    let own = (!categories.is_empty()).then(|| test.clone());
    own.into_iter().chain(categories.iter().cloned()).collect()
}

/// `code` is the test, and what has to stand beside it.
pub fn around_test(
    categories: &[Ident],
    test: &ItemFn,
    imports: &[ItemUse],
    code: TokenStream,
) -> TokenStream {
    if categories.is_empty() {
        return code;
    }
    let gates = test.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let lints = test.attrs.iter().filter(|attribute| attribute.path().is_ident("allow"));
    let modules = nested(&path(categories, &test.sig.ident), imports, code);
    quote!(#(#gates)* #(#lints)* #modules)
}

/// Moves all items of `module` down. What was public in it can still be reached by the same path.
pub fn inside_module(categories: &[Ident], module: &mut ItemMod) {
    let (Some((_, items)), false) = (&mut module.content, categories.is_empty()) else { return };
    let mut code = deepened(quote!(#(#items)*), 0, categories.len());
    for name in categories.iter().rev() {
        code = quote! {
            pub(crate) mod #name { #code }
            pub use self::#name::*;
        };
    }
    *items = vec![Item::Verbatim(code)];
}
