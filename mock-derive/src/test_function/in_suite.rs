//! The outermost wrapper of a suite's test, which hands its body to the suite.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, ExprLit, ItemFn, Lit, LitStr, Meta, Result, Token, parse_quote};

use crate::runtime::Runtime;
use crate::syntax::tokens::last_name;

/// A doc comment that starts so stands for `#[should_panic]`, and goes on with the expected text.
/// Like that attribute, it stays with its own case when rstest makes several tests of a function.
const SHOULD_PANIC: &str = "imposterize::should_panic:";

/// `path` is the one that the suite knows the test by.
pub fn prepare(runtime: &Runtime, path: &str, function: &mut ItemFn) -> Result<()> {
    let root = &runtime.root;
    function.attrs.push(parse_quote!(#[#runtime::suite_attribute(#path, #root)]));
    function.attrs.iter_mut().try_for_each(|attribute| hide_should_panic(&mut attribute.meta))
}

pub fn is_wrapper(attribute: &Attribute) -> bool {
    last_name(attribute.path()) == "suite_attribute"
}

/// The harness would take a failed set-up for the panic.
fn hide_should_panic(meta: &mut Meta) -> Result<()> {
    match meta {
        Meta::List(list) if list.path.is_ident("cfg_attr") => {
            if let Ok(mut parts) =
                list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
            {
                parts.iter_mut().skip(1).try_for_each(hide_should_panic)?;
                list.tokens = parts.into_token_stream();
            }
        }
        _ if meta.path().is_ident("should_panic") => {
            let marker = format!("{SHOULD_PANIC}{}", expected_text(meta)?);
            *meta = parse_quote!(doc = #marker);
        }
        _ => {}
    }
    Ok(())
}

fn expected_text(should_panic: &Meta) -> Result<String> {
    let text = match should_panic {
        Meta::Path(_) => Some(String::new()),
        Meta::NameValue(given) => text_of(&given.value),
        Meta::List(list) => {
            let given =
                list.parse_args_with(Punctuated::<syn::MetaNameValue, Token![,]>::parse_terminated);
            let given = given.ok().and_then(|given| given.into_iter().next());
            given
                .filter(|given| given.path.is_ident("expected"))
                .and_then(|given| text_of(&given.value))
        }
    };
    text.ok_or_else(|| {
        Error::new_spanned(should_panic, "expected `#[should_panic(expected = \"text\")]`")
    })
}

fn text_of(value: &Expr) -> Option<String> {
    match crate::syntax::expressions::bare_expr(value) {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}

fn expected_panic(attribute: &Attribute) -> Option<String> {
    let doc =
        attribute.meta.require_name_value().ok().filter(|given| given.path.is_ident("doc"))?;
    Some(text_of(&doc.value)?.strip_prefix(SHOULD_PANIC)?.to_owned())
}

pub fn wrap(options: TokenStream, function: &mut ItemFn) -> Result<()> {
    let parse = |input: ParseStream<'_>| {
        let path: LitStr = input.parse()?;
        input.parse::<Token![,]>()?;
        Ok((path, Runtime::new(input.parse()?)))
    };
    let (path, runtime) = parse.parse2(options)?;
    let expected_panic = runtime.option(function.attrs.iter().find_map(expected_panic));
    function.attrs.retain(|attribute| self::expected_panic(attribute).is_none());
    let body = super::take_body(function, &runtime)?;
    let (name, raise) = (function.sig.ident.to_string(), runtime.raise());
    let code = quote! {
        __suite::SUITE.run(#runtime::Entry {
            path: #path,
            module_path: ::core::module_path!(),
            name: #name,
            body: #body,
            expected_panic: #expected_panic,
            raise: #raise,
        })
    };
    super::set_body(function, code);
    Ok(())
}
