//! How a line sees an argument whose type the caller chooses.

use proc_macro2::TokenStream;
use syn::{TraitBound, Type};

use super::conversions::{Converter, Seen};
use super::generics::CALLABLE;
use crate::imposter::model::View;
use crate::imposter::types::{
    Bounds, bare, binding, is_mutable_reference, name_of, referent, ty, type_arguments,
};
use crate::syntax::{last_name, words};

/// Traits that are known to be dyn-compatible: those that `&T` serves, and those that need `&mut T`.
const SHARED_OBJECTS: [&str; 2] = ["Error", "Debug"];
const MUTABLE_OBJECTS: [&str; 8] = [
    "Write",
    "BufRead",
    "Read",
    "Seek",
    "Hasher",
    "DoubleEndedIterator",
    "ExactSizeIterator",
    "Iterator",
];
const STD_MODULES: [&str; 8] = ["std", "core", "alloc", "io", "fmt", "error", "hash", "iter"];

/// The answer's type, the check's type, and the way from the argument to them.
type Found = (TokenStream, TokenStream, View);

impl Converter<'_> {
    /// `flows_on` says that the type also appears in the result or in a closure's parameters.
    pub fn view(&mut self, real: &Type, flows_on: bool) -> (Type, Type, View) {
        let (target, depth) = referent(real);
        if !self.generics.is_erased_in(real) {
            return (real.clone(), target.clone(), View::Plain(depth));
        }
        let bounds = if self.generics.is_erased(target) {
            self.generics.bounds_of(target)
        } else {
            Bounds::default()
        };
        let is_handed_over =
            bounds.find(&CALLABLE).is_some() || bounds.has("Future") || flows_on && depth == 0;
        let found = if is_handed_over { None } else { self.through_bound(real, &bounds) };
        let (seen, checked, view) =
            found.or_else(|| self.handed_over(real, &bounds)).unwrap_or_else(|| {
                let opaque = self.runtime;
                let view = View::Deferred {
                    check: glue!(&#opaque::Opaque::UNSEEN),
                    answer: glue!(#opaque::Opaque::UNSEEN),
                };
                (glue!(#opaque::Opaque), glue!(#opaque::Opaque), view)
            });
        (ty(seen), ty(checked), view)
    }

    fn through_bound(&mut self, real: &Type, bounds: &Bounds) -> Option<Found> {
        let (runtime, (target, depth)) = (self.runtime, referent(real));
        let stars = vec![glue!(*); depth + 1];
        if let Some((bound, seen)) = self.converts_to(bounds, &["AsRef", "Borrow"]) {
            let (path, method) = (
                &bound.path,
                if last_name(&bound.path) == "AsRef" { glue!(as_ref) } else { glue!(borrow) },
            );
            let check = glue!(<_ as #path>::#method(&#(#stars)* __value));
            return Some((
                glue!(&#seen),
                glue!(#seen),
                View::Borrowed { answer: check.clone(), check, is_mutable: false },
            ));
        }
        let owned = match bare(target) {
            Type::Slice(slice) if depth > 0 => {
                self.copied(&slice.elem).map(|Seen { ty: item, conversion }| {
                    let vec = glue!(#runtime::converted_vec(__value.iter(), |__value| #conversion));
                    (ty(glue!(#runtime::std::vec::Vec<#item>)), View::Copied(vec))
                })
            }
            _ if depth == 0
                && (bounds.has("Into")
                    || bounds.has("IntoIterator")
                    || !self.generics.is_erased(real)) =>
            {
                self.owned(real).map(|seen| {
                    let can_replace = bounds.substantial().len() <= 1
                        && !(bounds.has("IntoIterator") && words(&seen.conversion).len() > 8);
                    (
                        seen.ty,
                        View::Consumed {
                            conversion: seen.conversion,
                            can_replace: can_replace && self.generics.is_erased(real),
                        },
                    )
                })
            }
            _ => None,
        };
        let text = || {
            bounds.find(&["Display", "ToString"]).map(|_| {
                (
                    ty(glue!(#runtime::String)),
                    View::Copied(
                        glue!(#runtime::std::string::ToString::to_string(&#(#stars)* __value)),
                    ),
                )
            })
        };
        if let Some((seen, view)) = owned.or_else(|| text().filter(|_| !bounds.has("Error"))) {
            // The check looks behind the references of a converted value too.
            let checked = referent(&seen).0.clone();
            return Some((glue!(#seen), glue!(#checked), view));
        }
        self.as_object(real, bounds)
    }

    fn as_object(&self, real: &Type, bounds: &Bounds) -> Option<Found> {
        let is_known = |bound: &&TraitBound| {
            let mut modules = bound.path.segments.iter().rev().skip(1);
            let lacks_item = last_name(&bound.path).ends_with("Iterator")
                && binding(&bound.path, "Item").is_none();
            modules.all(|module| STD_MODULES.iter().any(|known| module.ident == known))
                && !lacks_item
                && !self.generics.is_erased_in(*bound)
        };
        let may_mutate =
            referent(real).1 == 0 || is_mutable_reference(real) && referent(real).1 == 1;
        let (stars, auto) = (vec![glue!(*); referent(real).1 + 1], |name| {
            bounds.find(&[name]).map(|auto| glue!(+ #auto))
        });
        if let Some(bound) = bounds.find(&MUTABLE_OBJECTS).filter(is_known).filter(|_| may_mutate) {
            let (send, view) = (
                auto("Send"),
                View::Borrowed { check: glue!(__value), answer: glue!(__value), is_mutable: true },
            );
            return Some((glue!(&mut (dyn #bound #send)), glue!(dyn #bound), view));
        }
        if let Some((bound, seen)) =
            self.converts_to(bounds, &["AsMut", "BorrowMut"]).filter(|_| may_mutate)
        {
            let (path, method) = (
                &bound.path,
                if last_name(&bound.path) == "AsMut" { glue!(as_mut) } else { glue!(borrow_mut) },
            );
            let (runtime, answer) =
                (self.runtime, glue!(<_ as #path>::#method(&mut #(#stars)* __value)));
            let view = View::Borrowed {
                check: glue!(&#runtime::Opaque::UNSEEN),
                answer,
                is_mutable: true,
            };
            return Some((glue!(&mut #seen), glue!(#runtime::Opaque), view));
        }
        let bound = bounds
            .find(&SHARED_OBJECTS)
            .filter(is_known)
            .filter(|bound| last_name(&bound.path) == "Debug" || !is_mutable_reference(real))?;
        let (sync, view) = (
            auto("Sync"),
            View::Borrowed { check: glue!(__value), answer: glue!(__value), is_mutable: false },
        );
        Some((glue!(&(dyn #bound #sync)), glue!(dyn #bound), view))
    }

    fn handed_over(&mut self, real: &Type, bounds: &Bounds) -> Option<Found> {
        let runtime = self.runtime;
        let is_callable_as_is = |bound: &&TraitBound| {
            !self.generics.is_erased_in(*bound) && !is_mutable_reference(real)
        };
        let (checked, check) =
            match (bounds.find(&["Fn"]).filter(is_callable_as_is), bounds.find(&["Debug"])) {
                (Some(bound), _) | (_, Some(bound)) => (glue!(dyn #bound), glue!(__value)),
                _ => (glue!(#runtime::Opaque), glue!(&#runtime::Opaque::UNSEEN)),
            };
        if referent(real).1 == 0 {
            let Seen { ty: seen, conversion } = self.inward(real)?;
            return Some((glue!(#seen), checked, View::Deferred { check, answer: conversion }));
        }
        // A reference to a closure is itself one, so it is boxed like any other.
        let may_call = bounds.has("Fn") || bounds.has("FnMut") && is_mutable_reference(real);
        let (object, closure) = may_call.then(|| self.signature(bounds))??;
        Some((
            glue!(#runtime::Box<#object + '__view>),
            checked,
            View::Deferred { check, answer: glue!(#runtime::Box::new(#closure)) },
        ))
    }

    /// The first of `names` among the bounds, and its type argument, if a line can name that.
    fn converts_to<'b>(
        &self,
        bounds: &'b Bounds,
        names: &[&str],
    ) -> Option<(&'b TraitBound, &'b Type)> {
        let bound = bounds.find(names)?;
        Some((
            bound,
            type_arguments(&bound.path)
                .pop()
                .filter(|target| !self.generics.is_erased_in(*target))?,
        ))
    }

    /// An owned value that shows an erased one, made from a reference to it.
    fn copied(&self, real: &Type) -> Option<Seen> {
        let (runtime, bounds) = (self.runtime, self.generics.bounds_of(real));
        let is_known = |target: &Type| {
            matches!(name_of(target).as_str(), "str" | "Path" | "OsStr") || words(target) == ["u8"]
        };
        if let Some((bound, target)) =
            self.converts_to(&bounds, &["AsRef"]).filter(|(_, target)| is_known(target))
        {
            let (path, to_owned) = (&bound.path, glue!(#runtime::std::borrow::ToOwned));
            return Some(Seen {
                ty: ty(glue!(<#target as #to_owned>::Owned)),
                conversion: glue!(#to_owned::to_owned(<_ as #path>::as_ref(__value))),
            });
        }
        bounds.find(&["Display", "ToString"])?;
        Some(Seen {
            ty: ty(glue!(#runtime::String)),
            conversion: glue!(#runtime::std::string::ToString::to_string(__value)),
        })
    }

    /// An owned value that shows one with erased parts, and uses it up.
    fn owned(&mut self, real: &Type) -> Option<Seen> {
        if !self.generics.is_erased_in(real) {
            return self.inward(real);
        }
        if !self.generics.is_erased(real) {
            return self.through_container(real, &mut Self::owned);
        }
        let (runtime, bounds) = (self.runtime, self.generics.bounds_of(real));
        if let Some((bound, target)) = self.converts_to(&bounds, &["Into"]) {
            let path = &bound.path;
            return Some(Seen {
                ty: target.clone(),
                conversion: glue!(<_ as #path>::into(__value)),
            });
        }
        if let Some(bound) = bounds.find(&["IntoIterator"]) {
            let item =
                binding(&bound.path, "Item").cloned().unwrap_or_else(|| ty(glue!(#real::Item)));
            let Seen { ty: item, conversion } = self.owned(&item)?;
            return Some(Seen {
                ty: ty(glue!(#runtime::std::vec::Vec<#item>)),
                conversion: glue!(#runtime::converted_vec(__value, |__value| #conversion)),
            });
        }
        self.copied(real).map(|Seen { ty, conversion }| Seen {
            ty,
            conversion: glue!({ let __value = &__value; #conversion }),
        })
    }
}
