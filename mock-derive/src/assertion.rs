//! `assert_that!` and `has!`, each a check of one value.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, Result, Token};

use crate::argument::{Argument, Checks, Holding, Observed, Part};
use crate::runtime::Runtime;
use crate::source::source;

/// `value, matcher, format..` as an `Option` of the report.
pub fn failure_of(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let parse = |input: ParseStream<'_>| {
        let value: Expr = input.parse()?;
        let missing = |_| Error::new_spanned(&value, "expected a value, a comma, and a matcher");
        let matcher: Expr = input
            .parse::<Token![,]>()
            .and_then(|_| input.fork().parse::<TokenTree>())
            .map_err(missing)
            .and_then(|_| input.parse())?;
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
        Ok((value, matcher, input.parse::<TokenStream>()?))
    };
    let (value, matcher, format) = parse.parse2(input)?;
    let mut checks = Checks::new(runtime, Holding::Borrowing);
    let argument = Argument::parse(&matcher)?;
    let check = checks.check(&argument, &Part::argument(0), &quote!(__actual));
    let matcher = if let Argument::Has(observed) = argument {
        observed.fields.source
    } else {
        source(&matcher)
    };
    let (setup, subject) = (checks.setup(), source(&value));
    let message = (!format.is_empty()).then(|| quote!(#runtime::std::format!(#format)));
    let message = runtime.option(message);
    Ok(quote!({
        use #runtime::fallbacks::*;
        let __failure = match #runtime::Peel(&(#value)).__peel() {
            __actual => {
                #setup
                #runtime::refusal(#matcher, &|__matching| #check)
            }
        };
        match __failure {
            #runtime::Some(__refusal) => {
                #runtime::Some(#runtime::assertion_report(#subject, &__refusal, #message))
            }
            #runtime::None => #runtime::None,
        }
    }))
}

pub fn has(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let observed: Observed = syn::parse2(input)?;
    let mut checks = Checks::new(runtime, Holding::Copying);
    let check = checks.observed(&observed, &Part::argument(0), &quote!(__actual));
    let (setup, source) = (checks.setup(), &observed.fields.source);
    let annotation = observed.unstated_type().map(|path| quote!(: &#path));
    Ok(quote!({
        use #runtime::fallbacks::*;
        #setup
        #runtime::has_matcher(#source, move |__matching, __actual #annotation| #check)
    }))
}
