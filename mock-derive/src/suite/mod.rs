//! `#[suite]`: parse the options and the module, check what they say of each other, expand.

mod assumptions;
mod expand;
mod labels;
mod model;
mod options;
mod parse;
mod table;
mod validate;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Error, ItemMod};

pub fn attribute(options: TokenStream, item: TokenStream) -> TokenStream {
    let module =
        syn::parse2::<ItemMod>(item.clone()).ok().filter(|module| module.content.is_some());
    let Some(module) = module else {
        let error = Error::new(Span::call_site(), "`#[suite]` goes on an inline module of tests");
        let error = error.into_compile_error();
        return quote!(#item #error);
    };
    // Each stage goes on after an error, so that the module causes no further ones.
    let mut errors = Vec::new();
    let options = syn::parse2(options).unwrap_or_else(|error| {
        errors.push(error);
        model::Options { is_unreadable: true, ..Default::default() }
    });
    let mut suite = parse::suite(options, module, &mut errors);
    validate::resolve(&mut suite, &mut errors);
    let (code, errors) = (expand::suite(&suite), errors.into_iter().map(Error::into_compile_error));
    quote!(#code #(#errors)*)
}
