//! The mock's struct, its constructors, and the std traits that it has.

use proc_macro2::TokenStream;
use syn::GenericParam;

use crate::imposter::model::{Model, input_types};
use crate::imposter::parse::Kind;
use crate::imposter::types::Bounds;
use crate::lists::Listing;
use crate::syntax::{local, mentions};

/// The declaration, and the impls.
pub fn expand(model: &Model<'_>) -> (TokenStream, TokenStream) {
    let (runtime, source) = (&model.options.runtime, &model.source);
    let (root, name, params) = (&runtime.root, model.mock_struct(), model.impl_params());
    let is_module = matches!(source.kind, Kind::Module { .. });
    let visibility =
        if is_module { glue!(pub) } else { quote::ToTokens::to_token_stream(&source.visibility) };

    let declared = model.params.iter().list_of(|param| match &param.declaration {
        GenericParam::Type(syn::TypeParam { ident, default, .. }) if !param.is_sized => {
            let default = default.as_ref().map(|(_, default)| glue!(= #default));
            glue!(#ident: ?::core::marker::Sized #default)
        }
        other => glue!(#other),
    });
    let marked = model
        .params
        .iter()
        .filter(|param| matches!(param.declaration, GenericParam::Type(_)))
        .list_of(|param| &param.name);
    let lasting = model.is_copy().then(|| glue!(where #(#marked: 'static),*));
    let fields = (0..model.parts.len()).list_of(|index| local("part", index));
    let parts = model.parts.iter().list_of(|part| part.mock.clone());
    let doc = format!("An impostor of `{}`: state its calls with `expectations!`.", source.name);
    let (attributes, hidden) =
        (model.attributes(), (source.is_helper || is_module).then(|| glue!(#[doc(hidden)])));
    let (handle, parts) = match model.is_copy() {
        true => (
            glue!(#runtime::Leaked<#runtime::Handle>),
            parts.iter().list_of(|part| glue!(#runtime::Leaked<#part>)),
        ),
        false => (glue!(#runtime::Handle), parts),
    };
    let parts = parts.iter().list_of(|part| model.with_settled_mock(part));
    let declaration = glue! {
        #[doc = #doc] #hidden #attributes
        #visibility struct #name<#(#declared),*> #lasting {
            __handle: #handle,
            #(#fields: #parts,)*
            __params: #runtime::PhantomData<fn(#(&#marked),*)>,
        }
    };

    let (text, raise, records) = (source.mock.to_string(), runtime.raise(), model.records());
    let (constructors, std_traits) =
        (constructors(model), std_traits(model, &glue!(<#params>), &glue!(__ThisMock), &glue!()));
    let hold = model.is_copy().then(|| glue!(#runtime::Leaked::new));
    let (clone, by_kind) = match model.is_copy() {
        true => (glue!(*self), glue!(impl<#params> ::core::marker::Copy for __ThisMock {})),
        false => (
            glue!(#root::Mock::__from_handle(::core::clone::Clone::clone(&self.__handle))),
            glue! {
                impl<#params> #runtime::HasHandleMut for __ThisMock {
                    fn handle_mut(&mut self) -> &mut #runtime::Handle { &mut self.__handle }
                }
            },
        ),
    };
    let impls = glue! {
        impl<#params> #root::Mock for __ThisMock {
            const __TYPE: #runtime::MockType = #runtime::MockType { name: #text, raise: #raise, records: #records };

            fn __from_handle(__handle: #runtime::Handle) -> Self {
                Self { #(#fields: #hold(#root::Mock::__from_handle(::core::clone::Clone::clone(&__handle))),)* __handle: #hold(__handle), __params: #runtime::PhantomData }
            }
        }

        impl<#params> #runtime::HasHandle for __ThisMock {
            fn handle(&self) -> &#runtime::Handle { &self.__handle }
        }

        #by_kind

        impl<#params> ::core::clone::Clone for __ThisMock {
            fn clone(&self) -> Self { #clone }
        }

        impl<#params> ::core::default::Default for __ThisMock {
            fn default() -> Self { #root::Mock::new() }
        }

        #constructors
        #std_traits
    };
    (declaration, impls)
}

fn constructors(model: &Model<'_>) -> TokenStream {
    let (runtime, params) = (&model.runtime, model.impl_params());
    let root = &runtime.root;
    let is_free = |name: &str| {
        matches!(model.source.kind, Kind::Trait { .. })
            || model.methods.iter().all(|method| method.name() != name)
    };
    let is_module = matches!(model.source.kind, Kind::Module { .. });
    let has_statics = !model.parts.is_empty()
        || is_module
        || model.methods.iter().any(|method| !method.has_receiver());

    let new = (is_free("new") && !is_module).then(|| {
        glue! {
            /// An impostor that expects nothing yet.
            #[must_use]
            pub fn new() -> Self { #root::Mock::new() }
        }
    });
    let named = (is_free("named") && !is_module).then(|| glue! {
        /// An impostor that reports call `name`.
        #[must_use]
        pub fn named(name: impl ::core::convert::Into<#runtime::String>) -> Self { #root::Mock::named(name) }
    });
    let statics = (is_free("statics") && has_statics).then(|| {
        glue! {
            /// Stands in a line for the functions without a receiver, as this thread calls them.
            #[must_use]
            pub fn statics() -> #runtime::Statics<__ThisMock> { #root::Mock::statics() }
        }
    });
    let on_all_threads = (is_free("statics_on_all_threads") && has_statics).then(|| glue! {
        /// Like `statics`, for calls from every thread. Waits while another test has it.
        #[must_use]
        pub fn statics_on_all_threads() -> #runtime::Statics<__ThisMock> { #root::Mock::statics_on_all_threads() }
    });
    if is_module {
        return glue!(#statics #on_all_threads);
    }
    glue! {
        impl<#params> __ThisMock {
            #new #named #statics #on_all_threads

            #[doc(hidden)]
            pub fn __imposterize(&self) -> (#runtime::Target, <Self as #runtime::Recorded<()>>::Recorder) {
                (self.__handle.target(), <Self as #runtime::Recorded<()>>::recorder(()))
            }
        }
    }
}

/// `Debug`, and the std traits that a supertrait asks for, all by the impostor's name and identity.
pub fn std_traits(
    model: &Model<'_>,
    generics: &TokenStream,
    subject: &TokenStream,
    clause: &TokenStream,
) -> TokenStream {
    let runtime = &model.options.runtime;
    let required = model.supertraits();
    let mut mocked = model.parts.iter().list_of(|part| &part.part.path);
    if let Kind::Trait { path, is_remote: true, .. } = &model.source.kind {
        mocked.push(path);
    }
    let mocked = mocked
        .iter()
        // `PartialEq<u8>` is mocked, and leaves `PartialEq` to identity.
        .filter(|path| crate::imposter::types::arguments(path).next().is_none())
        .list_of(|path| crate::syntax::last_name(path));
    let is_std = |bound: &syn::TraitBound| {
        bound.path.segments.iter().rev().nth(1).is_none_or(|module| {
            ["fmt", "error", "cmp", "hash"].iter().any(|known| module.ident == known)
        })
    };
    let asks = |required: &Bounds, names: &[&str]| required.find(names).is_some_and(is_std);
    // A line can then compare an argument of the mock's own type.
    let takes_self = model.methods.iter().any(|method| {
        input_types(&method.resolved).any(|input| mentions(input, &|word| word == "__ThisMock"))
    });

    let (this, other) =
        (glue!(#runtime::HasHandle::handle(self)), glue!(#runtime::HasHandle::handle(other)));
    let format = glue!(fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { ::core::fmt::Display::fmt(#this, f) });
    let traits = [
        (true, "Debug", glue!(::core::fmt::Debug), format.clone()),
        (asks(&required, &["Display", "Error"]), "Display", glue!(::core::fmt::Display), format),
        (asks(&required, &["Error"]), "Error", glue!(::core::error::Error), glue!()),
        (
            takes_self || asks(&required, &["PartialEq", "Eq", "PartialOrd", "Ord"]),
            "PartialEq",
            glue!(::core::cmp::PartialEq),
            glue!(fn eq(&self, other: &Self) -> ::core::primitive::bool { #this == #other }),
        ),
        (asks(&required, &["Eq", "Ord"]), "Eq", glue!(::core::cmp::Eq), glue!()),
        (
            asks(&required, &["PartialOrd", "Ord"]),
            "PartialOrd",
            glue!(::core::cmp::PartialOrd),
            glue!(fn partial_cmp(&self, other: &Self) -> ::core::option::Option<::core::cmp::Ordering> { ::core::cmp::PartialOrd::partial_cmp(#this, #other) }),
        ),
        (
            asks(&required, &["Ord"]),
            "Ord",
            glue!(::core::cmp::Ord),
            glue!(fn cmp(&self, other: &Self) -> ::core::cmp::Ordering { ::core::cmp::Ord::cmp(#this, #other) }),
        ),
        (
            asks(&required, &["Hash"]),
            "Hash",
            glue!(::core::hash::Hash),
            glue!(fn hash<__Hasher: ::core::hash::Hasher>(&self, state: &mut __Hasher) { ::core::hash::Hash::hash(#this, state) }),
        ),
    ];
    let wanted = traits
        .iter()
        .filter(|(is_wanted, name, ..)| *is_wanted && !mocked.iter().any(|mocked| mocked == name));
    let each = wanted
        .list_of(|(_, _, path, items)| glue!(impl #generics #path for #subject #clause { #items }));
    glue!(#(#each)*)
}
