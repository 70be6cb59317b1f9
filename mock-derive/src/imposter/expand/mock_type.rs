//! The ways in which generated code names the mock, and heads an impl for it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{ConstParam, GenericParam};

use crate::imposter::model::{Mock, MockParam, THIS_MOCK};
use crate::runtime::Runtime;
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::replace_word;

impl Mock {
    /// For code beside the mock's impls, where the runtime is imported.
    pub(super) fn runtime(&self) -> Runtime {
        self.options.runtime.imported()
    }

    pub(super) fn struct_name(&self) -> Ident {
        if self.source.is_module() { format_ident!("__Statics") } else { self.source.mock.clone() }
    }

    /// `MockFoo<..>`
    pub(super) fn mock_type(&self) -> TokenStream {
        let (name, params) = (self.struct_name(), self.params.iter().map(|param| &param.name));
        if self.params.is_empty() { quote!(#name) } else { quote!(#name<#(#params),*>) }
    }

    /// Settles what `__ThisMock` is in some items. An alias spares most a walk over all of them.
    pub(super) fn with_mock_type(&self, items: TokenStream) -> TokenStream {
        if !self.params.is_empty() {
            return self.with_mock_spelt_out(items);
        }
        let mock = self.mock_type();
        quote!(type __ThisMock = #mock; #items)
    }

    pub(super) fn with_mock_spelt_out(&self, code: impl ToTokens) -> TokenStream {
        replace_word(code, THIS_MOCK, self.mock_type())
    }

    /// The parameters of an impl for the mock, each followed by a comma.
    pub(super) fn impl_params(&self) -> TokenStream {
        self.params.iter().map(MockParam::bounded).collect()
    }

    /// An impl for the mock that may name the trait's lifetimes. `of` is `Trait for`, or nothing.
    pub(super) fn impl_block(&self, of: impl ToTokens, items: impl ToTokens) -> TokenStream {
        let (lifetimes, params, predicates) =
            (&self.lifetimes, self.impl_params(), &self.predicates);
        quote! {
            impl<#(#lifetimes,)* #params> #of __ThisMock
            where
                #(#predicates),*
            {
                #items
            }
        }
    }

    /// The predicates for an impl that does not declare the trait's lifetimes.
    pub(super) fn static_predicates(&self) -> TokenStream {
        let predicates = &self.predicates;
        replace_lifetimes(quote!(#(#predicates,)*), &self.lifetime_names(), "'static")
    }

    /// The attributes of each generated item.
    pub(super) fn attributes(&self) -> TokenStream {
        let attributes = &self.source.attributes;
        let deprecated = self.source.is_deprecated.then(|| quote!(#[allow(deprecated)]));
        quote!(#(#attributes)* #deprecated)
    }
}

impl MockParam {
    pub(super) fn bounded(&self) -> TokenStream {
        let name = &self.name;
        match &self.declaration {
            GenericParam::Const(ConstParam { ty, .. }) => quote!(const #name: #ty,),
            _ if self.is_sized => quote!(#name: 'static,),
            _ => quote!(#name: 'static + ?::core::marker::Sized,),
        }
    }
}
