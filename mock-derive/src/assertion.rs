//! `assert_that!`, `assert_thrown!` and `has!`, each a check of one value.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Error, Expr, Result, Stmt, Token};

use crate::argument::{Argument, Checks, Holding, Observed, Part};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::expressions::{Arguments, as_call, bare_expr};
use crate::syntax::tokens::is_punct;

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

pub fn assert_thrown(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    let inputs = Arguments::parse_terminated.parse2(input)?;
    let (Some(matcher), call, None) = (inputs.first(), inputs.get(1), inputs.get(2)) else {
        let message = "expected `assert_thrown!(matcher)` or `assert_thrown!(matcher, expression)`; \
                       `_` matches anything";
        return Err(Error::new_spanned(&inputs, message));
    };
    let judge = judge(runtime, matcher)?;
    let Some(call) = call else { return Ok(judge) };
    if !has_question_mark(quote!(#call)) || !ends_in_a_call(call) {
        return Ok(judged(runtime, &judge, &quote!(#call)));
    }
    let thrown =
        judged(runtime, &quote!(#judge.after(&__set_up)), &quote!(__set_up.is_done(#call)));
    Ok(quote!({
        let __set_up = #runtime::SetUp::default();
        let __thrown = #thrown;
        __thrown
    }))
}

fn judge(runtime: &Runtime, matcher: &Expr) -> Result<TokenStream> {
    let (kind, matcher) = match (bare_expr(matcher), as_call(matcher)) {
        (Expr::Call(call), Some((name, inner)))
            if name == "panicking" || name == "panicking_with" =>
        {
            if inner.len() != 1 {
                let message = format!("`{name}` takes one matcher; `_` matches anything");
                return Err(Error::new_spanned(matcher, message));
            }
            (call.func.to_token_stream(), &inner[0])
        }
        _ => (quote!(#runtime::throwing), matcher),
    };
    let mut checks = Checks::new(runtime, Holding::Moving);
    let argument = Argument::parse(matcher)?;
    // The check is compiled before the call, which would tell it the error's type.
    let annotation = match &argument {
        Argument::Has(observed) => observed.unstated_type().map(|path| quote!(: &#path)),
        _ => None,
    };
    let check = checks.check_thrown(argument, &quote!(__actual));
    let (setup, source, raise) = (checks.setup(), source(matcher), runtime.raise());
    Ok(quote! {
        #runtime::Judge::new(
            {
                use #runtime::fallbacks::*;
                #setup
                #kind(move |__matching, __actual #annotation| #check)
            },
            #source,
            #raise,
        )
    })
}

fn judged(runtime: &Runtime, judge: &TokenStream, call: &TokenStream) -> TokenStream {
    if awaits(call.clone()) {
        quote!(#judge.when(#runtime::replayed(#runtime::caught(async { #call }).await)).call())
    } else {
        quote!(#judge.when(#runtime::once(|| #call)).call())
    }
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
