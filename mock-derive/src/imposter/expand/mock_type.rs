//! The ways in which generated code names the mock, and heads an impl for it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{ConstParam, GenericParam, LifetimeParam};

use crate::imposter::model::{Mock, MockParam, Role, THIS_MOCK};
use crate::runtime::Runtime;
use crate::syntax::lifetimes::{lifetime, replace_lifetimes};
use crate::syntax::tokens::replace_word;

const CLIPPYS_MOST_PARAMS: usize = 7;

impl Mock {
    /// For code beside the mock's impls, where the runtime is imported.
    pub(super) fn runtime(&self) -> Runtime {
        self.options.runtime.imported()
    }

    pub(super) fn struct_name(&self) -> Ident {
        if self.source.is_module() { format_ident!("__Statics") } else { self.source.mock.clone() }
    }

    /// `MockFoo<..>`, with `'static` for the lifetimes of a double.
    pub(super) fn mock_type(&self) -> TokenStream {
        match self.source.addition() {
            Some(addition) => replace_lifetimes(&addition.mock, &self.lifetime_names(), "'static"),
            None => self.struct_type("'static"),
        }
    }

    /// The struct, with `each` for its lifetimes.
    fn struct_type(&self, each: &str) -> TokenStream {
        let (name, params) = (self.struct_name(), self.params.iter().map(|param| &param.name));
        let lifetimes = self.struct_lifetimes().iter().map(|_| lifetime(each));
        let arguments = quote!(#(#lifetimes,)* #(#params),*);
        if arguments.is_empty() { quote!(#name) } else { quote!(#name<#arguments>) }
    }

    /// For the head of an impl that holds whatever the lifetimes of a double are.
    pub(super) fn any_mock_type(&self) -> TokenStream {
        if self.struct_lifetimes().is_empty() { quote!(__ThisMock) } else { self.struct_type("'_") }
    }

    pub(super) fn struct_lifetimes(&self) -> &[LifetimeParam] {
        if matches!(self.source.role, Role::Shell) { &self.lifetimes } else { &[] }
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

    /// The same as the struct of a double declares them.
    pub(super) fn relaxed_params(&self) -> TokenStream {
        self.params.iter().map(|param| param.declared(false)).collect()
    }

    /// An impl for the mock that may name the trait's lifetimes. `of` is `Trait for`, or nothing.
    pub(super) fn impl_block(&self, of: impl ToTokens, items: impl ToTokens) -> TokenStream {
        let (lifetimes, params, predicates) =
            (&self.lifetimes, self.impl_params(), &self.predicates);
        let this = match self.source.role {
            Role::Shell => {
                let (name, (_, arguments, _)) =
                    (&self.source.mock, self.source.generics.split_for_impl());
                quote!(#name #arguments)
            }
            _ => self.self_type().into_token_stream(),
        };
        quote! {
            impl<#(#lifetimes,)* #params> #of #this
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

    /// The `cfg`s alone.
    pub(super) fn gates(&self) -> TokenStream {
        let attributes = self.source.attributes.iter();
        let gates = attributes.filter(|attribute| attribute.path().is_ident("cfg"));
        quote!(#(#gates)*)
    }

    /// The attributes of each generated item.
    pub(super) fn attributes(&self) -> TokenStream {
        let attributes = &self.source.attributes;
        let deprecated = self.source.is_deprecated.then(|| quote!(#[allow(deprecated)]));
        // A generated function always has a receiver, and a spy's has one more parameter.
        let added = if self.records() { 2 } else { 1 };
        let is_long =
            self.methods.iter().any(|method| method.params.len() + added > CLIPPYS_MOST_PARAMS);
        let long = is_long.then(|| quote!(#[allow(clippy::too_many_arguments)]));
        // mockall's mocks count as used, and so do the types that only their signatures name.
        let unused = self.options.is_migrated().then(|| quote!(#[allow(dead_code)]));
        quote!(#(#attributes)* #deprecated #long #unused)
    }
}

impl MockParam {
    pub(super) fn bounded(&self) -> TokenStream {
        self.declared(self.is_sized)
    }

    pub(super) fn is_const(&self) -> bool {
        matches!(self.declaration, GenericParam::Const(_))
    }

    /// For a list whose bounds stand in a `where` clause.
    pub(super) fn bare(&self) -> TokenStream {
        match &self.declaration {
            GenericParam::Const(ConstParam { ident, ty, .. }) => quote!(const #ident: #ty),
            _ => self.name.to_token_stream(),
        }
    }

    fn declared(&self, is_sized: bool) -> TokenStream {
        let name = &self.name;
        match &self.declaration {
            GenericParam::Const(ConstParam { ty, .. }) => quote!(const #name: #ty,),
            _ if is_sized => quote!(#name: 'static,),
            _ => quote!(#name: 'static + ?::core::marker::Sized,),
        }
    }
}
