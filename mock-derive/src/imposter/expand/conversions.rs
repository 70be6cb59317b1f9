//! The code of a conversion: an expression of `__value`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{ParenthesizedGenericArguments, ReturnType, Type, parse_quote};

use super::signatures::repeated;
use crate::imposter::model::{ClosureKind, Conversion, VIEW_LIFETIME};
use crate::runtime::Runtime;
use crate::source::source;
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::{local, mentions};
use crate::syntax::types::replace_types;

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
        Conversion::ToJson => quote!(__json.of(__value)),
        Conversion::FromJson => quote!(__json.to(__value)),
        Conversion::ToRange => quote!(#runtime::AnyRange::of(__value)),
        Conversion::Closure { inputs, output, kind } => closure(inputs, output, *kind, runtime),
        Conversion::CallFuture { output, is_send } => {
            let new = if *is_send { quote!(new) } else { quote!(confined) };
            let output = converted(quote!(__value.await), output, runtime);
            quote!(#runtime::CallFuture::#new(async move #output))
        }
        Conversion::Stream { is_send: true } => quote!(#runtime::Box::pin(__value)),
        Conversion::Stream { is_send: false } => {
            quote!(#runtime::Confined::new(#runtime::Box::pin(__value)))
        }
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
        Conversion::OfReborrowed(pointers, target) => {
            let stars = repeated(quote!(*), *pointers);
            converted(quote!(&#stars __value), target, runtime)
        }
        Conversion::OfAsRef(wrapper) => converted(quote!(__value.as_ref()), wrapper, runtime),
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

fn closure(
    inputs: &[Conversion],
    output: &Conversion,
    kind: ClosureKind,
    runtime: &Runtime,
) -> TokenStream {
    let names: Vec<_> = (0..inputs.len()).map(|index| local("input", index)).collect();
    let each = names.iter().zip(inputs).map(|(name, input)| converted(name, input, runtime));
    let arguments = quote!((#(#each),*));
    let shared = quote!(#runtime::Rc::clone(&__function));
    // The future of an async closure borrows that closure, so each one has to hold it.
    let (held, taken, call) = match kind {
        ClosureKind::Plain => {
            let result = converted(quote!(__function #arguments), output, runtime);
            return quote! {
                #runtime::Box::new({
                    let mut __function = __value;
                    move |#(#names),*| #result
                })
            };
        }
        ClosureKind::AsyncOnce => {
            (quote!(__value), quote!(__function.into_inner()), quote!(__function))
        }
        ClosureKind::Async => (quote!(#runtime::Rc::new(__value)), shared, quote!((*__function))),
        ClosureKind::AsyncMut => (
            quote!(#runtime::Rc::new(::core::cell::RefCell::new(__value))),
            shared,
            quote!(#runtime::InUse::new(&__function).get()),
        ),
    };
    let result = converted(quote!(#call #arguments.await), output, runtime);
    quote! {
        #runtime::Box::new({
            let __function = #runtime::Confined::new(#held);
            move |#(#names),*| {
                let __function = #taken;
                #runtime::CallFuture::confined(async move #result)
            }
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
            // The rest of a `CallFuture` has to stay, since it names a lifetime of the closure's own.
            let is_view = |ty: &Type| source(ty) == format!("&{VIEW_LIFETIME}()");
            *part = replace_types(part, |inner| is_view(inner).then(|| parse_quote!(_)));
            if mentions(&*part, |word| word == VIEW_LIFETIME) {
                *part = parse_quote!(_);
            }
        }
    }
}
