//! Sorting a method's generic parameters into those that key its lines and those that are erased.

use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::VisitMut;
use syn::{GenericParam, Signature, Type, TypeParam, WherePredicate, parse_quote};

use crate::imposter::model::{Options, THIS_MOCK};
use crate::syntax::bounds::{Bounds, CALLABLE};
use crate::syntax::lifetimes::lifetimes;
use crate::syntax::signatures::{input_types, type_predicates};
use crate::syntax::tokens::{mentions, words};
use crate::syntax::types::{ReplaceTypes, bare, named_type, replace_types};

#[derive(Default)]
pub struct MethodGenerics {
    /// The parameters' types, with a name in place of each `impl Trait`.
    pub inputs: Vec<Type>,
    pub keys: Vec<GenericParam>,
    pub key_predicates: Vec<WherePredicate>,
    erased: Vec<String>,
    /// By the text of the bounded type, which may be a projection such as `I::Item`.
    bounds: Vec<(String, Bounds)>,
}

pub fn key_of(ty: impl ToTokens) -> String {
    words(ty).join("_")
}

impl MethodGenerics {
    /// `free` are the lifetimes that a recorder has no name for.
    pub fn of(signature: &Signature, free: &[String], options: &Options) -> Self {
        let mut generics = MethodGenerics::default();
        generics.inputs = input_types(signature).map(|ty| generics.name_impl_traits(ty)).collect();

        let declared = (signature.generics.type_params())
            .map(|param| (None, named_type(&param.ident), Bounds::of(&param.bounds)));
        let stated = type_predicates(&signature.generics)
            .map(|on| (on.lifetimes.as_ref(), on.bounded_ty.clone(), Bounds::of(&on.bounds)));
        let all: Vec<_> = declared.chain(stated).collect();
        generics.bounds.extend(all.iter().map(|(_, ty, bounds)| (key_of(ty), bounds.clone())));

        for param in &signature.generics.params {
            match param {
                GenericParam::Lifetime(_) => {}
                GenericParam::Const(_) => generics.keys.push(param.clone()),
                GenericParam::Type(param) => generics.sort(param, options),
            }
        }
        for (binder, subject, bounds) in &all {
            generics.require(&quote!(#binder #subject), bounds, free);
        }
        generics
    }

    fn name_impl_traits(&mut self, input: &Type) -> Type {
        replace_types(input, |written| {
            let Type::ImplTrait(opaque) = written else { return None };
            let name = format_ident!("__Impl{}", self.erased.len());
            self.erased.push(name.to_string());
            let mut opaque = opaque.clone();
            ReplaceTypes(&mut |inner| Some(self.name_impl_traits(inner)))
                .visit_type_impl_trait_mut(&mut opaque);
            self.bounds.push((name.to_string(), Bounds::of(&opaque.bounds)));
            Some(named_type(&name))
        })
    }

    /// A `'static` type keys lines, unless it is to be called or awaited, or an option shows it.
    fn sort(&mut self, TypeParam { ident: name, .. }: &TypeParam, options: &Options) {
        let bounds = self.bounds_of(name);
        let is_handed_over = bounds.find(&CALLABLE).is_some()
            || bounds.has("Future")
            || options.object_bound(&bounds).is_some()
            || options.serializes(&bounds)
            || options.deserializes(&bounds);
        if (bounds.is_static() || bounds.has("Any")) && !is_handed_over {
            let relaxation = bounds.relaxation().into_iter();
            self.keys.push(GenericParam::Type(name.clone().into()));
            self.key_predicates.push(parse_quote!(#name: 'static #(+ #relaxation)*));
        } else {
            self.erased.push(name.to_string());
        }
    }

    /// Has the recorder require those of the bounds that it can name.
    fn require(&mut self, subject: &dyn ToTokens, bounds: &Bounds, free: &[String]) {
        let is_nameable = |tokens: &dyn ToTokens| {
            !self.is_erased_in(tokens) && !lifetimes(tokens).iter().any(|name| free.contains(name))
        };
        if is_nameable(subject) && key_of(subject) != THIS_MOCK {
            let nameable = Bounds::of(bounds.0.iter().filter(|bound| is_nameable(bound)));
            self.key_predicates.extend(nameable.predicate(subject));
        }
    }

    pub fn bounds_of(&self, subject: impl ToTokens) -> Bounds {
        let key = key_of(subject);
        let own = self.bounds.iter().filter(|(known, _)| *known == key);
        Bounds::of(own.flat_map(|(_, bounds)| &bounds.0))
    }

    pub fn is_erased_in(&self, tokens: impl ToTokens) -> bool {
        !self.erased.is_empty()
            && mentions(tokens, |word| self.erased.iter().any(|name| name == word))
    }

    /// Whether `ty` is an erased parameter, or an associated type of one.
    pub fn is_erased(&self, ty: &Type) -> bool {
        let Type::Path(path) = bare(ty) else { return false };
        match &path.qself {
            Some(owner) => self.is_erased(&owner.ty),
            None => path.path.segments.first().is_some_and(|first| self.is_erased_in(&first.ident)),
        }
    }
}
