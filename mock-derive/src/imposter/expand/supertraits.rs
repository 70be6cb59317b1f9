//! Naming the remedy for a supertrait that the mock lacks.
//!
//! The user may implement it by hand, so only the compiler can tell whether it is missing.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Path;
use syn::spanned::Spanned;

use crate::imposter::model::{Kind, Mock};
use crate::source::source;
use crate::syntax::tokens::at;

pub fn expand(mock: &Mock) -> TokenStream {
    if !matches!(mock.source.kind, Kind::Trait { is_remote: false, .. }) {
        return TokenStream::new();
    }
    // The check's own trait could not name the parameters that arguments may mention.
    let is_plain = |path: &&Path| path.segments.iter().all(|segment| segment.arguments.is_none());
    let paths = mock.supertraits_by_hand().into_iter().map(|bound| &bound.path);
    paths.filter(is_plain).map(|path| check(mock, path)).collect()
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
