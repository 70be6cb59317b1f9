//! `#[theory]`, `#[rules]`, and a suite's tests.
//!
//! Each works in two steps. The first leaves a hidden attribute last in the list. By the time that
//! one runs, `#[tokio::test]` and `#[rstest]` have made a plain function of the test, and it wraps
//! that function's body.

pub mod in_suite;
mod locks;
mod rstest_timeout;
pub mod rules;
mod should_panic;
pub mod theory;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Error, ItemFn, Meta, Result};

use crate::runtime::Runtime;
use crate::syntax::tokens::{is_punct, last_name};
use crate::thrown::enclose_chains;

/// The attributes that make tests, apart from those called `test` or `.._test`.
const OTHER_TEST_ATTRIBUTES: [&str; 7] =
    ["gtest", "proptest", "quickcheck", "rstest", "test_case", "test_matrix", "theory"];

/// Whether it is the likes of `#[test]`, `#[tokio::test]`, `#[rstest]` or `#[theory]`.
pub fn makes_a_test(attribute: &Attribute) -> bool {
    let is_known = |name: &str| {
        name == "test" || name.ends_with("_test") || OTHER_TEST_ATTRIBUTES.contains(&name)
    };
    match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg_attr") => {
            let mut after_condition =
                list.tokens.clone().into_iter().skip_while(|token| !is_punct(token, ','));
            after_condition.any(|token| is_known(&token.to_string()))
        }
        other => is_known(&last_name(other.path())),
    }
}

pub fn attribute(
    options: TokenStream,
    item: TokenStream,
    change: fn(TokenStream, &mut ItemFn) -> Result<()>,
) -> TokenStream {
    let Ok(mut function) = syn::parse2::<ItemFn>(enclose_chains(item.clone())) else {
        let error =
            Error::new(proc_macro2::Span::call_site(), "this attribute goes on a test function")
                .into_compile_error();
        return quote!(#item #error);
    };
    let error = change(options, &mut function).err().map(Error::into_compile_error);
    quote!(#function #error)
}

/// Takes the body out of a test, as an expression of type `Body`, and leaves the test returning `()`.
fn take_body(function: &mut ItemFn, runtime: &Runtime) -> Result<TokenStream> {
    let signature = &mut function.sig;
    if let Some(asyncness) = signature.asyncness {
        return Err(Error::new_spanned(
            asyncness,
            "an async test needs its runtime's attribute too, such as `#[tokio::test]`",
        ));
    }
    if let Some(input) = signature.inputs.first() {
        return Err(Error::new_spanned(
            input,
            "a test with parameters needs `#[theory]` or `#[rstest]` too",
        ));
    }
    let output = std::mem::replace(&mut signature.output, syn::ReturnType::Default);
    rstest_timeout::wrap_bodies(runtime, &mut function.block);
    let block = &function.block;
    Ok(quote!({
        fn __body() #output #block
        #runtime::Body::new(__body)
    }))
}

/// Puts a test's attributes in the order in which they must expand, which is from the inside out.
fn order_wrappers(function: &mut ItemFn) {
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Place {
        AsWritten,
        /// The wait for serial_test's lock must be outside a test's rules.
        Lock,
        /// A suite's values must be taken before any lock, or two tests could wait for each other.
        Suite,
        /// The first `#[test_case]` removes the others, and fills each gap with the last attribute.
        /// That upsets no order if they are the last ones themselves.
        FurtherCase,
    }

    let mut has_a_case = false;
    function.attrs.sort_by_cached_key(|attribute| {
        let is_case = ["test_case", "test_matrix"].contains(&last_name(attribute.path()).as_str());
        match attribute {
            _ if is_case && std::mem::replace(&mut has_a_case, true) => Place::FurtherCase,
            _ if in_suite::is_wrapper(attribute) => Place::Suite,
            _ if locks::is_lock(attribute) => Place::Lock,
            _ => Place::AsWritten,
        }
    });
}

/// Has the outermost of our wrappers judge `#[should_panic]` for the test that `code` runs.
fn judging_panics(runtime: &Runtime, function: &ItemFn, code: TokenStream) -> TokenStream {
    let is_outermost = !function.attrs.iter().any(rules::is_wrapper);
    match should_panic::visible(runtime, function).filter(|_| is_outermost) {
        Some(should_panic) => quote!(#should_panic.run(|| #code)),
        None => code,
    }
}

fn set_body(function: &mut ItemFn, code: TokenStream) {
    function.block.stmts = vec![syn::Stmt::Expr(syn::Expr::Verbatim(code), None)];
}
