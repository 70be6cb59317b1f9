//! Converting between types that hold erased parameters, and the types that an answer sees.
//!
//! A value of an erased type that comes in, as an argument or from a closure, is put in a stash.
//! The answer gets a token for it, and a token that it gives back becomes the value again.

use proc_macro2::{Ident, TokenStream};
use quote::format_ident;
use syn::visit_mut::VisitMut;
use syn::{ParenthesizedGenericArguments, PathArguments, ReturnType, Type};

use super::generics::{CALLABLE, MethodGenerics, key_of};
use crate::imposter::rewrite::{Next, Rewrite, Rewriter};
use crate::imposter::types::{
    Bounds, bare, binding, name_of, path_of, replace_lifetimes, ty, type_arguments,
    with_type_arguments,
};
use crate::lists::{Listing, Values};
use crate::runtime::Runtime;
use crate::syntax::{local, mentions};

/// What an answer sees, and an expression of `__value` that converts in one direction.
pub struct Seen {
    pub ty: Type,
    pub conversion: TokenStream,
}

pub struct Converter<'a> {
    pub runtime: &'a Runtime,
    pub generics: &'a MethodGenerics,
    /// The keys of the types that have a stash.
    pub stashed: Vec<String>,
}

pub fn stash_name(key: &str) -> Ident {
    let mut name = format!("__stash_{key}").to_lowercase();
    name.retain(|letter| letter != '\'' && letter != '#');
    Ident::new(&name, proc_macro2::Span::mixed_site())
}

fn uses_stash(tokens: &TokenStream) -> bool {
    mentions(tokens, &|word| word.starts_with("__stash"))
}

/// In `Fn` sugar, `'_` means elision, so there a type that borrows is left to inference.
struct InferViewsInSignatures;

impl Rewriter for InferViewsInSignatures {
    fn signature(&mut self, signature: &mut ParenthesizedGenericArguments) -> Next {
        let infer = |part: &mut Type| {
            if mentions(part, &|word| word == "'__view") {
                *part = ty(glue!(_));
            }
        };
        signature.inputs.change_each(|input| infer(&mut input.ty));
        if let ReturnType::Type(_, output) = &mut signature.output {
            infer(output);
        }
        Next::Skip
    }
}

impl Converter<'_> {
    fn unchanged(real: &Type) -> Seen {
        Seen { ty: real.clone(), conversion: glue!(__value) }
    }

    /// The type is stated, since no coercion reaches into a `map`.
    fn coerced(seen: &TokenStream, value: &TokenStream) -> Seen {
        let mut target = ty(seen.clone());
        Rewrite(&mut InferViewsInSignatures).visit_type_mut(&mut target);
        let target = replace_lifetimes(&glue!(#target), &["'__view".to_owned()], "'_");
        Seen {
            ty: ty(seen.clone()),
            conversion: glue!(::core::convert::identity::<#target>(#value)),
        }
    }

    /// From a real value to what an answer is given. `None` if that cannot be done.
    pub fn inward(&mut self, real: &Type) -> Option<Seen> {
        let runtime = self.runtime;
        if !self.generics.is_erased_in(real) {
            return Some(Self::unchanged(real));
        }
        if !self.generics.is_erased(real) {
            return self.through_container(real, &mut Self::inward);
        }
        let bounds = self.generics.bounds_of(real);
        if let Some(seen) = self.callable(&bounds).or_else(|| self.future(real, &bounds)) {
            return Some(seen);
        }
        let key = key_of(real);
        let (stash, holder) =
            (stash_name(&key), if bounds.has("Send") { glue!(Carry) } else { glue!(Confined) });
        if !self.stashed.contains(&key) {
            self.stashed.push(key);
        }
        Some(Seen {
            ty: ty(glue!(#runtime::Opaque)),
            conversion: glue!(#stash.put(#runtime::#holder::new(__value))),
        })
    }

    /// From what an answer gives to a real value.
    pub fn outward(&mut self, real: &Type) -> Seen {
        let runtime = self.runtime;
        if !self.generics.is_erased_in(real) {
            return Self::unchanged(real);
        }
        let bounds = self.generics.bounds_of(real);
        let source = |name| {
            bounds
                .find(&[name])
                .and_then(|bound| type_arguments(&bound.path).first().copied().cloned())
                .filter(|source| !self.generics.is_erased_in(source))
        };
        let (seen, conversion) = if !self.generics.is_erased(real) {
            match self
                .through_container(real, &mut |converter, inner| Some(converter.outward(inner)))
            {
                Some(seen) => return seen,
                None => (glue!(#runtime::Unanswerable), glue!(#runtime::unanswerable(__value))),
            }
        } else if self.stashed.contains(&key_of(real)) {
            let stash = stash_name(&key_of(real));
            (glue!(#runtime::Opaque), glue!(#stash.take(__value).into_inner()))
        } else if let Some(source) = source("From") {
            (glue!(#source), glue!(::core::convert::From::from(__value)))
        } else if let Some(item) = source("FromIterator") {
            (
                glue!(#runtime::std::vec::Vec<#item>),
                glue!(::core::iter::FromIterator::from_iter(__value)),
            )
        } else if bounds.has("Default") {
            (glue!(#runtime::DefaultOnly), glue!(::core::default::Default::default()))
        } else {
            (glue!(#runtime::Unanswerable), glue!(#runtime::unanswerable(__value)))
        };
        Seen { ty: ty(seen), conversion }
    }

    /// Converts what an `Option`, `Result`, `Poll`, `Vec`, `Box` or tuple holds.
    pub fn through_container(
        &mut self,
        real: &Type,
        convert: &mut dyn FnMut(&mut Self, &Type) -> Option<Seen>,
    ) -> Option<Seen> {
        let runtime = self.runtime;
        let held: Vec<&Type> = match bare(real) {
            Type::Tuple(tuple) => tuple.elems.values().list(),
            other => type_arguments(path_of(other)?),
        };
        let name = name_of(real);
        let is_container = matches!(name.as_str(), "" | "Option" | "Poll" | "Vec" | "Box")
            || name.ends_with("Result") && held.len() <= 2;
        if !is_container {
            return None;
        }
        let (mut types, mut each) = (Vec::new(), Vec::new());
        for inner in held {
            let is_erased = self.generics.is_erased_in(inner);
            let seen = if is_erased { convert(self, inner)? } else { Self::unchanged(inner) };
            types.push(seen.ty);
            each.push(seen.conversion);
        }
        let conversion = match (name.as_str(), each.as_slice()) {
            ("", _) => {
                let names = (0..each.len()).list_of(|index| local("item", index));
                let conversion =
                    glue!({ let (#(#names,)*) = __value; (#({ let __value = #names; #each },)*) });
                return Some(Seen { ty: ty(glue!((#(#types,)*))), conversion });
            }
            ("Vec", [item]) => glue!(#runtime::converted_vec(__value, |__value| #item)),
            ("Box", [boxed]) => glue!(#runtime::Box::new({ let __value = *__value; #boxed })),
            (_, [ok, error]) => glue!(__value.map(|__value| #ok).map_err(|__value| #error)),
            (_, [inside]) => glue!(__value.map(|__value| #inside)),
            _ => return None,
        };
        Some(Seen { ty: with_type_arguments(real, &types), conversion })
    }

    /// `dyn Fn(..) -> ..` as an answer sees it, and a closure of that type that calls `__value`.
    pub fn signature(&mut self, bounds: &Bounds) -> Option<(TokenStream, TokenStream)> {
        let bound = bounds.find(&CALLABLE)?;
        let last = bound.path.segments.last()?;
        let PathArguments::Parenthesized(signature) = &last.arguments else { return None };
        let (binder, kind) = (&bound.lifetimes, format_ident!("{}", last.ident));
        let output = match &signature.output {
            ReturnType::Type(_, output) => self.inward(output)?,
            ReturnType::Default => Self::unchanged(&ty(glue!(()))),
        };
        let inputs: Vec<Seen> = signature.inputs.values().list_of(|input| self.outward(&input.ty));
        let names = (0..inputs.len()).list_of(|index| local("input", index));
        let (types, each) = (
            inputs.iter().list_of(|seen| &seen.ty),
            inputs.iter().list_of(|seen| &seen.conversion),
        );
        let Seen { ty: result, conversion } = output;
        let closure = glue!({
            let mut __function = __value;
            move |#(#names),*| { let __value = __function(#({ let __value = #names; #each }),*); #conversion }
        });
        Some((glue!(dyn #binder ::core::ops::#kind(#(#types),*) -> (#result)), closure))
    }

    fn callable(&mut self, bounds: &Bounds) -> Option<Seen> {
        let (runtime, (object, closure)) = (self.runtime, self.signature(bounds)?);
        let borrows = uses_stash(&closure) || mentions(&object, &|word| word == "'__view");
        let (auto, lifetime) = (
            bounds.auto_traits(),
            if bounds.is_static() && !borrows { glue!('static) } else { glue!('__view) },
        );
        Some(Self::coerced(
            &glue!(#runtime::Box<#object #auto + #lifetime>),
            &glue!(#runtime::Box::new(#closure)),
        ))
    }

    fn future(&mut self, real: &Type, bounds: &Bounds) -> Option<Seen> {
        let runtime = self.runtime;
        let stated = binding(&bounds.find(&["Future"])?.path, "Output").cloned();
        let Seen { ty: output, conversion } =
            self.inward(&stated.unwrap_or_else(|| ty(glue!(#real::Output))))?;
        let send = bounds.find(&["Send"]).map(|send| glue!(+ #send));
        let lifetime = if bounds.is_static() && !uses_stash(&conversion) {
            glue!('static)
        } else {
            glue!('__view)
        };
        Some(Self::coerced(
            &glue!(::core::pin::Pin<#runtime::Box<dyn ::core::future::Future<Output = #output> #send + #lifetime>>),
            &glue!(#runtime::Box::pin(async move { let __value = __value.await; #conversion })),
        ))
    }
}
