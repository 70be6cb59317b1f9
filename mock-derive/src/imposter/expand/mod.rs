//! Writing the mock. It is glue: what happens to a call is decided in the runtime crate.

mod closure_types;
mod conversions;
mod description;
mod forwarding;
mod implementation;
mod method;
mod mock_type;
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

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::model::{HelperRole, Kind, Method, Mock};
use closure_types::Mocked;
use description::Described;

pub fn mock(mock: &Mock) -> TokenStream {
    let (runtime, source) = (&mock.options.runtime, &mock.source);
    let methods = Mocked::all(mock);
    let Described { description, projections } = Described::for_export(mock, &methods);
    let export = description::export(mock, &description);
    let hidden = [
        method_table(mock),
        structure::impls(mock),
        recorder::expand(mock, &methods),
        provided_bodies::expand(mock),
        implementation::expand(mock, &methods),
        forwarding::expand(mock),
        supertraits::expand(mock),
        projections,
    ];
    let hidden = mock.with_mock_type(quote!(use #runtime::fallbacks::*; #(#hidden)*));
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
    let (spy, spy_impls) = (spy::declaration(mock), spy::impls(mock, &methods));
    let thrown = thrown::expand(mock);
    quote! {
        #declaration
        #spy
        #thrown
        #export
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

fn method_table(mock: &Mock) -> TokenStream {
    let runtime = mock.runtime();
    let entry = |method: &Method| {
        let name = method.name().unraw().to_string();
        let params = method.params.iter().map(|param| &param.name);
        let flags = [
            (!method.has_receiver()).then(|| quote!(NO_RECEIVER)),
            method.body.is_some().then(|| quote!(HAS_BODY)),
            method.outcome.timing.is_eager().then(|| quote!(EAGER_FUTURE)),
            mock.records().then(|| quote!(RECORDED)),
            (mock.source.helper == Some(HelperRole::Sole)).then(|| quote!(RESTATED)),
        ];
        let flags = flags.into_iter().flatten();
        quote! {
            #runtime::Method {
                name: #name,
                params: &[#(#params),*],
                flags: 0 #(| #runtime::Method::#flags)*
            }
        }
    };
    let (count, each) =
        (Literal::usize_unsuffixed(mock.methods.len()), mock.methods.iter().map(entry));
    quote!(static __METHODS: [#runtime::Method; #count] = [#(#each),*];)
}
