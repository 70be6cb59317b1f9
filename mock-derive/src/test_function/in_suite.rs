//! The outermost wrapper of a suite's test, which hands its body to the suite.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, ItemFn, LitStr, Result, Token, parse_quote};

use super::{locks, should_panic};
use crate::runtime::Runtime;
use crate::syntax::tokens::last_name;
use crate::thrown::enclose_chains;

/// `path` is the one that the suite knows the test by.
pub fn prepare(runtime: &Runtime, path: &str, function: &mut ItemFn) -> Result<()> {
    let root = &runtime.root;
    let site = runtime.site();
    // rstest moves a body out of its test, so the suite's wrapper would come too late to do this.
    function.block = syn::parse2(enclose_chains(function.block.to_token_stream()))?;
    function.block.stmts.insert(0, parse_quote!(#runtime::start_of_body(#site);));
    function.attrs.push(parse_quote!(#[#runtime::suite_attribute(#path, #root)]));
    super::order_wrappers(function);
    function.attrs.iter_mut().try_for_each(|attribute| should_panic::hide(&mut attribute.meta))
}

pub fn is_wrapper(attribute: &Attribute) -> bool {
    last_name(attribute.path()) == "suite_attribute"
}

pub fn wrap(options: TokenStream, function: &mut ItemFn) -> Result<()> {
    let parse = |input: ParseStream<'_>| {
        let path: LitStr = input.parse()?;
        input.parse::<Token![,]>()?;
        Ok((path, Runtime::new(input.parse()?)))
    };
    let (path, runtime) = parse.parse2(options)?;
    let visible = should_panic::visible(&runtime, function);
    let harness_expects_panic = visible.is_some();
    let should_panic = runtime.option(should_panic::take_hidden(&runtime, function).or(visible));
    let locked = match locks::take_lock(&mut function.block) {
        Some(lock) => lock.around(&quote!(__test)),
        None => quote!(__test()),
    };
    let body = super::take_body(function, &runtime)?;
    let name = function.sig.ident.to_string();
    let raise = runtime.raise();
    let code = quote! {
        __suite::SUITE.run(#runtime::Entry {
            path: #path,
            module_path: ::core::module_path!(),
            name: #name,
            body: #body,
            should_panic: #should_panic,
            harness_expects_panic: #harness_expects_panic,
            lock: |__test| #locked,
            raise: #raise,
        })
    };
    super::set_body(function, code);
    Ok(())
}
