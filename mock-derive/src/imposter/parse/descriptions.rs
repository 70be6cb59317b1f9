//! Reading what the macros of extended traits and of first blocks hand back.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Generics, Item, LitBool, LitInt, Result, Token, Type, braced};

use crate::imposter::model::{Description, Options, Outline};
use crate::syntax::tokens::replace_word;

/// `{ options } { item }`, and then a `{ description }` for each trait that has been asked.
pub struct Resumed {
    pub options: Options,
    pub item: Item,
    pub descriptions: Vec<Description>,
}

impl Parse for Resumed {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let options = in_braces(input, Options::parse)?;
        let item = in_braces(input, Item::parse)?;
        let mut descriptions = Vec::new();
        while !input.is_empty() {
            let runtime = &options.runtime;
            let description = in_braces(input, TokenStream::parse)?;
            descriptions.push(syn::parse2(replace_word(
                description,
                "__TypeOf",
                quote!(#runtime::TypeOf),
            ))?);
        }
        Ok(Resumed { options, item, descriptions })
    }
}

/// `{ options } { item } { outline }`
pub struct Continued {
    pub options: Options,
    pub item: Item,
    pub outline: Outline,
}

impl Parse for Continued {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Continued {
            options: in_braces(input, Options::parse)?,
            item: in_braces(input, Item::parse)?,
            outline: in_braces(input, Outline::parse)?,
        })
    }
}

impl Parse for Outline {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Outline {
            options: in_braces(input, Options::parse)?,
            generics: in_braces(input, Generics::parse)?,
            real: in_braces(input, Type::parse)?,
            built_in: in_braces(input, names)?,
            is_inherent: input.parse::<LitBool>()?.value,
        })
    }
}

impl Parse for Description {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Description {
            options: in_braces(input, Options::parse)?,
            open: in_braces(input, names)?,
            inherited: in_braces(input, names)?,
            result_params: input.parse::<LitInt>()?.base10_parse()?,
            records: input.parse::<LitBool>()?.value,
            item: input.parse()?,
        })
    }
}

fn in_braces<T>(input: ParseStream<'_>, parse: fn(ParseStream<'_>) -> Result<T>) -> Result<T> {
    let inside;
    braced!(inside in input);
    parse(&inside)
}

fn names(input: ParseStream<'_>) -> Result<Vec<Ident>> {
    Ok(input.parse_terminated(Ident::parse, Token![,])?.into_iter().collect())
}
