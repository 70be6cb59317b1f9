//! The spy's struct, its constructors, and its impls.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{LifetimeParam, Type};

use super::parts;
use super::real::real_bound;
use crate::imposter::expand::closure_types::Mocked;
use crate::imposter::expand::implementation;
use crate::imposter::expand::method::Host;
use crate::imposter::expand::recorder::opening;
use crate::imposter::expand::std_traits::{Implementor, std_traits};
use crate::imposter::expand::structure::field_visibility;
use crate::imposter::model::{Kind, Mock, this_mock};
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::{mentions, replace_words};

pub struct Spy<'m> {
    mock: &'m Mock,
    name: Ident,
    /// Its parameters with their bounds, each followed by a comma.
    params: TokenStream,
    ty: TokenStream,
    predicates: TokenStream,
}

/// If not, the spy takes any implementor of its trait.
fn has_one_real_type(mock: &Mock) -> bool {
    mock.source.trait_path().is_none() || mock.source.further().is_some()
}

fn held_mock(mock: &Mock) -> Type {
    if has_one_real_type(mock) { mock.self_type() } else { this_mock() }
}

/// The lifetimes that the spy has for its real object.
fn own_lifetimes(mock: &Mock) -> &[LifetimeParam] {
    if has_one_real_type(mock) { &mock.lifetimes } else { &[] }
}

impl<'m> Spy<'m> {
    pub fn new(mock: &'m Mock) -> Self {
        let name = mock.source.generated_name("Spy", &mock.source.name, "");
        // The real object decides the associated types, so those are no parameters of the spy.
        let (own, open): (Vec<_>, Vec<_>) =
            mock.params.iter().partition(|param| param.associated.is_none());
        let (bounded, names) =
            (own.iter().map(|param| param.bounded()), own.iter().map(|param| &param.name));
        let real = mock.source.trait_path().map(|_| quote!(__Real,));
        let lifetimes: Vec<_> = own_lifetimes(mock).iter().map(|param| &param.lifetime).collect();
        let (params, ty) = match mock.source.further().and_then(|further| further.spy.as_ref()) {
            Some(spy) => (quote!(#(#lifetimes,)* #(#bounded)*), quote!(#spy)),
            None => (
                quote!(#(#lifetimes,)* #real #(#bounded)*),
                quote!(#name<#(#lifetimes,)* #real #(#names),*>),
            ),
        };

        let open: Vec<_> = open.iter().map(|param| &param.name).collect();
        let is_open = |word: &str| open.iter().any(|name| *name == word);
        let stated = mock.predicates.iter().filter(|predicate| !mentions(predicate, is_open));
        let bound = real_bound(mock, |known| known.is_fixed);
        let predicates = quote!(__Real: #bound, #(#open: 'static,)* #(#stated,)*);
        Spy { mock, name, params, ty, predicates }
    }

    /// Replaces the mock's parameters for associated types by the real object's types.
    fn in_terms_of_real(&self, code: TokenStream) -> TokenStream {
        replace_words(self.mock.with_mock_spelt_out(code), |word| match word {
            "__Real" if has_one_real_type(self.mock) => {
                self.mock.source.real().map(ToTokens::to_token_stream)
            }
            _ => {
                let param = self.mock.params.iter().find(|param| param.name == word)?;
                param.associated.as_ref().map(|associated| quote!(__Real::#associated))
            }
        })
    }

    /// The predicates for an item that does not declare the trait's lifetimes.
    fn static_predicates(&self) -> TokenStream {
        if has_one_real_type(self.mock) {
            return self.predicates.clone();
        }
        replace_lifetimes(&self.predicates, &self.mock.lifetime_names(), "'static")
    }

    pub fn declaration(&self) -> TokenStream {
        let Spy { mock, name, params, .. } = self;
        let (runtime, source, attributes) =
            (&mock.options.runtime, &mock.source, mock.attributes());
        let (visibility, holder) = (&source.visibility, format_ident!("{}", mock.real_holder()));
        let doc = format!(
            "Passes calls on to a real `{}`, and records them. Lines apply to it.",
            source.name
        );
        let has_open_types = mock.params.iter().any(|param| param.associated.is_some());
        let (field, held) = (field_visibility(mock), held_mock(mock));
        let predicates =
            (has_open_types || has_one_real_type(mock)).then(|| self.static_predicates());
        self.in_terms_of_real(quote! {
            #[doc = #doc]
            #attributes
            #visibility struct #name<#params>
            where
                #predicates
            {
                // First, so that a tape is finished while the mock can still tell of failures.
                #field impostor_real: #runtime::Spied<#runtime::#holder<__Real>>,
                #field impostor_mock: #held,
            }
        })
    }

    pub fn impls(&self, methods: &[Mocked<'_>]) -> TokenStream {
        let (Spy { mock, params, ty, .. }, predicates) = (self, self.static_predicates());
        let std_traits =
            std_traits(mock, &Implementor { params, ty, clause: Some(quote!(where #predicates)) });
        let items = implementation::items(mock, methods, Host::Spy);
        let own = match &mock.source.kind {
            Kind::Trait { path, is_unsafe, .. } => {
                self.impl_block(*is_unsafe, quote!(#path for), &items)
            }
            _ => self.impl_block(false, TokenStream::new(), &items),
        };
        let parts = mock.parts.iter().enumerate().map(|(index, part)| {
            let (path, is_unsafe) =
                (&part.part.path, part.part.description.item.unsafety.is_some());
            self.impl_block(is_unsafe, quote!(#path for), &parts::items(mock, index))
        });
        let basics = mock.source.further().is_none().then(|| {
            let basics = self.basics();
            quote!(#basics #std_traits)
        });
        self.in_terms_of_real(quote!(#basics #own #(#parts)*))
    }

    fn impl_block(&self, is_unsafe: bool, of: TokenStream, items: &TokenStream) -> TokenStream {
        let Spy { mock, params, ty, predicates, .. } = self;
        let unsafety = is_unsafe.then(|| quote!(unsafe));
        let lifetimes = &mock.lifetimes[own_lifetimes(mock).len()..];
        quote! {
            #unsafety impl<#(#lifetimes,)* #params> #of #ty
            where
                #predicates
            {
                #items
            }
        }
    }

    /// An expression for the mock of a new spy.
    fn new_mock(&self) -> TokenStream {
        let (runtime, name) = (&self.mock.options.runtime, self.name.to_string());
        let root = &runtime.root;
        let handle = quote!(#runtime::Handle::of_spy::<__ThisMock>(#name));
        quote!(<__ThisMock as #root::Mock>::__from_handle(#handle))
    }

    fn taped(&self) -> Option<TokenStream> {
        let (runtime, new_mock) = (&self.mock.options.runtime, self.new_mock());
        let (root, subject) = (&runtime.root, self.mock.source.name.to_string());
        self.mock.options.tape.then(|| {
            quote! {
                /// Replays the tape if it exists. If not, records the calls to what `connect` returns.
                #[track_caller]
                pub fn taped(
                    tape: impl ::core::convert::Into<#root::Tape>,
                    connect: impl ::core::ops::FnOnce() -> __Real,
                ) -> Self {
                    let __mock = #new_mock;
                    Self {
                        impostor_real: #runtime::taped(
                            tape.into(),
                            (#subject, ::core::option_env!("CARGO_MANIFEST_DIR")),
                            &__METHODS,
                            &__mock.impostor,
                            connect,
                        ),
                        impostor_mock: __mock
                    }
                }
            }
        })
    }

    /// What every spy has, whatever its trait.
    fn basics(&self) -> TokenStream {
        let (Spy { mock, params, ty, .. }, predicates) = (self, self.static_predicates());
        let (runtime, new_mock, taped) = (&mock.options.runtime, self.new_mock(), self.taped());
        let held = held_mock(mock);
        let this = Implementor { params, ty, clause: Some(quote!(where #predicates)) };
        let opening = runtime.hidden_from_editors(opening(mock, &this));
        let new = if mock.is_free("new") { quote!(new) } else { quote!(spying_on) };
        quote! {
            impl<#params> #ty where #predicates {
                /// A spy that passes calls on to `real`.
                pub fn #new(real: __Real) -> Self {
                    Self { impostor_real: #runtime::Spied::new(real), impostor_mock: #new_mock }
                }

                #taped

                /// A handle for lines and `verify!`, which stays with the test when the spy moves.
                pub fn mock(spy: &Self) -> #held {
                    ::core::clone::Clone::clone(&spy.impostor_mock)
                }

                /// Gives the real object back.
                #[track_caller]
                pub fn into_inner(mut spy: Self) -> __Real {
                    spy.impostor_real.take()
                }
            }

            #opening

            impl<#params> #runtime::HasHandle for #ty where #predicates {
                fn handle(&self) -> &#runtime::Handle {
                    &self.impostor_mock.impostor
                }
            }

            impl<#params> ::core::clone::Clone for #ty
            where
                #predicates
                for<'__any> __Real: ::core::clone::Clone,
            {
                fn clone(&self) -> Self {
                    Self {
                        impostor_real: self.impostor_real.duplicate(::core::clone::Clone::clone),
                        impostor_mock: ::core::clone::Clone::clone(&self.impostor_mock),
                    }
                }
            }

            impl<#params> ::core::default::Default for #ty
            where
                #predicates
                for<'__any> __Real: ::core::default::Default,
            {
                fn default() -> Self {
                    Self::#new(::core::default::Default::default())
                }
            }
        }
    }
}
