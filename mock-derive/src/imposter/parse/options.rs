//! Reading the arguments of the attribute.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Path, Result, Token, parenthesized};

use crate::imposter::model::{Extended, FixedConst, FixedType, Options};
use crate::runtime::Runtime;
use crate::spelling::suggestion;

const NAMES: [&str; 8] = ["name", "type", "const", "extends", "remote", "record", "tape", "crate"];

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut options = Options::default();
        let mut seen = Vec::new();
        while !input.is_empty() {
            let key = input.call(Ident::parse_any).map_err(|error| {
                Error::new(error.span(), format!("expected an option: {}", NAMES.join(", ")))
            })?;
            let given = add(&mut options, &key, input)?;
            if seen.contains(&given) && key != "extends" {
                return Err(Error::new(given.span(), format!("`{given}` is given twice")));
            }
            seen.push(given);
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(options)
    }
}

/// Returns the name of what was set.
fn add(options: &mut Options, key: &Ident, input: ParseStream<'_>) -> Result<Ident> {
    match key.to_string().as_str() {
        "name" => options.name = Some(value(input)?),
        "remote" => options.remote = Some(value(input)?),
        "crate" => options.runtime = Runtime::new(value::<Path>(input)?.into_token_stream()),
        "record" => options.record = Some(key.clone()),
        "tape" if !cfg!(feature = "tape") => {
            let message = "this option needs imposterize's cargo feature `tape`";
            return Err(Error::new(key.span(), message));
        }
        "tape" => (options.record, options.tape) = (Some(key.clone()), true),
        "extends" => {
            let list;
            parenthesized!(list in input);
            options.extends.extend(list.parse_terminated(Extended::parse, Token![,])?);
        }
        "type" => {
            let name: Ident = input.parse()?;
            let generics = input.parse()?;
            options.types.push(FixedType { name: name.clone(), generics, value: value(input)? });
            return Ok(name);
        }
        "const" => {
            let name: Ident = input.parse()?;
            input.parse::<Token![:]>()?;
            let ty = input.parse()?;
            options.consts.push(FixedConst { name: name.clone(), ty, value: value(input)? });
            return Ok(name);
        }
        word => {
            let message = format!("unknown option `{word}`; {}", suggestion(word, &NAMES));
            return Err(Error::new(key.span(), message));
        }
    }
    Ok(key.clone())
}

fn value<T: Parse>(input: ParseStream<'_>) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

impl Parse for Extended {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let path = input.parse()?;
        Ok(Extended { path, mock: input.peek(Token![=]).then(|| value(input)).transpose()? })
    }
}
