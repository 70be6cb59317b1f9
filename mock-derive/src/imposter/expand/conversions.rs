//! The code of a conversion: an expression of `__value`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{ParenthesizedGenericArguments, ReturnType, Type, parse_quote};

use super::signatures::repeated;
use crate::imposter::model::{Conversion, VIEW_LIFETIME};
use crate::runtime::Runtime;
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::{local, mentions};

/// `conversion` applied to `value`.
pub fn converted(
    value: impl quote::ToTokens,
    conversion: &Conversion,
    runtime: &Runtime,
) -> TokenStream {
    let conversion = code(conversion, runtime);
    quote!({
        let __value = #value;
        #conversion
    })
}

fn code(conversion: &Conversion, runtime: &Runtime) -> TokenStream {
    let inner = |conversion: &Conversion| code(conversion, runtime);
    match conversion {
        Conversion::Unchanged => quote!(__value),
        Conversion::Unseen => quote!(#runtime::Opaque::UNSEEN),
        Conversion::Text { references } => {
            let stars = repeated(quote!(*), references + 1);
            quote!(#runtime::std::string::ToString::to_string(&#stars __value))
        }
        Conversion::OwnedCopy(as_ref) => {
            quote!(#runtime::ToOwned::to_owned(<_ as #as_ref>::as_ref(__value)))
        }
        Conversion::Into(into) => quote!(<_ as #into>::into(__value)),
        Conversion::Stash { stash, is_send } => {
            let holder = if *is_send { quote!(Carry) } else { quote!(Confined) };
            quote!(#stash.put(#runtime::#holder::new(__value)))
        }
        Conversion::Closure { inputs, output } => closure(inputs, output, runtime),
        Conversion::Future(output) => {
            let output = inner(output);
            quote! {
                #runtime::Box::pin(async move {
                    let __value = __value.await;
                    #output
                })
            }
        }
        Conversion::Unstash(stash) => quote!(#stash.take(__value).into_inner()),
        Conversion::From => quote!(::core::convert::From::from(__value)),
        Conversion::FromIterator => quote!(::core::iter::FromIterator::from_iter(__value)),
        Conversion::Default => quote!(::core::default::Default::default()),
        Conversion::Unanswerable => quote!(#runtime::unanswerable(__value)),
        Conversion::OfReference(referent) => converted(quote!(&__value), referent, runtime),
        Conversion::OfItems(item) => {
            let item = inner(item);
            quote!(#runtime::converted_vec(__value, |__value| #item))
        }
        Conversion::OfSlice(item) => {
            let item = inner(item);
            quote!(#runtime::converted_vec(__value.iter(), |__value| #item))
        }
        Conversion::OfTuple(items) => {
            let names: Vec<_> = (0..items.len()).map(|index| local("item", index)).collect();
            let each = names.iter().zip(items).map(|(name, item)| converted(name, item, runtime));
            quote!({
                let (#(#names,)*) = __value;
                (#(#each,)*)
            })
        }
        Conversion::OfBoxed(inside) => {
            let inside = converted(quote!(*__value), inside, runtime);
            quote!(#runtime::Box::new(#inside))
        }
        Conversion::OfSuccess(inside) => {
            let inside = inner(inside);
            quote!(__value.map(|__value| #inside))
        }
        Conversion::OfResult { ok, error } => {
            let (ok, error) = (inner(ok), inner(error));
            quote!(__value.map(|__value| #ok).map_err(|__value| #error))
        }
        Conversion::Typed { ty, conversion } => {
            let (ty, conversion) = (with_views_inferred(ty), inner(conversion));
            quote!(::core::convert::identity::<#ty>(#conversion))
        }
    }
}

fn closure(inputs: &[Conversion], output: &Conversion, runtime: &Runtime) -> TokenStream {
    let names: Vec<_> = (0..inputs.len()).map(|index| local("input", index)).collect();
    let each = names.iter().zip(inputs).map(|(name, input)| converted(name, input, runtime));
    let result = converted(quote!(__function(#(#each),*)), output, runtime);
    quote! {
        #runtime::Box::new({
            let mut __function = __value;
            move |#(#names),*| #result
        })
    }
}

fn with_views_inferred(ty: &Type) -> TokenStream {
    let mut ty = ty.clone();
    InferViewsInSignatures.visit_type_mut(&mut ty);
    replace_lifetimes(ty, &[VIEW_LIFETIME.to_owned()], "'_")
}

/// In `Fn` sugar, `'_` means elision, so there a type that borrows is left to inference.
struct InferViewsInSignatures;

impl VisitMut for InferViewsInSignatures {
    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        signature: &mut ParenthesizedGenericArguments,
    ) {
        let output = match &mut signature.output {
            ReturnType::Type(_, output) => Some(&mut **output),
            ReturnType::Default => None,
        };
        for part in signature.inputs.iter_mut().map(|input| &mut input.ty).chain(output) {
            if mentions(&*part, |word| word == VIEW_LIFETIME) {
                *part = parse_quote!(_);
            }
        }
    }
}
