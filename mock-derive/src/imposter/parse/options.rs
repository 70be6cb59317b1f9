//! Reading the arguments of the attribute.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Path, Result, Token, parenthesized, token};

use crate::imposter::model::{Declared, Extended, FixedConst, FixedType, Migrated, Options};
use crate::runtime::Runtime;
use crate::spelling::suggestion;

const NAMES: [&str; 13] = [
    "name",
    "type",
    "const",
    "extends",
    "remote",
    "continued",
    "double",
    "as_dyn",
    "serde",
    "record",
    "tape",
    "migrated",
    "crate",
];

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut options = Options::default();
        let mut seen = Vec::new();
        while !input.is_empty() {
            let key = input.call(Ident::parse_any).map_err(|error| {
                Error::new(error.span(), format!("expected an option: {}", NAMES.join(", ")))
            })?;
            let given = add(&mut options, &key, input)?;
            if seen.contains(&given)
                && !["extends", "as_dyn", "__async"].iter().any(|list| key == list)
            {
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
        "tape" if !cfg!(feature = "tape") => return Err(missing_feature(key)),
        "serde" if !cfg!(feature = "serde") => return Err(missing_feature(key)),
        "serde" => options.serde = true,
        "continued" => options.continued = Some(key.clone()),
        "double" => options.double = Some(key.clone()),
        "__declared" => options.declared = Some(input.parse()?),
        "__async" => options.written_async.extend(names(input)?),
        "migrated" => options.migrated = Some(input.parse()?),
        "as_dyn" => {
            let list;
            parenthesized!(list in input);
            options.as_dyn.extend(list.parse_terminated(Path::parse, Token![,])?);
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

fn missing_feature(option: &Ident) -> Error {
    Error::new(option.span(), format!("this option needs imposterize's cargo feature `{option}`"))
}

impl Parse for Declared {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let inside;
        parenthesized!(inside in input);
        let visibility = inside.parse()?;
        inside.parse::<Token![;]>()?;
        let derived = names(&inside)?;
        let restated = names(&inside)?;
        Ok(Declared { visibility, restated, derived })
    }
}

/// Reads what follows the word `migrated`: nothing, or `(by_hand(Clone, Display))`.
impl Parse for Migrated {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if !input.peek(token::Paren) {
            return Ok(Migrated::default());
        }
        let inside;
        parenthesized!(inside in input);
        let expected = inside.error("expected `by_hand(..)`, as in `migrated(by_hand(Clone))`");
        match inside.parse::<Ident>() {
            Ok(word) if word == "by_hand" => Ok(Migrated { by_hand: names(&inside)? }),
            _ => Err(expected),
        }
    }
}

/// Reads a list of names in parentheses.
fn names(input: ParseStream<'_>) -> Result<Vec<Ident>> {
    let list;
    parenthesized!(list in input);
    Ok(list.parse_terminated(Ident::parse, Token![,])?.into_iter().collect())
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
