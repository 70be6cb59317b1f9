//! Sorting a method's generic parameters into those that key its lines and those that are erased.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident};
use syn::visit_mut::VisitMut;
use syn::{GenericParam, Signature, Type, WherePredicate};

use crate::imposter::model::input_types;
use crate::imposter::rewrite::Rewrite;
use crate::imposter::types::{Bounds, bare, lifetimes, predicates, ty};
use crate::lists::{Listing, Values, join};
use crate::syntax::{mentions, words};

pub const CALLABLE: [&str; 3] = ["Fn", "FnMut", "FnOnce"];

#[derive(Default)]
pub struct MethodGenerics {
    /// The parameters' types, with a name in place of each `impl Trait`.
    pub inputs: Vec<Type>,
    pub keys: Vec<GenericParam>,
    pub key_predicates: Vec<TokenStream>,
    erased: Vec<String>,
    /// By the text of the bounded type, which may be a projection such as `I::Item`.
    bounds: Vec<(String, Bounds)>,
}

pub fn key_of(ty: &dyn ToTokens) -> String {
    join(&words(ty), "_")
}

impl MethodGenerics {
    /// `free` are the lifetimes that a recorder has no name for.
    pub fn of(signature: &Signature, free: &[String]) -> Self {
        let mut generics = MethodGenerics::default();
        for input in input_types(signature) {
            let input = generics.name_impl_traits(input.clone());
            generics.inputs.push(input);
        }
        for param in signature.generics.type_params() {
            generics.add_bounds(&param.ident, Bounds::of(&param.bounds));
        }
        let predicates = predicates(&signature.generics)
            .filter_map(
                |predicate| if let WherePredicate::Type(on) = predicate { Some(on) } else { None },
            )
            .list();
        for on in &predicates {
            generics.add_bounds(&on.bounded_ty, Bounds::of(&on.bounds));
        }

        for param in &signature.generics.params {
            match param {
                GenericParam::Lifetime(_) => {}
                GenericParam::Const(_) => generics.keys.push(param.clone()),
                GenericParam::Type(param) => {
                    let (name, bounds) = (&param.ident, generics.bounds_of(&param.ident));
                    let is_handed_over = bounds.find(&CALLABLE).is_some() || bounds.has("Future");
                    if (bounds.is_static() || bounds.has("Any")) && !is_handed_over {
                        let maybe = bounds.0.iter().find(|bound| matches!(bound, syn::TypeParamBound::Trait(bound) if bound.maybe.is_some()));
                        let maybe = maybe.map(|maybe| glue!(+ #maybe));
                        generics.keys.push(GenericParam::Type(name.clone().into()));
                        generics.key_predicates.push(glue!(#name: 'static #maybe));
                    } else {
                        generics.erased.push(name.to_string());
                    }
                }
            }
        }

        let mut own = signature
            .generics
            .type_params()
            .list_of(|param| (param.ident.to_token_stream(), Bounds::of(&param.bounds)));
        let mut stated = predicates.iter().list_of(
            |syn::PredicateType { lifetimes, bounded_ty, bounds, .. }| {
                (glue!(#lifetimes #bounded_ty), Bounds::of(bounds))
            },
        );
        own.append(&mut stated);
        for (subject, bounds) in &own {
            let is_nameable = |tokens: &dyn ToTokens| {
                !generics.is_erased_in(tokens)
                    && !lifetimes(tokens).iter().any(|name| free.contains(name))
            };
            let bounds =
                Bounds(bounds.0.iter().filter(|bound| is_nameable(bound)).list_of(Clone::clone));
            if is_nameable(&subject) && key_of(&subject) != super::THIS_MOCK {
                generics.key_predicates.extend(bounds.predicate(&subject));
            }
        }
        generics
    }

    fn name_impl_traits(&mut self, mut input: Type) -> Type {
        Rewrite(&mut |written: &Type| {
            let Type::ImplTrait(opaque) = written else { return None };
            let name = format_ident!("__Impl{}", self.erased.len());
            self.erased.push(name.to_string());
            let mut bounds = opaque.bounds.clone();
            let mut nested = |inner: &Type| Some(self.name_impl_traits(inner.clone()));
            bounds.change_each(|bound| Rewrite(&mut nested).visit_type_param_bound_mut(bound));
            self.add_bounds(&name, Bounds::of(&bounds));
            Some(ty(glue!(#name)))
        })
        .visit_type_mut(&mut input);
        input
    }

    fn add_bounds(&mut self, subject: &dyn ToTokens, bounds: Bounds) {
        self.bounds.push((key_of(subject), bounds));
    }

    pub fn bounds_of(&self, subject: &dyn ToTokens) -> Bounds {
        let key = key_of(subject);
        let mut all = Bounds::default();
        for (_, bounds) in self.bounds.iter().filter(|(known, _)| *known == key) {
            all.0.append(&mut bounds.0.clone());
        }
        all
    }

    pub fn is_erased_in(&self, tokens: &dyn ToTokens) -> bool {
        !self.erased.is_empty()
            && mentions(tokens, &|word| self.erased.iter().any(|name| name == word))
    }

    /// Whether `ty` is an erased parameter, or an associated type of one.
    pub fn is_erased(&self, ty: &Type) -> bool {
        match bare(ty) {
            Type::Path(path) => match &path.qself {
                Some(owner) => self.is_erased(&owner.ty),
                None => {
                    path.path.segments.first().is_some_and(|first| self.is_erased_in(&first.ident))
                }
            },
            _ => false,
        }
    }
}
