//! Supertraits that the user implements by hand: naming their types, and the remedy for one that
//! is missing, which only the compiler can tell.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Path;
use syn::spanned::Spanned;

use crate::imposter::model::{Kind, Mock};
use crate::source::source;
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::{at, members_of};

pub fn expand(mock: &Mock) -> TokenStream {
    if !matches!(mock.source.kind, Kind::Trait { is_remote: false, .. }) {
        return inherited_types(mock).unwrap_or_default();
    }
    // The check's own trait could not name the parameters that arguments may mention.
    let is_plain = |path: &&Path| path.segments.iter().all(|segment| segment.arguments.is_none());
    let paths = mock.supertraits_by_hand().into_iter().map(|bound| &bound.path);
    paths.filter(is_plain).map(|path| check(mock, path)).collect()
}

/// Only a type parameter's path leads to the types of supertraits whose names are not known.
fn inherited_types(mock: &Mock) -> Option<TokenStream> {
    let path = replace_lifetimes(mock.source.trait_path()?, &mock.lifetime_names(), "'static");
    if !mock.inherits_unseen_types() {
        return None;
    }
    let signatures = mock.methods.iter().map(|method| &method.written);
    let values = mock.source.fixed_types.iter().map(|fixed| &fixed.value);
    let names = members_of("Self", quote!(#(#signatures)* #(#values)*));
    let names: BTreeSet<_> =
        names.into_iter().filter(|name| mock.associated(name).is_none()).collect();
    let names = Vec::from_iter(names);
    let (params, predicates) = (mock.impl_params(), mock.static_predicates());
    let arguments = mock.params.iter().map(|param| &param.name);
    (!names.is_empty()).then(|| {
        quote! {
            pub trait __Inherited<#params> {
                #(type #names: ?::core::marker::Sized;)*
            }

            impl<#params __Any: #path> __Inherited<#(#arguments),*> for __Any
            where
                #predicates
            {
                #(type #names = __Any::#names;)*
            }
        }
    })
}

fn check(mock: &Mock, supertrait: &Path) -> TokenStream {
    let (name, mock_name) = (source(supertrait), &mock.source.mock);
    let message = format!("`{mock_name}` does not implement the supertrait `{name}`");
    let note = format!(
        "put `#[imposter]` on `{name}` and write `#[imposter(extends({name}))]` here, or implement \
         it for `{mock_name}` by hand"
    );
    let demand = quote_spanned!(at(supertrait.span())=> <Self as __Supertrait>::IS_IMPLEMENTED);
    let demand = mock.impl_block(quote!(__Demand for), quote!(const DEMAND: () = #demand;));
    quote! {
        const _: () = {
            #[diagnostic::on_unimplemented(message = #message, label = "is not mocked", note = #note)]
            trait __Supertrait {
                const IS_IMPLEMENTED: () = ();
            }

            #[diagnostic::do_not_recommend]
            impl<__Any: #supertrait> __Supertrait for __Any {}

            trait __Demand {
                const DEMAND: ();
            }

            #demand
        };
    }
}
