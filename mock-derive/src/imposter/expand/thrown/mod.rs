//! The extension trait that gives `assert_thrown!(..).when(object)` the mocked methods.

mod method;
mod receiver;
mod result;
mod subject;

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse_quote;

use super::description::fingerprint;
use crate::imposter::model::{Kind, Mock};
use crate::syntax::tokens::mentions;
use subject::Subject;

pub fn expand(mock: &Mock) -> Option<TokenStream> {
    let (runtime, source, subject) = (&mock.options.runtime, &mock.source, Subject::of(mock)?);
    let methods = mock.methods.iter().filter(|method| {
        // A real type's path does not lead to the types of its trait's supertraits.
        let is_inherited =
            source.real().is_some() && mentions(&method.resolved, |word| word == "__Inherited");
        method.has_receiver() && !is_inherited
    });
    let methods: Vec<_> = methods.collect();
    let probes = methods.iter().map(|mocked| method::probe(mocked));
    let methods = methods.iter().map(|mocked| method::expand(&subject, mocked));

    // Two impl blocks of one type are told apart by the names of their mocks.
    let is_of_trait = matches!(source.kind, Kind::Trait { real: None, .. });
    let renamed = mock.options.name.as_ref().filter(|_| !is_of_trait);
    let suffix = source.further().map(|_| format!("{:X}", fingerprint(mock))).unwrap_or_default();
    let name =
        source.generated_name("", renamed.unwrap_or(&source.name), &format!("Thrown{suffix}"));
    let doc = format!("Gives `assert_thrown!(..).when(object)` the methods of `{}`.", source.name);
    let (visibility, attributes) = (&source.visibility, mock.attributes());

    let implementor = &subject.implementor;
    let bound = quote!(#runtime::Subject<Implementor = #implementor>);
    let (params, arguments, clause) = subject.generics.split_for_impl();
    let (params, clause) = (subject.without_self(params), subject.without_self(clause));
    let mut extended = subject.generics.clone();
    extended.params.push(parse_quote!(__Subject: #bound));
    let impl_params = subject.without_self(extended.split_for_impl().0);
    Some(quote! {
        #runtime::trait_with_hidden_methods! {
            {
                #[doc = #doc]
                #attributes
                #visibility trait #name #params: #bound #clause
            }
            { #(#methods)* }
            #({ #probes })*
        }

        #attributes
        impl #impl_params #name #arguments for __Subject #clause {}
    })
}
