//! Writing the mock. It is glue: what happens to a call is decided in the runtime crate.

mod closure_types;
mod conversions;
mod description;
mod facets;
mod forwarding;
mod implementation;
mod method;
mod method_table;
mod mock_type;
mod outline;
mod projection;
mod provided_bodies;
mod recorder;
mod self_types;
mod signatures;
mod spy;
mod std_traits;
mod structure;
mod supertraits;
mod thrown;

pub use description::question;

use proc_macro2::TokenStream;
use quote::quote;

use super::model::{Kind, Mock};
use closure_types::Mocked;
use description::Described;

pub fn mock(mock: &Mock) -> TokenStream {
    let (source, methods) = (&mock.source, Mocked::all(mock));
    if source.addition().is_some() {
        return addition(mock, &methods);
    }
    let Described { description, projections } = Described::for_export(mock, &methods);
    let (of_struct, of_methods) = (struct_impls(mock), method_impls(mock, &methods));
    let hidden = in_scope(mock, quote!(#of_struct #of_methods #projections));
    let (attributes, declaration) = (mock.attributes(), structure::declaration(mock));

    if let Kind::Module { imports } = &source.kind {
        let (visibility, name) = (&source.visibility, &source.mock);
        let doc = format!("Impostors of the functions of `{}`.", source.name);
        return quote! {
            #[doc = #doc]
            #attributes
            #visibility mod #name {
                #(#[allow(unused_imports)] #imports)*
                #declaration
                #hidden
            }
        };
    }
    let (outline, export) = (outline::export(mock, mock), description::export(mock, &description));
    let rest = beside_struct(mock, &methods, &hidden);
    quote!(#outline #declaration #export #rest)
}

/// `shell` is the struct, and `block` has the methods.
pub fn double(shell: &Mock, block: &Mock) -> TokenStream {
    let (outline, declaration) = (outline::export(shell, block), structure::declaration(shell));
    let (attributes, hidden) = (shell.attributes(), in_scope(shell, struct_impls(shell)));
    let addition = addition(block, &Mocked::all(block));
    quote! {
        #outline
        #declaration
        #attributes
        const _: () = { #hidden };
        #addition
    }
}

fn addition(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    beside_struct(mock, methods, &in_scope(mock, method_impls(mock, methods)))
}

fn struct_impls(mock: &Mock) -> TokenStream {
    let parts = [structure::impls(mock), recorder::chain(mock), forwarding::expand(mock)];
    quote!(#(#parts)*)
}

fn method_impls(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let parts = [
        method_table::expand(mock),
        recorder::methods(mock, methods),
        provided_bodies::expand(mock),
        implementation::expand(mock, methods),
        supertraits::expand(mock),
    ];
    quote!(#(#parts)*)
}

/// With the names that generated impls use.
fn in_scope(mock: &Mock, items: TokenStream) -> TokenStream {
    let runtime = &mock.options.runtime;
    mock.with_mock_type(quote! {
        use #runtime::fallbacks::*;
        #items
    })
}

fn beside_struct(mock: &Mock, methods: &[Mocked<'_>], hidden: &TokenStream) -> TokenStream {
    let (spy, spy_impls) = (spy::declaration(mock), spy::impls(mock, methods));
    let (thrown, attributes) = (thrown::expand(mock), mock.attributes());
    quote! {
        #spy
        #thrown
        #attributes
        const _: () = {
            #hidden
            #spy_impls
        };
    }
}

/// The description of a mock that is extended in the same expansion.
pub fn description_for_here(mock: &Mock) -> TokenStream {
    Described::for_here(mock, &Mocked::all(mock)).description
}
