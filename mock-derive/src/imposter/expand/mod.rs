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
use crate::syntax::modules::never_unused;
use closure_types::Mocked;
use description::Described;

pub fn mock(mock: &Mock) -> TokenStream {
    let (source, methods) = (&mock.source, Mocked::all(mock));
    if source.addition().is_some() {
        return addition(mock, &methods);
    }
    let Described { description, projections } = Described::for_export(mock, &methods);
    let recorder = [recorder::chain(mock), recorder::methods(mock, &methods)];
    let impls = [struct_impls(mock), method_impls(mock, &methods), projections];
    let hidden = in_scope(mock, &impls, &recorder);
    let (attributes, declaration) = (mock.attributes(), structure::declaration(mock));

    if let Kind::Module { imports } = &source.kind {
        let (visibility, name) = (&source.visibility, &source.mock);
        let imports = imports.iter().map(never_unused);
        let doc = format!("Impostors of the functions of `{}`.", source.name);
        return quote! {
            #[doc = #doc]
            #attributes
            #visibility mod #name {
                #(#imports)*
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
    let (attributes, hidden) =
        (shell.attributes(), in_scope(shell, &[struct_impls(shell)], &[recorder::chain(shell)]));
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
    let hidden =
        in_scope(mock, &[method_impls(mock, methods)], &[recorder::methods(mock, methods)]);
    beside_struct(mock, methods, &hidden)
}

fn struct_impls(mock: &Mock) -> TokenStream {
    let parts = [structure::impls(mock), forwarding::expand(mock)];
    quote!(#(#parts)*)
}

fn method_impls(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let parts = [
        method_table::expand(mock),
        provided_bodies::expand(mock),
        // The compiler reports in this order, and the error with the remedy is to come first.
        supertraits::expand(mock),
        implementation::expand(mock, methods),
    ];
    quote!(#(#parts)*)
}

/// Gives the impls the names that they use. An editor sees a call of the real method in a block, and
/// so has no use for the recorder.
fn in_scope(mock: &Mock, impls: &[TokenStream], recorder: &[TokenStream]) -> TokenStream {
    let runtime = &mock.options.runtime;
    let recorder = runtime.hidden_from_editors(quote!(#(#recorder)*));
    mock.with_mock_type(quote! {
        use #runtime::fallbacks::*;
        #(#impls)*
        #recorder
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
