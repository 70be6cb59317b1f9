//! Reads `#[should_panic]`, so that the runtime can judge each failure of the test by it.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Error, Expr, ExprLit, ItemFn, Lit, Meta, MetaNameValue, Result, Token, parse_quote,
};

use crate::runtime::Runtime;
use crate::syntax::expressions::bare_expr;

/// A doc comment that starts so stands for `#[should_panic]`, and goes on with the expected text.
/// Like that attribute, it stays with its own case when rstest makes several tests of a function.
const HIDDEN: &str = "imposterize::should_panic:";

/// Hides the attribute from the harness, which would take a suite's failed set-up for the panic.
pub fn hide(meta: &mut Meta) -> Result<()> {
    match meta {
        Meta::List(list) if list.path.is_ident("cfg_attr") => {
            if let Ok(mut parts) =
                list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)
            {
                parts.iter_mut().skip(1).try_for_each(hide)?;
                list.tokens = parts.into_token_stream();
            }
        }
        _ if meta.path().is_ident("should_panic") => {
            let expected = expected_text(meta).ok_or_else(|| {
                Error::new_spanned(&meta, "expected `#[should_panic(expected = \"text\")]`")
            })?;
            let marker = format!("{HIDDEN}{expected}");
            *meta = parse_quote!(doc = #marker);
        }
        _ => {}
    }
    Ok(())
}

/// Removes a hidden attribute from `function`, and gives it as a value of the runtime.
pub fn take_hidden(runtime: &Runtime, function: &mut ItemFn) -> Option<TokenStream> {
    let expected = function.attrs.iter().find_map(hidden_text);
    function.attrs.retain(|attribute| hidden_text(attribute).is_none());
    expected.map(|expected| value(runtime, &expected))
}

/// Gives the attribute that the harness sees as a value of the runtime. It has to stay, because a
/// `#[test]` above our own attribute has already read it.
pub fn visible(runtime: &Runtime, function: &ItemFn) -> Option<TokenStream> {
    let attribute =
        function.attrs.iter().find(|attribute| attribute.path().is_ident("should_panic"))?;
    // The compiler objects to a malformed one itself.
    Some(value(runtime, &expected_text(&attribute.meta).unwrap_or_default()))
}

fn value(runtime: &Runtime, expected: &str) -> TokenStream {
    quote!(#runtime::ShouldPanic { expected: #expected })
}

/// The text is empty for the bare attribute, and `None` for a malformed one.
fn expected_text(should_panic: &Meta) -> Option<String> {
    match should_panic {
        Meta::Path(_) => Some(String::new()),
        Meta::NameValue(given) => text_of(&given.value),
        Meta::List(list) => {
            let options =
                list.parse_args_with(Punctuated::<MetaNameValue, Token![,]>::parse_terminated);
            let given = options.ok()?.into_iter().next()?;
            text_of(&given.value).filter(|_| given.path.is_ident("expected"))
        }
    }
}

fn hidden_text(attribute: &Attribute) -> Option<String> {
    let doc =
        attribute.meta.require_name_value().ok().filter(|given| given.path.is_ident("doc"))?;
    Some(text_of(&doc.value)?.strip_prefix(HIDDEN)?.to_owned())
}

fn text_of(value: &Expr) -> Option<String> {
    match bare_expr(value) {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}
