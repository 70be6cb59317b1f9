//! `#[rules(..)]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Expr, ItemFn, Result, Token};

use super::{in_suite, locks};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::tokens::{at, last_name};

fn parse(input: ParseStream<'_>) -> Result<(Runtime, Vec<Expr>)> {
    let (mut runtime, mut rules) = (Runtime::default(), Vec::new());
    for item in &input.parse_terminated(Expr::parse, Token![,])? {
        match item {
            Expr::Assign(option) if source(&option.left) == "crate" => {
                runtime = Runtime::new(option.right.to_token_stream());
            }
            rule => rules.push(rule.clone()),
        }
    }
    Ok((runtime, rules))
}

pub fn prepare(options: TokenStream, function: &mut ItemFn) -> Result<()> {
    let (runtime, _) = parse.parse2(options.clone())?;
    // Of several `#[rules]`, the first is to wrap last, and so be outermost.
    let earlier = function.attrs.iter().position(is_wrapper).unwrap_or(function.attrs.len());
    function.attrs.insert(earlier, syn::parse_quote!(#[#runtime::rules_attribute(#options)]));
    super::order_wrappers(function);
    Ok(())
}

pub fn is_wrapper(attribute: &syn::Attribute) -> bool {
    last_name(attribute.path()) == "rules_attribute" || in_suite::is_wrapper(attribute)
}

/// A `Vec` of the rules, each with its source.
pub fn listed(runtime: &Runtime, rules: &[Expr]) -> TokenStream {
    let root = &runtime.root;
    let rules = rules.iter().map(|rule| {
        let source = source(rule);
        let boxed = quote_spanned!(at(rule.span())=> __Box::new(#rule));
        quote!((#source, #boxed))
    });
    quote!({
        use #runtime::Box as __Box;
        use #root::rules::{around, repeat, timeout, verifier, watcher};
        #runtime::std::vec![#(#rules),*]
    })
}

pub fn wrap(options: TokenStream, function: &mut ItemFn) -> Result<()> {
    let (runtime, rules) = parse.parse2(options)?;
    let lock = locks::take_lock(&mut function.block);
    let body = super::take_body(function, &runtime)?;
    let (rules, raise) = (listed(&runtime, &rules), runtime.raise());
    let name = function.sig.ident.unraw().to_string();
    let code = quote!(#runtime::run_rules(#name, #rules, #body, #raise));
    let code = super::judging_panics(&runtime, function, code);
    let code = match lock {
        Some(lock) => lock.around(&quote!(|| #code)),
        None => code,
    };
    super::set_body(function, code);
    Ok(())
}
