//! The recorder: a type with a method for each mocked one, through which `expectations!` has the
//! compiler check a line's method and arity, and learns its types.

use proc_macro2::{Literal, TokenStream};
use quote::format_ident;
use syn::ext::IdentExt;

use crate::imposter::model::{Method, Model, ResolvedPart};
use crate::imposter::parse::{Kind, derived_name};
use crate::imposter::types::replace_lifetimes;
use crate::lists::Listing;
use crate::syntax::{last_name, recorder_name};

pub fn expand(model: &Model<'_>) -> TokenStream {
    let (runtime, params, predicates) =
        (&model.runtime, model.impl_params(), model.static_predicates());
    let name = derived_name("LineOn", &model.source.mock, "");
    let methods = model
        .methods
        .iter()
        .enumerate()
        .list_of(|(index, method)| self::method(model, index, method));
    // A line must find this mock's own std supertraits before those of the traits it extends.
    let (mut next, mut make_next) = (glue!(__Next), glue!(next));
    for is_std in [false, true] {
        for ResolvedPart { mock, .. } in
            model.parts.iter().rev().filter(|part| part.part.is_std == is_std)
        {
            make_next = glue!(<#mock as #runtime::Recorded<#next>>::recorder(#make_next));
            next = glue!(<#mock as #runtime::Recorded<#next>>::Recorder);
        }
    }
    let facets = facets(model);
    glue! {
        #[doc(hidden)]
        pub struct #name<__Mock, __Next>(__Next, #runtime::PhantomData<fn() -> __Mock>);

        impl<#params __Next> #runtime::Recorded<__Next> for __ThisMock {
            type Recorder = #name<Self, #next>;

            fn recorder(next: __Next) -> Self::Recorder { #name(#make_next, #runtime::PhantomData) }
        }

        impl<__Mock, __Next> ::core::ops::Deref for #name<__Mock, __Next> {
            type Target = __Next;

            fn deref(&self) -> &__Next { &self.0 }
        }

        #[doc(hidden)]
        impl<#params __Next> #name<__ThisMock, __Next> where #predicates {
            #(#methods)*
            #facets
        }
    }
}

fn method(model: &Model<'_>, index: usize, method: &Method) -> TokenStream {
    let (runtime, index) = (&model.runtime, Literal::usize_unsuffixed(index));
    let Method { attributes, keys, key_predicates, .. } = method;
    let name = recorder_name(method.name());
    let mut free = method.lifetimes.clone();
    free.push("'__view".to_owned());
    let params = method.params.iter().list_of(|param| {
        let (name, ty) = (
            format_ident!("_{}", param.name.replace(' ', "_")),
            replace_lifetimes(&param.checked, &free, "'static"),
        );
        glue!(#name: #runtime::Param<#ty>)
    });
    let (check, answer) = (method.shared_check_type(model), method.stored_answer_type());
    let keyed = method.key(model).map(|key| glue!(.keyed(#key)));
    let of_statics = (!method.has_receiver()).then(|| glue!(.of_statics::<__ThisMock>()));
    let no_past = if model.records() { glue!(__Phantom) } else { glue!(()) };
    let (changing, once) = (method.changing_answer_type(), method.once_answer_type());
    let past =
        model.records().then(|| method.past_check_type(model)).map(|past| glue!(__Phantom<#past>));
    glue! {
        #(#attributes)*
        pub fn #name<#(#keys),*>(&self, #(#params),*) -> #runtime::Signature<#check, #answer, #changing, #once, #past>
        where #(#key_predicates),*
        {
            (#runtime::Expects::method(&__METHODS[#index]) #keyed #of_statics, __Phantom, __Phantom, __Phantom, __Phantom, #no_past)
        }
    }
}

/// A method for each `one(m as Trait)`, and one that refuses each name that needs such a cast.
fn facets(model: &Model<'_>) -> TokenStream {
    let runtime = &model.runtime;
    let mut names = vec![model.source.name.unraw().to_string()];
    if let Kind::Trait { path, .. } = &model.source.kind {
        let name = last_name(path);
        if name != names[0] {
            names.push(name);
        }
    }
    let own = names.iter().list_of(|name| format_ident!("__as_{name}"));
    let mut code = glue!(#(pub fn #own(&self) -> &Self { self })*);

    let mut inherited = Vec::new();
    let mut refused = model.methods.iter().list_of(Method::name);
    for part in &model.parts {
        let mock = &part.mock;
        for name in [last_name(&part.part.written), last_name(&part.part.path)] {
            if !names.contains(&name) {
                let facet = format_ident!("__as_{name}");
                code.extend(glue! {
                    pub fn #facet(&self) -> <#mock as #runtime::Recorded<()>>::Recorder { <#mock as #runtime::Recorded<()>>::recorder(()) }
                });
                names.push(name);
            }
        }
        let mut own = part.part.methods().list_of(|method| &method.sig.ident);
        for &name in &own {
            if inherited.contains(&name) && !refused.contains(&name) {
                refused.push(name);
                let name = recorder_name(name);
                code.extend(glue!(pub fn #name(&self) -> #runtime::Ambiguous where for<'__any> Self: #runtime::NamesOneMethod { ::core::unreachable!() }));
            }
        }
        inherited.append(&mut own);
    }
    code
}
