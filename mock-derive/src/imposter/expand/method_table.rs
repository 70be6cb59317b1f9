//! What the runtime knows of each method.

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use syn::GenericParam;
use syn::ext::IdentExt;

use crate::imposter::model::{HelperRole, Method, Mock, MockParam};
use crate::source::source;
use crate::syntax::tokens::last_name;

pub fn expand(mock: &Mock) -> TokenStream {
    let count = Literal::usize_unsuffixed(mock.methods.len());
    let each = mock.methods.iter().map(|method| entry(mock, method));
    let of_instance = of_instance(mock);
    quote! {
        static __METHODS: [__Method; #count] = [#(#each),*];
        #of_instance
    }
}

/// An expression for the table.
pub fn name(mock: &Mock) -> TokenStream {
    let names: Vec<_> = trait_params(mock).map(|param| &param.name).collect();
    if names.is_empty() { quote!(__METHODS) } else { quote!(__methods::<#(#names),*>()) }
}

fn entry(mock: &Mock, method: &Method) -> TokenStream {
    let name = method.name().unraw().to_string();
    let params = method.params.iter().map(|param| &param.name);
    let must_be_polled = method.outcome.timing.is_eager() && !mock.options.is_migrated();
    let flags = [
        (!method.has_receiver()).then(|| quote!(NO_RECEIVER)),
        method.body.is_some().then(|| quote!(HAS_BODY)),
        must_be_polled.then(|| quote!(EAGER_FUTURE)),
        mock.may_lack_answers().then(|| quote!(MAY_LACK_ANSWER)),
        (mock.source.helper == Some(HelperRole::Sole)).then(|| quote!(RESTATED)),
        mock.is_destructor().then(|| quote!(DESTRUCTOR)),
    ];
    let flags = flags.into_iter().flatten();
    let added = mock.source.trait_path().filter(|_| mock.source.addition().is_some());
    let owner = added.and_then(|path| path.segments.last()).map(source).into_iter();
    quote! {
        __Method::new(#name, &[#(#params),*], 0 #(| __Method::#flags)*) #(.of(#owner))*
    }
}

/// The parameters in which two impls of the trait for one impostor can differ.
fn trait_params(mock: &Mock) -> impl Iterator<Item = &MockParam> {
    let is_trait = mock.source.trait_path().is_some() && mock.source.helper.is_none();
    mock.params.iter().filter(move |param| match mock.source.addition() {
        Some(_) => mock.is_unconstrained(param),
        None => is_trait && param.associated.is_none() && !param.is_result,
    })
}

fn of_instance(mock: &Mock) -> Option<TokenStream> {
    trait_params(mock).next()?;
    let runtime = mock.runtime();
    let name = mock.source.trait_path().map_or_else(|| mock.source.name.to_string(), last_name);
    let params = trait_params(mock).map(MockParam::bounded);
    let arguments =
        trait_params(mock).map(|MockParam { name, declaration, .. }| match declaration {
            GenericParam::Const(_) => quote!(.with_const(#name)),
            _ => quote!(.with_type::<#name>()),
        });
    Some(quote! {
        fn __methods<#(#params)*>() -> &'static [__Method] {
            __Method::of_instance(&__METHODS, #name, || #runtime::Turbofish::new() #(#arguments)*)
        }
    })
}
