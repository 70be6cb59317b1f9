//! `assert_that!`, `assert_thrown!` and `has!`, each a check of one value.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Result, Token};

use crate::argument::{Argument, Checks, Holding, Observed};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::{as_call, bare_expr};

/// `value, matcher, format..` as an `Option` of the report.
pub fn failure_of(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let parse = |input: ParseStream<'_>| {
        let value: Expr = input.parse()?;
        let missing =
            |_| syn::Error::new_spanned(&value, "expected a value, a comma, and a matcher");
        let matcher: Expr = input
            .parse::<Token![,]>()
            .and_then(|_| input.fork().parse::<proc_macro2::TokenTree>())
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
    let check = checks.check(&argument, 0, &glue!(__actual));
    let matcher = if let Argument::Has(observed) = argument {
        observed.fields.source
    } else {
        source(&matcher)
    };
    let (setup, subject) = (checks.setup, source(&value));
    let message = if format.is_empty() {
        glue!(#runtime::None)
    } else {
        glue!(#runtime::Some(#runtime::std::format!(#format)))
    };
    Ok(glue!({
        use #runtime::fallbacks::*;
        let __failure = match #runtime::Peel(&(#value)).__peel() {
            __actual => {
                #setup
                #runtime::refusal(#matcher, &|__inquiry| #check)
            }
        };
        match __failure {
            #runtime::Some(__refusal) => #runtime::Some(#runtime::assertion_report(#subject, &__refusal, #message)),
            #runtime::None => #runtime::None,
        }
    }))
}

pub fn has(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let observed: Observed = syn::parse2(input)?;
    let mut checks = Checks::new(runtime, Holding::Copying);
    let check = checks.observed(&observed, (0, ""), &glue!(__actual));
    let (setup, source) = (checks.setup, &observed.fields.source);
    let annotation = observed.unstated_type().map(|path| glue!(: &#path));
    Ok(glue!({
        use #runtime::fallbacks::*;
        #setup
        #runtime::has_matcher(#source, move |__inquiry, __actual #annotation| #check)
    }))
}

pub fn assert_thrown(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let inputs = syn::punctuated::Punctuated::<Expr, Token![,]>::parse_terminated.parse2(input)?;
    let (Some(matcher), call, None) = (inputs.first(), inputs.get(1), inputs.get(2)) else {
        let message = "expected `assert_thrown!(matcher)` or `assert_thrown!(matcher, expression)`; `_` matches anything";
        return Err(syn::Error::new_spanned(&inputs, message));
    };
    let (kind, matcher) = match (bare_expr(matcher), as_call(matcher)) {
        (Expr::Call(syn::ExprCall { func, .. }), Some((name, inner)))
            if name == "panicking" || name == "panicking_with" =>
        {
            match (inner.first(), inner.len()) {
                (Some(inner), 1) => (glue!(#func), inner),
                _ => {
                    return Err(syn::Error::new_spanned(
                        matcher,
                        format!("`{name}` takes one matcher; `_` matches anything"),
                    ));
                }
            }
        }
        _ => (glue!(#runtime::throwing), matcher),
    };
    let mut checks = Checks::new(runtime, Holding::Moving);
    let argument = Argument::parse(matcher)?;
    // The check is compiled before the call, which would tell it the error's type.
    let annotation = match &argument {
        Argument::Has(observed) => observed.unstated_type().map(|path| glue!(: &#path)),
        _ => None,
    };
    let check = checks.check_thrown(argument, &glue!(__actual));
    let (setup, source, raise) = (checks.setup, source(matcher), runtime.raise());
    let judge = glue!(#runtime::Judge::new(
        {
            use #runtime::fallbacks::*;
            #setup
            #kind(move |__inquiry, __actual #annotation| #check)
        },
        #source,
        #raise,
    ));
    Ok(match call {
        None => judge,
        Some(call) if awaits(glue!(#call)) => {
            glue!(match #runtime::replayed(#runtime::caught(async { #call }).await) {
                __outcome => #judge.when(__outcome).call(),
            })
        }
        Some(call) => glue!(#judge.when(#runtime::once(|| #call)).call()),
    })
}

/// Whether `tokens` await in the scope that they stand in, and not in an `async` block of their own.
fn awaits(tokens: TokenStream) -> bool {
    let mut after_async = false;
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::Brace && std::mem::take(&mut after_async) =>
        {
            false
        }
        TokenTree::Group(group) => awaits(group.stream()),
        TokenTree::Ident(word) => {
            after_async |= word == "async";
            word == "await"
        }
        _ => false,
    })
}
