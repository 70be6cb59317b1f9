//! Reading the arguments of the attribute.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Path, Result, Token, bracketed, parenthesized};

use super::labels::label;
use super::model::{Labelled, Options, Parameter};
use crate::runtime::Runtime;
use crate::spelling::suggestion;

const NAMES: [&str; 4] = ["each", "rules", "listeners", "crate"];

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut options = Options::default();
        while !input.is_empty() {
            let key = input.call(Ident::parse_any)?;
            match key.to_string().as_str() {
                "each" => options.parameters.extend(list(input, Parameter::parse)?),
                "rules" => options.rules.extend(list(input, Expr::parse)?),
                "listeners" => options.listeners.extend(list(input, Expr::parse)?),
                "crate" => {
                    input.parse::<Token![=]>()?;
                    options.runtime = Runtime::new(input.parse::<Path>()?.into_token_stream());
                }
                word => {
                    let message = format!("unknown option `{word}`; {}", suggestion(word, &NAMES));
                    return Err(Error::new(key.span(), message));
                }
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(options)
    }
}

fn list<T>(input: ParseStream<'_>, item: fn(ParseStream<'_>) -> Result<T>) -> Result<Vec<T>> {
    let inside;
    parenthesized!(inside in input);
    Ok(inside.parse_terminated(item, Token![,])?.into_iter().collect())
}

impl Parse for Parameter {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let expected = |error: Error| {
            Error::new(error.span(), "expected `each(name: Type = [first, second])`")
        };
        let name: Ident = input.parse().map_err(expected)?;
        input.parse::<Token![:]>().map_err(expected)?;
        let ty = input.parse()?;
        input.parse::<Token![=]>().map_err(expected)?;
        let list;
        let brackets = bracketed!(list in input);
        let mut values = Vec::<Labelled>::new();
        while !list.is_empty() {
            let next = labelled(&name, &list)?;
            if values.iter().any(|earlier| earlier.label == next.label) {
                let message = format!(
                    "two values are labelled `{}`; name one, as in `other => ..`",
                    next.label
                );
                return Err(Error::new(next.label.span(), message));
            }
            values.push(next);
            if !list.is_empty() {
                list.parse::<Token![,]>()?;
            }
        }
        if values.is_empty() {
            return Err(Error::new(
                brackets.span.join(),
                "list at least one value, or no test would run",
            ));
        }
        Ok(Parameter { name, ty, values })
    }
}

fn labelled(parameter: &Ident, input: ParseStream<'_>) -> Result<Labelled> {
    if input.peek2(Token![=>]) {
        let label = input.parse()?;
        input.parse::<Token![=>]>()?;
        return Ok(Labelled { label, value: input.parse()? });
    }
    let value = input.parse()?;
    Ok(Labelled { label: label(parameter, &value)?, value })
}
