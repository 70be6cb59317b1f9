//! Writing the module, with a copy of its tests for each value of its parameters.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Item, ItemUse, PatType, Stmt, parse_quote};

use super::model::{Labelled, Member, Module, Need, Suite, Test};
use super::table;
use crate::category;
use crate::syntax::modules::nested;
use crate::syntax::tokens::{at, local};

pub fn suite(suite: &Suite) -> TokenStream {
    let Module { shell, categories, imports, members } = &suite.root;
    let code = |member| self::member(suite, member, imports);
    let items = if categories.is_empty() && suite.options.parameters.is_empty() {
        members.iter().map(code).chain([table::expand(suite, &[])]).collect()
    } else {
        // Helpers and types stay where they are, and exist once.
        let (others, tests): (Vec<_>, Vec<_>) =
            members.iter().partition(|member| matches!(member, Member::Other(_)));
        let tests = tests.into_iter().map(code).collect();
        others.into_iter().map(code).chain([copies(suite, &tests, &[])]).collect()
    };
    let mut module = shell.clone();
    module
        .content
        .iter_mut()
        .for_each(|(_, own)| *own = vec![Item::Verbatim(TokenStream::clone(&items))]);
    module.into_token_stream()
}

/// The modules for all values of the parameters that come after those which are `chosen`.
fn copies(suite: &Suite, tests: &TokenStream, chosen: &[&Labelled]) -> TokenStream {
    let Module { categories, imports, .. } = &suite.root;
    let Some(parameter) = suite.options.parameters.get(chosen.len()) else {
        let table = table::expand(suite, chosen);
        let all = quote!(#tests #table);
        return if categories.is_empty() { all } else { nested(categories, imports, all) };
    };
    let is_innermost = chosen.len() + 1 == suite.options.parameters.len() && categories.is_empty();
    let each = parameter.values.iter().map(|value| {
        let inside = copies(suite, tests, &[chosen, &[value]].concat());
        nested(std::slice::from_ref(&value.label), if is_innermost { imports } else { &[] }, inside)
    });
    each.collect()
}

fn member(suite: &Suite, member: &Member, imports: &[ItemUse]) -> TokenStream {
    match member {
        Member::Other(item) => item.to_token_stream(),
        Member::Test(index) => test(&suite.tests[*index], imports),
        Member::Module(Module { shell, categories, imports, members }) => {
            let members = members.iter().map(|each| self::member(suite, each, imports));
            let items = quote! {
                #[cfg(test)]
                use super::__suite;
                #(#members)*
            };
            // The table calls the tests that are prerequisites.
            let mut module = syn::ItemMod { vis: parse_quote!(pub(crate)), ..shell.clone() };
            module
                .content
                .iter_mut()
                .for_each(|(_, own)| *own = vec![Item::Verbatim(items.clone())]);
            category::inside_module(categories, &mut module);
            module.into_token_stream()
        }
    }
}

fn test(test: &Test, imports: &[ItemUse]) -> TokenStream {
    let mut function = test.function.clone();
    let bindings = test
        .needs
        .iter()
        .enumerate()
        .flat_map(|(index, need)| binding(need, &local("held", index)));
    function.block.stmts.splice(..0, bindings);
    let (name, caller) = (test.name(), table::caller(test));
    let gates = function.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let caller = test.is_prerequisite.then(|| {
        quote! {
            #[cfg(test)]
            #(#gates)*
            pub(crate) fn #caller() {
                #name();
            }
        }
    });
    category::around_test(&test.categories, &function, imports, quote!(#function #caller))
}

/// The statements that take the place of a parameter.
fn binding(need: &Need, held: &Ident) -> Vec<Stmt> {
    let PatType { attrs, pat, ty, .. } = &need.declaration;
    let (key, span) = (table::key(&need.name), ty.span());
    let held = Ident::new(&held.to_string(), at(span));
    let (borrow, value) = match (need.is_served, need.is_exclusive) {
        (false, _) => (None, quote!(::core::option::Option::None.unwrap())),
        (true, false) => (
            Some(parse_quote!(let #held = __suite::#key.shared();)),
            quote_spanned!(at(span)=> &*#held),
        ),
        (true, true) => (
            Some(parse_quote!(let mut #held = __suite::#key.exclusive();)),
            quote_spanned!(at(span)=> &mut *#held),
        ),
    };
    borrow.into_iter().chain([parse_quote!(#(#attrs)* let #pat: #ty = #value;)]).collect()
}
