//! The hidden module that tells the runtime what a suite has.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Type};

use super::model::{Labelled, Need, Shared, Suite, Test};
use crate::runtime::Runtime;
use crate::syntax::modules::nested;
use crate::syntax::tokens::{at, derived_name};
use crate::test_function::rules;

/// The constant that has a shared value's name and type.
pub fn key(name: &Ident) -> Ident {
    derived_name("SHARED_", name, "")
}

/// The function through which the table runs a prerequisite, whose own visibility a macro may drop.
pub fn caller(test: &Test) -> Ident {
    derived_name("__run_", test.name(), "")
}

/// `chosen` has a value for each parameter.
pub fn expand(suite: &Suite, chosen: &[&Labelled]) -> TokenStream {
    let (options, runtime) = (&suite.options, &suite.options.runtime);
    let parameters =
        options.parameters.iter().zip(chosen).map(|(parameter, Labelled { value, .. })| Value {
            name: &parameter.name,
            gates: &[],
            ty: &parameter.ty,
            needs: &[],
            made: quote!(#value),
        });
    let values: Vec<_> =
        parameters.chain(suite.shared.iter().map(|shared| Value::of(shared, runtime))).collect();
    let keys = values.iter().map(|value| value.key(runtime));
    let functions = values.iter().map(|value| value.function(runtime));
    let tests = suite.tests.iter().map(|test| self::test(suite, test));
    let (rules, groups) = (rules::listed(runtime, &options.rules), groups(suite));
    let listeners = options
        .listeners
        .iter()
        .map(|listener| quote_spanned!(at(listener.span())=> __Box::new(#listener)));
    let items = quote! {
        use #runtime::Box as __Box;

        #(#keys)*

        pub(crate) static SUITE: #runtime::Suite = #runtime::Suite::new(#runtime::Declaration {
            module_path: ::core::module_path!(),
            shared: &[#(#functions),*],
            tests: &[#(#tests),*],
            rules: || #rules,
            listeners: || #runtime::std::vec![#(#listeners),*],
            manifest: ::core::concat!("imposterize-suite/1 ", ::core::module_path!(), #groups, "\0"),
        });
    };
    let module = nested(&[format_ident!("__suite")], &suite.root.imports, items);
    quote! {
        #[cfg(test)]
        #module
    }
}

/// A parameter's value, or a shared function's.
struct Value<'s> {
    name: &'s Ident,
    gates: &'s [Attribute],
    ty: &'s Type,
    needs: &'s [Need],
    /// An expression, which may use `?` with a `String`.
    made: TokenStream,
}

impl<'s> Value<'s> {
    fn of(Shared { name, gates, ty, can_fail, needs }: &'s Shared, runtime: &Runtime) -> Self {
        let arguments = needs.iter().map(|need| {
            let (key, span) = (key(&need.name), need.declaration.ty.span());
            match need.is_served {
                true => quote_spanned!(at(span)=> &*#key.among(__needed)),
                false => quote!(::core::unreachable!()),
            }
        });
        let check =
            can_fail.then(|| quote!(.map_err(|error| #runtime::std::format!("{error:?}"))?));
        Value { name, gates, ty, needs, made: quote!(#name(#(#arguments),*) #check) }
    }

    fn key(&self, runtime: &Runtime) -> TokenStream {
        let Value { name, gates, ty, .. } = self;
        let (key, text) = (key(name), name.unraw().to_string());
        let made = quote_spanned!(at(ty.span())=> <__Key<#ty>>::new(#text));
        quote! {
            #(#gates)*
            pub(crate) const #key: #runtime::Key<#ty> = {
                use #runtime::Key as __Key;
                #made
            };
        }
    }

    fn function(&self, runtime: &Runtime) -> TokenStream {
        let Value { name, gates, needs, made, .. } = self;
        let (key, text) = (key(name), name.unraw().to_string());
        let needs = needs.iter().filter(|need| need.is_served).map(Need::text);
        quote! {
            #(#gates)*
            #runtime::SharedFunction {
                name: #text,
                needs: &[#(#needs),*],
                build: |__needed| ::core::result::Result::Ok(#key.erased(#made)),
            }
        }
    }
}

fn test(suite: &Suite, test: &Test) -> TokenStream {
    let (runtime, gates, path) = (&suite.options.runtime, &test.gates, test.path());
    let needs = test.needs.iter().filter(|need| need.is_served).map(|need| {
        let (name, is_exclusive) = (need.text(), need.is_exclusive);
        quote!(#runtime::Need { name: #name, is_exclusive: #is_exclusive })
    });
    // A prerequisite that a `cfg` has taken away is an error here, and never a silent pass.
    let prerequisites = test.prerequisites.iter().filter_map(|each| {
        let earlier = &suite.tests[*each.tests.first()?];
        let (path, modules, mut caller) = (earlier.path(), &earlier.modules, caller(earlier));
        caller.set_span(at(each.written.span()));
        Some(quote!((#path, #(#modules::)* #caller).0))
    });
    let may_have_cases = !test.is_one_test;
    let (modules, caller) = (&test.modules, caller(test));
    let run = runtime.option(test.is_prerequisite.then(|| quote!(#(#modules::)* #caller)));
    quote! {
        #(#gates)*
        #runtime::TestFunction {
            path: #path,
            may_have_cases: #may_have_cases,
            needs: &[#(#needs),*],
            prerequisites: &[#(#prerequisites),*],
            run: #run,
        }
    }
}

/// A line for each set of tests that are linked by shared values or by prerequisites.
fn groups(suite: &Suite) -> String {
    // The tests come first, and then the shared values.
    let count = suite.tests.len();
    let values = |need: &Need| {
        let named =
            suite.shared.iter().enumerate().filter(|(_, shared)| shared.name.unraw() == need.name);
        named.map(|(index, _)| count + index).collect::<Vec<_>>()
    };
    let of_tests = suite.tests.iter().map(|test| {
        let earlier = test.prerequisites.iter().flat_map(|each| each.tests.clone());
        test.needs.iter().flat_map(values).chain(earlier).collect::<Vec<_>>()
    });
    let of_values =
        suite.shared.iter().map(|shared| shared.needs.iter().flat_map(values).collect());
    let mut leaders: Vec<_> = (0..count + suite.shared.len()).collect();
    for (node, links) in of_tests.chain(of_values).enumerate() {
        for link in links {
            let (own, other) = (leader(&mut leaders, node), leader(&mut leaders, link));
            leaders[own] = other;
        }
    }
    let mut groups = BTreeMap::<usize, Vec<String>>::new();
    for (index, test) in suite.tests.iter().enumerate() {
        let is_linked = test.is_prerequisite
            || !test.prerequisites.is_empty()
            || test.needs.iter().any(|need| !values(need).is_empty());
        if is_linked {
            groups.entry(leader(&mut leaders, index)).or_default().push(test.path());
        }
    }
    groups.values().map(|paths| format!("\n{}", paths.join(" "))).collect()
}

fn leader(leaders: &mut [usize], mut node: usize) -> usize {
    while leaders[node] != node {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    node
}
