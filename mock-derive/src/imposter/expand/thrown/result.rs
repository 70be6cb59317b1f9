//! A method's result as a bound can name it, so that the matcher's type is checked against it.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Type, parse_quote};

use super::subject::Subject;
use crate::imposter::model::Method;
use crate::runtime::Runtime;
use crate::syntax::lifetimes::{
    lifetime, lifetimes, may_hide_lifetime, replace_lifetimes, with_elided_named,
};
use crate::syntax::signatures::declares;
use crate::syntax::tokens::mentions;
use crate::syntax::types::{
    bare, is_familiar, name_of, path_of, type_arguments, with_type_arguments,
};

pub struct Judged {
    ty: Type,
    pub simplification: Simplification,
}

/// What has been done to the real result, so that it can be named.
#[derive(Clone, Copy, PartialEq)]
pub enum Simplification {
    None,
    /// The method never returns.
    Diverges,
    /// An `impl Trait` in the `Ok` is left out.
    WithoutOk,
    /// It has an `impl Trait` elsewhere, and is left out altogether.
    WithoutAnything,
}

impl Judged {
    pub fn of(result: Type, runtime: &Runtime) -> Self {
        let is_opaque = |ty: &Type| mentions(ty, |word| word == "impl");
        let held = path_of(&result).map(type_arguments).unwrap_or_default();
        let has_plain_error =
            name_of(&result).ends_with("Result") && !held.into_iter().skip(1).any(is_opaque);
        let (ty, simplification) = match bare(&result) {
            Type::Never(_) => (parse_quote!(#runtime::Never), Simplification::Diverges),
            _ if !is_opaque(&result) => (result, Simplification::None),
            _ if has_plain_error => (
                with_type_arguments(&result, &[parse_quote!(#runtime::Opaque)]),
                Simplification::WithoutOk,
            ),
            _ => (parse_quote!(#runtime::Opaque), Simplification::WithoutAnything),
        };
        Judged { ty, simplification }
    }

    /// For whichever lifetime `'__call` the call borrows its receiver or its only argument.
    pub fn for_any_call(
        &self,
        subject: &Subject<'_>,
        method: &Method,
        is_reborrowed: bool,
    ) -> TokenStream {
        let runtime = &subject.mock.options.runtime;
        let result = with_elided_named(&self.ty, || lifetime("'__call"));
        let named =
            method.receiver.borrow().and_then(|borrow| borrow.lifetime).filter(|_| is_reborrowed);
        let named = named.map(|named| named.to_string());
        let tokens = subject.without_self(replace_lifetimes(&result, named.as_slice(), "'__call"));
        match may_hide_lifetime(&result) {
            true => quote!(<fn(&'__call ()) -> #tokens as #runtime::Returns>::Output),
            false => tokens,
        }
    }

    /// A result such as `&'a Self::Item` relies on predicates that only a signature implies.
    pub fn implied(
        &self,
        subject: &Subject<'_>,
        method: &Method,
        judged: &TokenStream,
    ) -> TokenStream {
        if method.lifetimes.is_empty() {
            return TokenStream::new();
        }
        let params =
            subject.mock.source.generics.type_params().chain(method.written.generics.type_params());
        let mut outliving: Vec<_> = [quote!(Self)]
            .into_iter()
            .chain(params.map(|param| param.ident.to_token_stream()))
            .collect();
        outliving.retain(|param| mentions(&self.ty, |word| word == param.to_string()));
        let outlived = lifetimes(judged).into_iter().filter(|name| method.lifetimes.contains(name));
        let each =
            outlived.map(|name| lifetime(&name)).map(|outlived| quote!(#(#outliving: #outlived,)*));
        subject.without_self(quote!(#(#each)*))
    }

    /// Whether it is a `Result`, as a constant. The compiler is asked where the name does not tell.
    pub fn is_result(&self, subject: &Subject<'_>, method: &Method) -> TokenStream {
        let (runtime, name) = (&subject.mock.options.runtime, name_of(&self.ty));
        let is_generic = |word: &str| {
            word == "Self"
                || declares(&subject.mock.source.generics, word)
                || declares(&method.written.generics, word)
        };
        let cannot_be_an_alias = name.is_empty() && !matches!(bare(&self.ty), Type::Macro(_));
        if cannot_be_an_alias
            || name == "Result"
            || is_familiar(&name)
            || mentions(&self.ty, is_generic)
        {
            return name.ends_with("Result").to_token_stream();
        }
        let result = replace_lifetimes(&self.ty, &method.lifetimes, "'_");
        quote!({
            use #runtime::NotResult as _;
            #runtime::IsResult::<#result>::YES
        })
    }
}
