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
use crate::syntax::signatures::declares;
use crate::syntax::tokens::{at, last_name, members_of, mentions};

pub fn expand(mock: &Mock) -> TokenStream {
    if !matches!(mock.source.kind, Kind::Trait { is_remote: false, .. }) {
        return inherited_types(mock).unwrap_or_default();
    }
    // The check's own trait could not name the parameters that arguments may mention.
    let generics = &mock.source.generics;
    let is_parameter = |word: &str| {
        word == "Self" || word.starts_with('\'') && word != "'static" || declares(generics, word)
    };
    let paths = mock.supertraits_by_hand().into_iter().map(|bound| &bound.path);
    paths.filter(|path| !mentions(path, is_parameter)).map(|path| check(mock, path)).collect()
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
    let short = last_name(supertrait);
    let of_own = format!(
        "if `{short}` is yours, put `#[imposter]` on it, and write `#[imposter(extends({short}))]` here"
    );
    let of_foreign = format!(
        "if it is another crate's, restate its required methods in \
         `#[imposter(remote = full::path::{short})] trait Remote{short} {{{{ .. }}}}`, \
         and write `#[imposter(extends(Remote{short}))]` here"
    );
    let by_hand = format!("or implement it for `{mock_name}` by hand");
    let demand = quote_spanned!(at(supertrait.span())=> type __Mock = Self;);
    let demand = mock.impl_block(quote!(__Demand for), demand);
    quote! {
        const _: () = {
            #[diagnostic::on_unimplemented(
                message = #message,
                label = "is not mocked",
                note = #of_own,
                note = #of_foreign,
                note = #by_hand
            )]
            trait __Supertrait {}

            #[diagnostic::do_not_recommend]
            impl<__Any: #supertrait> __Supertrait for __Any {}

            trait __Demand {
                type __Mock: __Supertrait;
            }

            #demand
        };
    }
}
