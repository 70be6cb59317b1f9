//! `assert_thrown!`: builds the runtime's `Judge` from the matcher, and hands it the call if there is one.

mod chain;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::{Error, Expr, Result, Stmt};

use crate::argument::{
    Argument, Checks, Holding, is_constructed, is_only_a_pattern, looks_like_matcher,
};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::expressions::{Arguments, as_call, bare_expr, calls};
use crate::syntax::tokens::is_punct;
pub use chain::{enclose_chains, probe_name};

pub fn assert_thrown(runtime: &Runtime, input: TokenStream) -> Result<TokenStream> {
    if let Some(chain) = chain::enclosed(&input) {
        return chain::expand(runtime, chain);
    }
    let inputs = Arguments::parse_terminated.parse2(input)?;
    let (Some(matcher), call, None) = (inputs.first(), inputs.get(1), inputs.get(2)) else {
        let message = "expected `assert_thrown!(matcher)` or `assert_thrown!(matcher, expression)`; \
                       `_` matches anything";
        return Err(Error::new_spanned(&inputs, message));
    };
    if let Some(call) = call.filter(|call| is_swapped(matcher, call)) {
        let message = format!(
            "the matcher comes first, and the call second: write `assert_thrown!({}, {})`",
            source(call),
            source(matcher),
        );
        return Err(Error::new_spanned(&inputs, message));
    }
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

/// Whether the inputs are in the order of `assert_that!`, so that the one for the call cannot throw.
fn is_swapped(matcher: &Expr, call: &Expr) -> bool {
    let is_a_call =
        matches!(bare_expr(matcher), Expr::Await(_) | Expr::Call(_) | Expr::MethodCall(_))
            && !is_constructed(matcher)
            && !looks_like_matcher(matcher)
            && !is_panicking(matcher);
    is_only_a_pattern(call) || is_a_call && is_inert(call)
}

/// Whether `expr` is made only of literals and constructors, which cannot throw.
fn is_inert(expr: &Expr) -> bool {
    let is_inert_input = |input: &Expr| is_inert(input) || matches!(input, Expr::Path(_));
    match bare_expr(expr) {
        Expr::Lit(_) => true,
        Expr::Path(_) => is_constructed(expr),
        Expr::Struct(value) => value.fields.iter().all(|field| is_inert_input(&field.expr)),
        Expr::Call(call) => {
            is_constructed(expr) && !calls(expr, &["Err"]) && call.args.iter().all(is_inert_input)
        }
        _ => false,
    }
}

fn is_panicking(matcher: &Expr) -> bool {
    calls(matcher, &["panicking", "panicking_with"])
}

fn judge(runtime: &Runtime, matcher: &Expr) -> Result<TokenStream> {
    let (kind, matcher) = match (bare_expr(matcher), as_call(matcher)) {
        (Expr::Call(call), Some((name, inner))) if is_panicking(matcher) => {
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
    let setup = checks.setup();
    let source = source(matcher);
    let raise = runtime.raise();
    Ok(quote! {
        #runtime::Judge::new(
            #runtime::Tagged(
                {
                    use #runtime::fallbacks::*;
                    #setup
                    #kind(move |__matching, __actual #annotation| #check)
                },
                0,
            ),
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
