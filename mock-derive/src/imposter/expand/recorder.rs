//! The recorder: a type with a method for each mocked one, through which `expectations!` has the
//! compiler check a line's method and arity, and learns its types.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::ext::IdentExt;

use super::closure_types::Mocked;
use crate::imposter::model::{Method, Mock, ResolvedPart};
use crate::syntax::tokens::{derived_name, last_name, recorder_name};

pub fn expand(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let (runtime, params, predicates) =
        (mock.runtime(), mock.impl_params(), mock.static_predicates());
    let name = derived_name("LineOn", &mock.source.mock, "");
    // A line must find this mock's own std supertraits before those of the traits it extends.
    let mut outermost_last: Vec<_> = mock.parts.iter().rev().collect();
    outermost_last.sort_by_key(|part| part.part.is_std);
    let (mut next, mut make_next) = (quote!(__Next), quote!(next));
    for ResolvedPart { mock, .. } in outermost_last {
        make_next = quote!(<#mock as #runtime::Recorded<#next>>::recorder(#make_next));
        next = quote!(<#mock as #runtime::Recorded<#next>>::Recorder);
    }
    let (methods, facets, ambiguous) = (methods.iter().map(method), facets(mock), ambiguous(mock));
    quote! {
        #[doc(hidden)]
        pub struct #name<__Mock, __Next>(__Next, #runtime::PhantomData<fn() -> __Mock>);

        impl<#params __Next> #runtime::Recorded<__Next> for __ThisMock {
            type Recorder = #name<Self, #next>;

            fn recorder(next: __Next) -> Self::Recorder {
                #name(#make_next, #runtime::PhantomData)
            }
        }

        impl<__Mock, __Next> ::core::ops::Deref for #name<__Mock, __Next> {
            type Target = __Next;

            fn deref(&self) -> &__Next {
                &self.0
            }
        }

        #[doc(hidden)]
        impl<#params __Next> #name<__ThisMock, __Next>
        where
            #predicates
        {
            #(#methods)*
            #facets
            #ambiguous
        }
    }
}

fn method(mocked: &Mocked<'_>) -> TokenStream {
    let Mocked { mock, method, runtime, entry, .. } = mocked;
    let Method { attributes, keys, key_predicates, .. } = method;
    let name = recorder_name(method.name());
    let params = method.params.iter().map(|param| {
        let name = format_ident!("_{}", param.name.replace(' ', "_"));
        let ty = mocked.with_lifetime(&param.checked, "'static");
        quote!(#name: #runtime::Param<#ty>)
    });
    let (check, answer) = (mocked.check_type(), mocked.answer_type());
    let (changing, once) =
        (mocked.answer_hint(quote!(__FnMut)), mocked.answer_hint(quote!(__FnOnce)));
    let past_type =
        mock.records().then(|| mocked.past_check_type()).map(|past| quote!(__Phantom<#past>));
    let past = if mock.records() { quote!(__Phantom) } else { quote!(()) };
    let keyed = mocked.key().map(|key| quote!(.keyed(#key)));
    let of_statics = (!method.has_receiver()).then(|| quote!(.of_statics::<__ThisMock>()));
    quote! {
        #(#attributes)*
        pub fn #name<#(#keys),*>(
            &self,
            #(#params),*
        ) -> #runtime::Signature<#check, #answer, #changing, #once, #past_type>
        where
            #(#key_predicates),*
        {
            (
                #runtime::Expects::method(#entry) #keyed #of_statics,
                __Phantom,
                __Phantom,
                __Phantom,
                __Phantom,
                #past
            )
        }
    }
}

/// A method for each `one(m as Trait)`.
fn facets(mock: &Mock) -> TokenStream {
    let (runtime, mut taken) = (mock.runtime(), Vec::new());
    let mut facet = |name: String| {
        let method = format_ident!("__as_{}", name);
        (!taken.contains(&method)).then(|| taken.push(method.clone())).map(|()| method)
    };
    let own = [Some(mock.source.name.unraw().to_string()), mock.source.trait_path().map(last_name)];
    let own = own.into_iter().flatten().filter_map(&mut facet);
    let mut code = quote!(#(pub fn #own(&self) -> &Self { self })*);
    for ResolvedPart { part, mock } in &mock.parts {
        let names = [&part.written, &part.path].map(last_name).into_iter().filter_map(&mut facet);
        code.extend(quote! {#(
            pub fn #names(&self) -> <#mock as #runtime::Recorded<()>>::Recorder {
                <#mock as #runtime::Recorded<()>>::recorder(())
            }
        )*});
    }
    code
}

/// A method that refuses each name which several extended traits have, and this one has not.
fn ambiguous(mock: &Mock) -> TokenStream {
    let (mut inherited, mut names) = (Vec::<&Ident>::new(), Vec::new());
    for part in &mock.parts {
        let own: Vec<_> = part.part.methods().map(|method| &method.sig.ident).collect();
        for &name in &own {
            let is_overridden = mock.methods.iter().any(|method| method.name() == name);
            if inherited.contains(&name) && !is_overridden && !names.contains(&name) {
                names.push(name);
            }
        }
        inherited.extend(own);
    }
    let (runtime, names) = (mock.runtime(), names.into_iter().map(recorder_name));
    quote! {#(
        pub fn #names(&self) -> #runtime::Ambiguous
        where
            for<'__any> Self: #runtime::NamesOneMethod
        {
            ::core::unreachable!()
        }
    )*}
}
