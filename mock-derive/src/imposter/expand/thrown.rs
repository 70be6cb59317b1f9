//! The extension trait that gives `assert_thrown!(..).when(object)` the mocked methods.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Generics, Safety, Signature, Type};

use super::selves::SelfUse;
use super::{argument, guarded, turbofish, with_plain_parameters};
use crate::imposter::analysis::split_future;
use crate::imposter::model::{Method, Model, Receiver, Timing, input_types};
use crate::imposter::parse::{Kind, derived_name};
use crate::imposter::types::{
    bare, declares, is_familiar, lifetime, lifetimes, may_hide_lifetime, name_elided, name_of,
    path_of, predicates, referent, replace_lifetimes, ty, type_arguments,
};
use crate::lists::Listing;
use crate::syntax::{mentions, replace_words};

/// How many inputs the runtime's `attempt` can pass on.
const MOST_ATTEMPTED_INPUTS: usize = 6;

pub fn expand(model: &Model<'_>) -> TokenStream {
    let (runtime, source) = (&model.options.runtime, &model.source);
    let mut generics: Generics = source.generics.clone();
    let (implementor, owner) = match &source.kind {
        Kind::Trait { path, real: Some(real), .. } => (glue!(#real), glue!(<#real as #path>)),
        Kind::Trait { path, .. } if !source.is_helper => {
            generics.params.push(syn::parse_quote!(__Implementor: ?::core::marker::Sized + #path));
            (glue!(__Implementor), glue!(<__Implementor as #path>))
        }
        Kind::Inherent { real } => (glue!(#real), glue!(<#real>)),
        _ => return TokenStream::new(),
    };
    let writer = Writer { model, implementor: &implementor, owner };
    let methods = model
        .methods
        .iter()
        .filter(|method| method.has_receiver())
        .list_of(|method| writer.method(method));

    let (name, visibility, attributes) = (
        derived_name(
            "",
            model
                .options
                .name
                .as_ref()
                .filter(|_| !matches!(source.kind, Kind::Trait { real: None, .. }))
                .unwrap_or(&source.name),
            "Thrown",
        ),
        &source.visibility,
        model.attributes(),
    );
    let (params, arguments, clause) = generics.split_for_impl();
    let (params, clause) = (writer.without_self(&params), writer.without_self(&clause));
    let mut extended = generics.clone();
    extended
        .params
        .push(syn::parse_quote!(__Subject: #runtime::Subject<Implementor = #implementor>));
    let impl_params = writer.without_self(&extended.split_for_impl().0);
    let doc = format!("Gives `assert_thrown!(..).when(object)` the methods of `{}`.", source.name);
    let private =
        matches!(source.kind, Kind::Inherent { .. } | Kind::Trait { is_remote: true, .. })
            .then(|| glue!(#[allow(private_bounds, private_interfaces)]));
    glue! {
        #[doc = #doc] #attributes #private
        #visibility trait #name #params: #runtime::Subject<Implementor = #implementor> #clause { #(#methods)* }

        #attributes
        impl #impl_params #name #arguments for __Subject #clause {}
    }
}

struct Writer<'m> {
    model: &'m Model<'m>,
    implementor: &'m TokenStream,
    owner: TokenStream,
}

impl Writer<'_> {
    fn without_self(&self, tokens: &dyn ToTokens) -> TokenStream {
        replace_words(tokens, &|word| (word == "Self").then(|| self.implementor.clone()))
    }

    fn method(&self, method: &Method) -> TokenStream {
        let (runtime, owner, attributes) =
            (&self.model.options.runtime, &self.owner, &method.attributes);
        let signature = with_plain_parameters(&method.written);
        let Signature { ident: name, generics, .. } = &signature;
        let (receiver, requirement, is_reborrowed) = self.receiver(method);
        let (timing, result) = split_future(&signature);
        let (result, simplify) = self.nameable(result);

        let judged = self.judged(method, result.clone(), is_reborrowed);
        let flag = self.flag(method, &result);
        let implementor = self.implementor;
        // A result such as `&'a Self::Item` relies on a bound that only a signature implies.
        let mut declared = vec![glue!(Self)];
        for generics in [&self.model.source.generics, generics] {
            declared
                .append(&mut generics.type_params().list_of(|param| param.ident.to_token_stream()));
        }
        let outliving = declared
            .iter()
            .filter(|param| mentions(&result, &|word| word == param.to_string()))
            .list();
        let mut outlives = TokenStream::new();
        for name in lifetimes(&judged).iter().filter(|name| method.lifetimes.contains(name)) {
            let outlived = lifetime(name);
            outlives.extend(self.without_self(&glue!(#(#outliving: #outlived,)*)));
        }
        let sized = (!SelfUse::is_unsized_enough(&signature))
            .then(|| glue!(#implementor: ::core::marker::Sized,));
        let inputs = &signature.inputs.iter().list()[1..];
        let inputs = self.without_self(&glue!(#(#inputs),*));
        let predicates = predicates(generics);
        let (params, predicates) =
            (self.without_self(generics), self.without_self(&glue!(#(#predicates,)*)));

        let (arguments, turbofish) =
            ((0..method.params.len()).list_of(argument), turbofish(&signature, &|_| false));
        let path = glue!(#owner::#name #turbofish);
        let is_attempted = matches!(timing, Timing::Now)
            && signature.inputs.len() <= MOST_ATTEMPTED_INPUTS
            && signature.abi.is_none()
            && !matches!(signature.safety, Safety::Unsafe(_))
            && simplify.as_ref().is_some_and(TokenStream::is_empty);
        let body = if is_attempted {
            glue!(Self::__judge(&mut self).judge(#runtime::Flag, #runtime::attempt(#path, (#receiver, #(#arguments),*)).outcome()))
        } else {
            let call = guarded(&signature, glue!(#path(__receiver, #(#arguments),*)));
            self.wrapped(&timing, &receiver, &call, simplify)
        };
        let output = match timing {
            Timing::Now => glue!(Self::Thrown),
            _ => glue!(impl ::core::future::Future<Output = Self::Thrown>),
        };
        let unsafety = matches!(signature.safety, Safety::Unsafe(_)).then(|| glue!(unsafe));
        glue! {
            /// Makes this call, and returns what it throws.
            #(#attributes)*
            #unsafety fn #name #params(mut self, #inputs) -> #output
            where
                #predicates #requirement #sized #outlives
                for<'__call> Self::Check: #runtime::Judges<#judged, #runtime::Flag<#flag>, Self::Thrown>,
            { #body }
        }
    }

    /// The body for a call that needs a closure or a future around it.
    fn wrapped(
        &self,
        timing: &Timing,
        receiver: &TokenStream,
        call: &TokenStream,
        simplify: Option<TokenStream>,
    ) -> TokenStream {
        let runtime = &self.model.options.runtime;
        let start = glue!(let __judge = Self::__judge(&mut self); let __receiver = #receiver;);
        let result = if matches!(timing, Timing::Now) { glue!(#call) } else { glue!(#call.await) };
        let outcome = match simplify {
            Some(simplify) => {
                glue!({ let __result = #result; #simplify (#runtime::Peek(&__result).shown().text(), __result) })
            }
            None => result,
        };
        match timing {
            Timing::Now => {
                glue!(#start #runtime::Judge::run(__judge, #runtime::Flag, move || #outcome))
            }
            _ => {
                glue!(async move { #start __judge.judge(#runtime::Flag, #runtime::caught(async move { #outcome }).await) })
            }
        }
    }

    /// How to get the receiver, what that requires, and whether it is borrowed only for the call.
    fn receiver(&self, method: &Method) -> (TokenStream, TokenStream, bool) {
        let (runtime, implementor) = (&self.model.options.runtime, self.implementor);
        let held = |held: TokenStream| {
            (glue!(Self::__take(&mut self)), glue!(Self: #runtime::Subject<Held = #held>,), false)
        };
        let (shared, unique) =
            (glue!(Self::__implementor(&self)), glue!(Self::__implementor_mut(&mut self)));
        match &method.receiver {
            Receiver::Value | Receiver::None => {
                let (receiver, requirement, _) = held(implementor.clone());
                (receiver, glue!(#requirement #implementor: ::core::marker::Sized,), false)
            }
            Receiver::Ref { lifetime: Some(named), is_mutable }
                if self.is_tied(method, &named.to_string()) =>
            {
                let (receiver, requirement, _) = held(if *is_mutable {
                    glue!(&#named mut #implementor)
                } else {
                    glue!(&#named #implementor)
                });
                (receiver, glue!(#requirement #implementor: #named,), false)
            }
            Receiver::Ref { is_mutable: false, .. } => (shared, TokenStream::new(), true),
            Receiver::Ref { is_mutable: true, .. } => {
                (unique, glue!(Self: #runtime::SubjectMut,), true)
            }
            Receiver::Pinned { is_mutable, .. } => {
                let (borrowed, requirement) = if *is_mutable {
                    (unique, glue!(Self: #runtime::SubjectMut,))
                } else {
                    (shared, glue!())
                };
                (
                    glue!(::core::pin::Pin::new(#borrowed)),
                    glue!(#requirement for<'__any> #implementor: ::core::marker::Unpin,),
                    true,
                )
            }
            Receiver::Pointer(pointer) => {
                let (pointer, depth) = referent(pointer);
                let ((receiver, requirement, _), borrows) =
                    (held(self.without_self(pointer)), vec![glue!(&); depth]);
                (glue!(#(#borrows)* #receiver), requirement, depth > 0)
            }
        }
    }

    /// Whether the receiver must be borrowed for all of its named lifetime, and not for less.
    fn is_tied(&self, method: &Method, name: &str) -> bool {
        let generics = &method.written.generics;
        let is_own = generics.lifetimes().any(|param| param.lifetime.to_string() == name);
        let is_async_trait =
            generics.lifetimes().any(|param| param.lifetime.ident == "async_trait");
        let in_trait_bound = generics.type_params().any(|param| {
            param.bounds.iter().any(|bound| {
                matches!(bound, syn::TypeParamBound::Trait(_))
                    && mentions(bound, &|word| word == name)
            })
        });
        let is_bounded = generics.lifetimes().any(|param| !param.bounds.is_empty())
            || mentions(&generics.where_clause, &|word| word == name);
        let is_inside_input = input_types(&method.written).any(|input| {
            let inside = match bare(input) {
                Type::Reference(reference) => &reference.elem,
                other => other,
            };
            mentions(inside, &|word| word == name)
        });
        name != "'_"
            && (!is_own || is_inside_input || in_trait_bound || is_bounded && !is_async_trait)
    }

    /// A result type that a bound can name, and a statement that brings `__result` to it.
    /// There is none if the method never returns.
    fn nameable(&self, result: Type) -> (Type, Option<TokenStream>) {
        let runtime = &self.model.options.runtime;
        let is_opaque = |ty: &dyn ToTokens| mentions(ty, &|word| word == "impl");
        let held = path_of(&result).map(type_arguments).unwrap_or_default();
        match bare(&result) {
            Type::Never(_) => (ty(glue!(#runtime::Never)), None),
            _ if !is_opaque(&result) => (result, Some(TokenStream::new())),
            _ if name_of(&result).ends_with("Result")
                && !held.iter().skip(1).any(|error| is_opaque(error)) =>
            {
                let simplified = crate::imposter::types::with_type_arguments(
                    &result,
                    &[ty(glue!(#runtime::Opaque))],
                );
                (
                    simplified,
                    Some(glue!(let __result = __result.map(|_| #runtime::Opaque::UNSEEN);)),
                )
            }
            _ => (
                ty(glue!(#runtime::Opaque)),
                Some(glue!(let __result = { let _ = __result; #runtime::Opaque::UNSEEN };)),
            ),
        }
    }

    /// The result, for whichever lifetime the call borrows its receiver or its only argument.
    fn judged(&self, method: &Method, mut result: Type, is_reborrowed: bool) -> TokenStream {
        let runtime = &self.model.options.runtime;
        name_elided(&mut result, &mut || lifetime("'__call"));
        let named = method
            .receiver
            .borrow()
            .and_then(|(named, _)| named)
            .filter(|_| is_reborrowed)
            .map(ToString::to_string);
        let tokens = self.without_self(&replace_lifetimes(&result, named.as_slice(), "'__call"));
        if may_hide_lifetime(&result) {
            glue!(<fn(&'__call ()) -> #tokens as #runtime::Returns>::Output)
        } else {
            tokens
        }
    }

    /// Whether the result is a `Result`. The compiler is asked where the name does not tell.
    fn flag(&self, method: &Method, result: &Type) -> TokenStream {
        let (runtime, name) = (&self.model.options.runtime, name_of(result));
        let is_param = |word: &str| {
            declares(&self.model.source.generics, word) || declares(&method.written.generics, word)
        };
        let is_generic = mentions(result, &|word| word == "Self" || is_param(word));
        if name.is_empty() && !matches!(bare(result), Type::Macro(_))
            || name == "Result"
            || is_familiar(&name)
            || is_generic
        {
            return name.ends_with("Result").to_token_stream();
        }
        let result = replace_lifetimes(result, &method.lifetimes, "'_");
        glue!({ use #runtime::NotResult as _; #runtime::IsResult::<#result>::YES })
    }
}
