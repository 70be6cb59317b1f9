//! The arguments of the attribute.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Generics, Path, Result, Token, Type, parenthesized};

use crate::lists::{Listing, Values, join};
use crate::runtime::Runtime;
use crate::spelling::suggestion;

const NAMES: [&str; 8] = ["name", "type", "const", "extends", "remote", "record", "tape", "crate"];

#[derive(Clone, Default)]
pub struct Options {
    pub runtime: Runtime,
    pub name: Option<Ident>,
    pub types: Vec<FixedType>,
    pub consts: Vec<(Ident, Type, Expr)>,
    pub extends: Vec<Extended>,
    pub remote: Option<Path>,
    pub record: Option<Ident>,
    pub tape: bool,
}

#[derive(Clone)]
pub struct FixedType {
    pub name: Ident,
    pub generics: Generics,
    pub value: Type,
}

/// `Load`, or `Load = FakeLoad` if its mock was renamed.
#[derive(Clone)]
pub struct Extended {
    pub path: Path,
    pub mock: Option<Path>,
}

impl Parse for Options {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut options = Options::default();
        let mut seen: Vec<String> = Vec::new();
        while !input.is_empty() {
            let key = input.call(Ident::parse_any).map_err(|error| {
                Error::new(error.span(), format!("expected an option: {}", join(&NAMES, ", ")))
            })?;
            let given = options.add(&key, input)?;
            if seen.contains(&given.to_string()) && key != "extends" {
                return Err(Error::new(given.span(), format!("`{given}` is given twice")));
            }
            seen.push(given.to_string());
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(options)
    }
}

impl Options {
    /// Returns the name of what was set.
    fn add(&mut self, key: &Ident, input: ParseStream<'_>) -> Result<Ident> {
        match key.to_string().as_str() {
            "name" => self.name = Some(value(input)?),
            "remote" => self.remote = Some(value(input)?),
            "crate" => self.runtime = Runtime::new(value::<Path>(input)?.into_token_stream()),
            "record" => self.record = Some(key.clone()),
            "tape" if !cfg!(feature = "tape") => {
                return Err(Error::new(
                    key.span(),
                    "this option needs imposterize's cargo feature `tape`",
                ));
            }
            "tape" => (self.record, self.tape) = (Some(key.clone()), true),
            "extends" => {
                let list;
                parenthesized!(list in input);
                let extended = list.parse_terminated(Extended::parse, Token![,])?;
                self.extends.append(&mut extended.values().list_of(Extended::clone));
            }
            "type" => {
                let name: Ident = input.parse()?;
                self.types.push(FixedType {
                    name: name.clone(),
                    generics: input.parse()?,
                    value: value(input)?,
                });
                return Ok(name);
            }
            "const" => {
                let name: Ident = input.parse()?;
                input.parse::<Token![:]>()?;
                self.consts.push((name.clone(), input.parse()?, value(input)?));
                return Ok(name);
            }
            word => {
                return Err(Error::new(
                    key.span(),
                    format!("unknown option `{word}`; {}", suggestion(word, &NAMES)),
                ));
            }
        }
        Ok(key.clone())
    }
}

fn value<T: Parse>(input: ParseStream<'_>) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

impl Parse for Extended {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        Ok(Extended {
            path: input.parse()?,
            mock: if input.peek(Token![=]) { Some(value(input)?) } else { None },
        })
    }
}
