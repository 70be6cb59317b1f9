//! Naming the remedy for a supertrait that the mock lacks.
//!
//! The user may implement it by hand, so only the compiler can tell whether it is missing.

use proc_macro2::TokenStream;
use syn::Path;
use syn::spanned::Spanned;

use crate::imposter::extends::comes_free;
use crate::imposter::model::Model;
use crate::imposter::parse::Kind;
use crate::lists::Listing;
use crate::source::source;
use crate::syntax::last_name;

const MARKERS: [&str; 6] = ["Send", "Sync", "Sized", "Unpin", "UnwindSafe", "RefUnwindSafe"];

pub fn expand(model: &Model<'_>) -> TokenStream {
    if !matches!(model.source.kind, Kind::Trait { is_remote: false, .. }) {
        return TokenStream::new();
    }
    let is_left_to_user = |path: &&Path| {
        let name = last_name(path);
        !comes_free(path)
            && !MARKERS.contains(&name.as_str())
            && model.parts.iter().all(|part| last_name(&part.part.written) != name)
    };
    // The check's own trait could not name the parameters that arguments may mention.
    let is_plain = |path: &&Path| path.segments.iter().all(|segment| segment.arguments.is_none());
    let paths = model.source.supertraits.traits().list_of(|bound| &bound.path);
    let checks = paths
        .iter()
        .filter(|path| is_plain(path) && is_left_to_user(path))
        .list_of(|path| check(model, path));
    glue!(#(#checks)*)
}

fn check(model: &Model<'_>, supertrait: &Path) -> TokenStream {
    let (name, mock) = (source(supertrait), &model.source.mock);
    let message = format!("`{mock}` does not implement the supertrait `{name}`");
    let note = format!(
        "put `#[imposter]` on `{name}` and write `#[imposter(extends({name}))]` here, or implement it for `{mock}` by hand"
    );
    let (params, lifetimes, predicates) =
        (model.impl_params(), &model.lifetimes, &model.predicates);
    let demand = glue!(at supertrait.span() => <Self as __Supertrait>::IS_IMPLEMENTED);
    glue! {
        const _: () = {
            #[diagnostic::on_unimplemented(message = #message, label = "is not mocked", note = #note)]
            trait __Supertrait { const IS_IMPLEMENTED: () = (); }
            #[diagnostic::do_not_recommend]
            impl<__Any: #supertrait> __Supertrait for __Any {}
            trait __Demand { const DEMAND: (); }
            impl<#(#lifetimes,)* #params> __Demand for __ThisMock where #(#predicates),* {
                const DEMAND: () = #demand;
            }
        };
    }
}
