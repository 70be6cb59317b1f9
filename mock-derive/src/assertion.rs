//! `assert_that!`, `assert_thrown!` and `has!`, each a check of one value.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Result, Stmt, Token};

use crate::argument::{Argument, Checks, Holding, Observed};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::{as_call, bare_expr, is_punct};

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
    let Some(call) = call else { return Ok(judge) };
    let (set_up, judge, call) = match has_question_mark(glue!(#call)) && ends_in_a_call(call) {
        true => (
            glue!(let __set_up = #runtime::SetUp::default();),
            glue!(#judge.after(&__set_up)),
            glue!(__set_up.is_done(#call)),
        ),
        false => (glue!(), judge, glue!(#call)),
    };
    let thrown = match awaits(call.clone()) {
        true => {
            glue!(#judge.when(#runtime::replayed(#runtime::caught(async { #call }).await)).call())
        }
        false => glue!(#judge.when(#runtime::once(|| #call)).call()),
    };
    Ok(if set_up.is_empty() { thrown } else { glue!({ #set_up let __thrown = #thrown; __thrown }) })
}

fn has_question_mark(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match &token {
        TokenTree::Group(group) => has_question_mark(group.stream()),
        _ => is_punct(&token, '?'),
    })
}

/// In `{ first()?; second()?; Ok(()) }`, which does not, each `?` is a way of throwing.
fn ends_in_a_call(expr: &Expr) -> bool {
    match bare_expr(expr) {
        Expr::Block(syn::ExprBlock { block, .. }) | Expr::Unsafe(syn::ExprUnsafe { block, .. }) => {
            !matches!(block.stmts.last(), Some(Stmt::Expr(last, None)) if !ends_in_a_call(last))
        }
        other => as_call(other).is_none_or(|(name, _)| name != "Ok"),
    }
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
