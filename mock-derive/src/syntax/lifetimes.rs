//! Finding, naming and replacing lifetimes. A lifetime's name includes its quote.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{GenericArgument, Lifetime, Type};

use super::tokens::{replace_words, words};
use super::types::{arguments, for_each_type, is_familiar, name_of, path_of};

pub fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

/// The lifetimes that are written in `tokens`, but for `'static`.
pub fn lifetimes(tokens: impl ToTokens) -> Vec<String> {
    let mut found = words(tokens);
    found.retain(|word| word.starts_with('\'') && word != "'static");
    found
}

/// Each of the [`lifetimes`] once, in the order in which they first come.
pub fn distinct_lifetimes(tokens: impl ToTokens) -> Vec<String> {
    let mut distinct = Vec::new();
    for name in lifetimes(tokens) {
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    distinct
}

/// Writes `replacement` for each of the lifetimes `names`.
pub fn replace_lifetimes(
    tokens: impl ToTokens,
    names: &[String],
    replacement: &str,
) -> TokenStream {
    if names.is_empty() {
        return tokens.into_token_stream();
    }
    replace_words(tokens, |word| {
        names.iter().any(|name| name == word).then(|| lifetime(replacement).into_token_stream())
    })
}

/// Names each elided lifetime, except in `fn` types and `Fn` bounds, which have their own.
pub fn with_elided_named(ty: &Type, mut name: impl FnMut() -> Lifetime) -> Type {
    let mut named = ty.clone();
    NameElided(&mut name).visit_type_mut(&mut named);
    named
}

/// Like [`lifetimes`], with a `'_` for each that a reference leaves out.
pub fn lifetimes_with_elided(ty: &Type) -> Vec<String> {
    lifetimes(with_elided_named(ty, || lifetime("'_")))
}

struct NameElided<'n>(&'n mut dyn FnMut() -> Lifetime);

impl VisitMut for NameElided<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| lifetime("'_"));
        visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, written: &mut Lifetime) {
        if written.ident == "_" {
            *written = (self.0)();
        }
    }

    fn visit_type_fn_ptr_mut(&mut self, _: &mut syn::TypeFnPtr) {}

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        _: &mut syn::ParenthesizedGenericArguments,
    ) {
    }

    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
}

/// Whether `ty` has a part such as `Cow<str>`, whose lifetime parameter may have been left out.
pub fn may_hide_lifetime(ty: &Type) -> bool {
    let mut may_hide = false;
    for_each_type(ty, |ty| {
        let name = name_of(ty);
        let states_lifetime = path_of(ty).is_some_and(|path| {
            arguments(path).any(|argument| matches!(argument, GenericArgument::Lifetime(_)))
        });
        let is_known = name.is_empty()
            || name == "Result"
            || name.starts_with("__")
            || is_familiar(&name)
            || states_lifetime;
        may_hide |= !is_known || matches!(ty, Type::Macro(_));
    });
    may_hide
}
