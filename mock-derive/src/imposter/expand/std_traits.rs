//! `Debug`, and the std traits that a supertrait asks for, all by the impostor's name and identity.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::imposter::model::{Kind, Mock, THIS_MOCK};
use crate::syntax::signatures::input_types;
use crate::syntax::tokens::{last_name, mentions, parent_name};
use crate::syntax::types::arguments;

struct StdTrait {
    module: &'static str,
    name: &'static str,
    /// The supertraits that need it.
    needed_by: &'static [&'static str],
}

const TRAITS: [StdTrait; 8] = [
    StdTrait { module: "fmt", name: "Debug", needed_by: &[] },
    StdTrait { module: "fmt", name: "Display", needed_by: &["Display", "Error"] },
    StdTrait { module: "error", name: "Error", needed_by: &["Error"] },
    StdTrait {
        module: "cmp",
        name: "PartialEq",
        needed_by: &["PartialEq", "Eq", "PartialOrd", "Ord"],
    },
    StdTrait { module: "cmp", name: "Eq", needed_by: &["Eq", "Ord"] },
    StdTrait { module: "cmp", name: "PartialOrd", needed_by: &["PartialOrd", "Ord"] },
    StdTrait { module: "cmp", name: "Ord", needed_by: &["Ord"] },
    StdTrait { module: "hash", name: "Hash", needed_by: &["Hash"] },
];

/// The mock or its spy.
pub struct Implementor<'t> {
    pub params: &'t TokenStream,
    pub ty: &'t TokenStream,
    pub clause: Option<TokenStream>,
}

pub fn std_traits(
    mock: &Mock,
    Implementor { params, ty, clause }: &Implementor<'_>,
) -> TokenStream {
    let wanted = TRAITS.iter().filter(|known| {
        is_needed(mock, known) && mock.is_free(known.name) && !is_mocked(mock, known.name)
    });
    let each = wanted.map(|known| {
        let items = items(known.name, mock);
        let (module, name) = (format_ident!("{}", known.module), format_ident!("{}", known.name));
        quote! {
            impl<#params> ::core::#module::#name for #ty #clause {
                #items
            }
        }
    });
    each.collect()
}

fn is_needed(mock: &Mock, known: &StdTrait) -> bool {
    let is_std = |module: String| TRAITS.iter().any(|known| known.module == module);
    // A line can then compare an argument of the mock's own type.
    let takes_self = || {
        let mut inputs = mock.methods.iter().flat_map(|method| input_types(&method.resolved));
        inputs.any(|input| mentions(input, |word| word == THIS_MOCK))
    };
    let supertraits = mock.supertraits();
    let asking = supertraits.find(known.needed_by);
    asking.is_some_and(|bound| parent_name(&bound.path).is_none_or(is_std))
        || known.name == "Debug"
        || known.name == "PartialEq" && takes_self()
}

/// `PartialEq<u8>` may be mocked, and leaves `PartialEq` to identity.
fn is_mocked(mock: &Mock, name: &str) -> bool {
    let own = match &mock.source.kind {
        Kind::Trait { path, is_remote: true, .. } => Some(path),
        _ => None,
    };
    let mut mocked = mock.parts.iter().map(|part| &part.part.path).chain(own);
    mocked.any(|path| last_name(path) == name && arguments(path).next().is_none())
}

fn items(name: &str, mock: &Mock) -> TokenStream {
    let runtime = mock.runtime();
    let type_name = mock.source.mock.to_string();
    let handle = quote!(#runtime::HasHandle::handle);
    match name {
        // mockall shows the type's name, and a test may read that.
        "Debug" if mock.options.is_migrated() => quote! {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.write_str(#type_name)
            }
        },
        "Debug" | "Display" => quote! {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(#handle(self), f)
            }
        },
        "PartialEq" => quote! {
            fn eq(&self, other: &Self) -> ::core::primitive::bool {
                #handle(self) == #handle(other)
            }
        },
        "PartialOrd" => quote! {
            fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> {
                ::core::cmp::PartialOrd::partial_cmp(#handle(self), #handle(other))
            }
        },
        "Ord" => quote! {
            fn cmp(&self, other: &Self) -> ::core::cmp::Ordering {
                ::core::cmp::Ord::cmp(#handle(self), #handle(other))
            }
        },
        "Hash" => quote! {
            fn hash<__Hasher: ::core::hash::Hasher>(&self, state: &mut __Hasher) {
                ::core::hash::Hash::hash(#handle(self), state)
            }
        },
        _ => TokenStream::new(),
    }
}
