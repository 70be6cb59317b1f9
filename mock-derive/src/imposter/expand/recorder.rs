//! The recorder: a type with a method for each mocked one, through which `expectations!` has the
//! compiler check a line's method and arity, and learns its types.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::closure_types::Mocked;
use super::facets;
use super::std_traits::Implementor;
use crate::facet;
use crate::imposter::model::{Addition, Method, Mock, MockParam, ResolvedPart};
use crate::syntax::lifetimes::replace_lifetimes;
use crate::syntax::tokens::{local, mentions, recorder_name};

/// It derefs to `__Next`, which has the methods of other traits.
pub fn declaration(mock: &Mock) -> TokenStream {
    let (runtime, name) = (&mock.options.runtime, mock.source.recorder());
    quote! {
        #[doc(hidden)]
        pub struct #name<__Mock, __Next>(__Next, #runtime::PhantomData<fn() -> __Mock>);
    }
}

/// What gives the recorder the mock's parameters. A private mock must not show in it, since it may
/// be a part of a public one.
fn marker(mock: &Mock) -> TokenStream {
    let has_consts = mock.params.iter().any(MockParam::is_const);
    if has_consts || mock.source.real().is_some() {
        return quote!(__ThisMock);
    }
    let params = mock.params.iter().map(|param| &param.name);
    quote!((#(__Phantom<#params>,)*))
}

/// The impl with which each line on the mock or its spy starts. Only an `impl` block's mock has slots.
pub fn opening(mock: &Mock, Implementor { params, ty, clause }: &Implementor<'_>) -> TokenStream {
    let runtime = mock.runtime();
    let (slot, next) = match mock.source.real() {
        Some(_) => (quote!(__slot), quote!(__Slot)),
        None => (quote!(()), quote!(())),
    };
    let recorded = quote!(<__ThisMock as #runtime::Recorded<#next>>);
    quote! {
        impl<#params __Slot> #runtime::Opens<__Slot> for #ty #clause {
            type Recorder = #recorded::Recorder;

            fn __imposterize(&self, __slot: __Slot) -> (#runtime::Target, Self::Recorder) {
                (#runtime::HasHandle::handle(self).target(), #recorded::recorder(#slot))
            }
        }
    }
}

/// The mock's recorder, followed by those of its parts and of its further blocks.
pub fn chain(mock: &Mock) -> TokenStream {
    let (runtime, params, name) = (mock.runtime(), mock.impl_params(), mock.source.recorder());
    let (declaration, mut next, mut make_next) = match mock.source.real() {
        Some(_) => (
            None,
            quote!(#name<#runtime::Further<Self>, __Next>),
            quote!(#name(next, #runtime::PhantomData)),
        ),
        None => (Some(declaration(mock)), quote!(__Next), quote!(next)),
    };
    // A line must find this mock's own std supertraits before those of the traits it extends.
    let mut outermost_last: Vec<_> = mock.parts.iter().rev().collect();
    outermost_last.sort_by_key(|part| part.part.is_std);
    // Through bounds, since an associated type may not name a type that is more private.
    let (mut links, mut bounds) = (Vec::new(), Vec::new());
    for ResolvedPart { mock, .. } in outermost_last {
        let link = local("Link", links.len());
        make_next = quote!(<#mock as #runtime::Recorded<#next>>::recorder(#make_next));
        bounds.push(quote!(#mock: #runtime::Recorded<#next, Recorder = #link>));
        next = quote!(#link);
        links.push(link);
    }
    let (predicates, facets) = (mock.static_predicates(), facets::of_struct(mock));
    let marker = marker(mock);
    let (twins, ambiguous) = (facets::twins(mock), ambiguous(mock));
    let this = Implementor { params: &params, ty: &mock.any_mock_type(), clause: None };
    let opening = opening(mock, &this);
    quote! {
        #declaration
        #twins
        #opening

        impl<#params __Next, #(#links),*> #runtime::Recorded<__Next> for __ThisMock
        where
            #(#bounds),*
        {
            type Recorder = #name<#marker, #next>;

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
        impl<#params __Next> #name<#marker, __Next>
        where
            #predicates
        {
            #facets
            #ambiguous
        }
    }
}

pub fn methods(mock: &Mock, methods: &[Mocked<'_>]) -> TokenStream {
    let runtime = mock.runtime();
    let (open, own): (Vec<_>, Vec<_>) =
        mock.params.iter().partition(|param| mock.is_unconstrained(param));
    let is_open = |word: &str| open.iter().any(|param| param.name == word);
    let (of_methods, of_impl): (Vec<_>, Vec<_>) =
        mock.predicates.iter().partition(|predicate| mentions(predicate, is_open));
    let lasting = |predicates: &[_]| {
        replace_lifetimes(quote!(#(#predicates,)*), &mock.lifetime_names(), "'static")
    };
    let (names, stated) = (open.iter().map(|param| param.bare()), lasting(&of_methods));
    let bounds = open.iter().filter(|param| !param.is_const()).map(|param| param.bounded());
    let open =
        Unconstrained { params: quote!(#(#names,)*), predicates: quote!(#(#bounds)* #stated) };
    let (params, predicates) = (own.into_iter().map(MockParam::bounded), lasting(&of_impl));
    let (head, facets) = match mock.source.addition() {
        Some(Addition { recorder, slot: Some(named), .. }) => {
            let is_generic =
                mentions(named, |word| mock.params.iter().any(|param| param.name == word));
            let any = is_generic.then(|| format_ident!("__Arguments"));
            let slot = facet::slot(named, any.as_ref());
            let head = quote!(<#(#params)* #any> #recorder<#runtime::Further<__ThisMock>, #slot>);
            (head, mock.source.trait_path().map(|_| facets::of_block(mock)))
        }
        Some(Addition { recorder, .. }) => {
            (quote!(<#(#params)* __Next> #recorder<__ThisMock, __Next>), None)
        }
        None => {
            let (recorder, marker) = (mock.source.recorder(), marker(mock));
            (quote!(<#(#params)* __Next> #recorder<#marker, __Next>), None)
        }
    };
    let methods = methods.iter().map(|mocked| method(mocked, &open));
    quote! {
        #[doc(hidden)]
        impl #head
        where
            #predicates
        {
            #(#methods)*
            #facets
        }
    }
}

/// The parameters of a block that its mock does not have, which each line gives or infers.
struct Unconstrained {
    params: TokenStream,
    predicates: TokenStream,
}

fn method(mocked: &Mocked<'_>, open: &Unconstrained) -> TokenStream {
    let Mocked { mock, method, entry, .. } = mocked;
    let Method { attributes, keys, key_predicates, .. } = method;
    let name = recorder_name(method.name());
    let params = method.params.iter().map(|param| {
        let name = format_ident!("_{}", param.name.replace(' ', "_"));
        let ty = mocked.with_lifetime(&param.checked, "'static");
        quote!(#name: __Param<#ty>)
    });
    let (check, answer) = (&mocked.check_type, mocked.answer_type());
    let (changing, once) =
        (mocked.answer_hint(quote!(__FnMut)), mocked.answer_hint(quote!(__FnOnce)));
    let past_check = mock.records().then(|| mocked.past_check_type());
    let past = past_check.map(|check| quote!(__Phantom<#check>));
    // A value that the mock lends is never moved out, however often it is asked for.
    let may_move = mock.options.is_migrated() && method.outcome.lent.is_none();
    let runtime = &mocked.runtime;
    let optional = match past {
        None if may_move => Some(quote!((), #runtime::MayMove)),
        Some(past) if may_move => Some(quote!(#past, #runtime::MayMove)),
        past => past,
    };
    let keyed = mocked.key().map(|key| quote!(.keyed(#key)));
    let of_statics = (!method.has_receiver()).then(|| quote!(.of_statics::<__ThisMock>()));
    let Unconstrained { params: open, predicates } = open;
    quote! {
        #(#attributes)*
        pub fn #name<#open #(#keys),*>(
            &self,
            #(#params),*
        ) -> __Signature<#check, #answer, #changing, #once, #optional>
        where
            #predicates
            #(#key_predicates),*
        {
            __signature_of(__Expects::method(#entry) #keyed #of_statics)
        }
    }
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
            #runtime::unreachable()
        }
    )*}
}
