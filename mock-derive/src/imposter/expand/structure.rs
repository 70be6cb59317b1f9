//! The mock's struct, its constructors, and the traits that every mock has.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, TypeParam};

use super::std_traits::{Implementor, std_traits};
use crate::imposter::model::Mock;

/// The field that holds an extended trait's mock.
pub fn part_field(index: usize) -> Ident {
    format_ident!("impostor_part{index}")
}

/// A further block of a type may stand in any module.
pub fn field_visibility(mock: &Mock) -> Option<TokenStream> {
    mock.source.real().map(|_| quote!(pub(crate)))
}

fn has_params(mock: &Mock) -> bool {
    !mock.params.is_empty() || !mock.struct_lifetimes().is_empty()
}

pub fn declaration(mock: &Mock) -> TokenStream {
    let (runtime, source, name) = (&mock.options.runtime, &mock.source, mock.struct_name());
    let visibility =
        if source.is_module() { quote!(pub) } else { source.visibility.to_token_stream() };
    let declared = mock.params.iter().map(|param| match &param.declaration {
        GenericParam::Type(TypeParam { ident, default, .. }) if !param.is_sized => {
            let default = default.as_ref().map(|(_, default)| quote!(= #default));
            quote!(#ident: ?::core::marker::Sized #default)
        }
        other => other.to_token_stream(),
    });
    let types =
        mock.params.iter().filter(|param| matches!(param.declaration, GenericParam::Type(_)));
    let types: Vec<_> = types.map(|param| &param.name).collect();
    let is_lasting = mock.is_copy() || source.restates("Drop");
    let lasting = is_lasting.then(|| quote!(where #(#types: 'static),*));

    let held = |ty: TokenStream| if mock.is_copy() { quote!(#runtime::Leaked<#ty>) } else { ty };
    let handle = held(quote!(#runtime::Handle));
    let fields = (0..mock.parts.len()).map(part_field);
    let parts = mock.parts.iter().map(|part| held(mock.with_mock_spelt_out(&part.mock)));

    let doc = format!("An impostor of `{}`: state its calls with `expectations!`.", source.name);
    let hidden = (source.helper.is_some() || source.is_module()).then(|| quote!(#[doc(hidden)]));
    let (attributes, field) = (mock.attributes(), field_visibility(mock));
    let lifetimes: Vec<_> = mock.struct_lifetimes().iter().map(|param| &param.lifetime).collect();
    let unused_params = has_params(mock)
        .then(|| quote!(impostor_params: #runtime::PhantomData<fn(#(&#types),*) -> (#(&#lifetimes (),)*)>));
    quote! {
        #[doc = #doc]
        #hidden
        #attributes
        #visibility struct #name<#(#lifetimes,)* #(#declared),*> #lasting {
            #field impostor: #handle,
            #(#fields: #parts,)*
            #unused_params
        }
    }
}

pub fn impls(mock: &Mock) -> TokenStream {
    let runtime = mock.runtime();
    let params = mock.impl_params();
    let (root, raise) = (&runtime.root, runtime.raise());
    let (name, records) = (mock.source.mock.to_string(), mock.records());
    let policy = if mock.options.is_migrated() { quote!(Migrated) } else { quote!(Standard) };
    let fields = (0..mock.parts.len()).map(part_field);
    let hold = mock.is_copy().then(|| quote!(#runtime::Leaked::new));
    let parts = mock.parts.iter().map(|part| &part.mock);
    let parts = (!mock.parts.is_empty()).then(|| {
        quote! {
            const __PARTS: &'static [fn(#runtime::Scope) -> #runtime::Target] =
                &[#(#runtime::Scope::impostor_of::<#parts>),*];
        }
    });
    let unused_params = has_params(mock).then(|| quote!(impostor_params: #runtime::PhantomData));
    let any = mock.any_mock_type();
    let this = Implementor { params: &params, ty: &any, clause: None };
    let default = mock.is_free("Default").then(|| {
        quote! {
            impl<#params> ::core::default::Default for #any {
                fn default() -> Self {
                    <__ThisMock as #root::Mock>::new()
                }
            }
        }
    });
    let (cloning, constructors, std_traits) =
        (cloning(mock), constructors(mock), std_traits(mock, &this));
    quote! {
        impl<#params> #root::Mock for #runtime::Itself<__ThisMock> {
            const __TYPE: #runtime::MockType = #runtime::MockType {
                name: #name,
                raise: #raise,
                records: #records,
                policy: #runtime::Policy::#policy,
            };
            #parts

            fn __from_handle(__handle: #runtime::Handle) -> Self {
                Self {
                    #(#fields: #hold(#runtime::same_impostor(&__handle)),)*
                    impostor: #hold(__handle),
                    #unused_params
                }
            }
        }

        impl<#params> #runtime::HasHandle for #any {
            fn handle(&self) -> &#runtime::Handle {
                &self.impostor
            }
        }

        #cloning
        #default
        #constructors
        #std_traits
    }
}

fn cloning(mock: &Mock) -> TokenStream {
    let runtime = mock.runtime();
    let params = mock.impl_params();
    if mock.is_copy() {
        return quote! {
            impl<#params> ::core::marker::Copy for __ThisMock {}

            impl<#params> ::core::clone::Clone for __ThisMock {
                fn clone(&self) -> Self {
                    *self
                }
            }
        };
    }
    let any = mock.any_mock_type();
    let clone = mock.is_free("Clone").then(|| {
        quote! {
            impl<#params> ::core::clone::Clone for #any {
                fn clone(&self) -> Self {
                    #runtime::same_impostor::<__ThisMock>(&self.impostor)
                }
            }
        }
    });
    quote! {
        impl<#params> #runtime::HasHandleMut for #any {
            fn handle_mut(&mut self) -> &mut #runtime::Handle {
                &mut self.impostor
            }
        }

        #clone
    }
}

fn constructors(mock: &Mock) -> TokenStream {
    let (runtime, params, statics) = (mock.runtime(), mock.impl_params(), statics(mock));
    if mock.source.is_module() {
        return statics;
    }
    let root = &runtime.root;
    let new = mock.is_free("new").then(|| {
        quote! {
            /// An impostor that expects nothing yet.
            #[must_use]
            pub fn new() -> Self {
                <__ThisMock as #root::Mock>::new()
            }
        }
    });
    let named = mock.is_free("named").then(|| {
        quote! {
            /// An impostor that reports call `name`.
            #[must_use]
            pub fn named(name: impl ::core::convert::Into<#runtime::String>) -> Self {
                <__ThisMock as #root::Mock>::named(name)
            }
        }
    });
    let any = mock.any_mock_type();
    quote! {
        impl<#params> #any {
            #new
            #named
            #statics
        }
    }
}

fn statics(mock: &Mock) -> TokenStream {
    let (runtime, root) = (mock.runtime(), &mock.options.runtime.root);
    let may_have_any = !mock.parts.is_empty()
        || mock.source.is_module()
        || mock.source.real().is_some()
        || mock.methods.iter().any(|method| !method.has_receiver());
    let on_this_thread = (may_have_any && mock.is_free("statics")).then(|| {
        quote! {
            /// Stands in a line for the functions without a receiver, as this thread calls them.
            #[must_use]
            pub fn statics() -> #runtime::Statics<__ThisMock> {
                #root::Mock::statics()
            }
        }
    });
    let on_all_threads = (may_have_any && mock.is_free("statics_on_all_threads")).then(|| {
        quote! {
            /// Like `statics`, for calls from every thread. Waits while another test has it.
            #[must_use]
            pub fn statics_on_all_threads() -> #runtime::Statics<__ThisMock> {
                #root::Mock::statics_on_all_threads()
            }
        }
    });
    quote!(#on_this_thread #on_all_threads)
}
