//! The bounds on a type.

use quote::{ToTokens, quote};
use syn::{Lifetime, Path, TraitBound, TypeParamBound, WherePredicate};

use super::lifetimes::{lifetime, lifetimes};
use super::tokens::last_name;
use super::types::{arguments, without_arguments};

pub const CALLABLE: [&str; 3] = ["Fn", "FnMut", "FnOnce"];
const MARKERS: [&str; 6] = ["Send", "Sync", "Sized", "Unpin", "UnwindSafe", "RefUnwindSafe"];

#[derive(Clone, Default)]
pub struct Bounds(pub Vec<TypeParamBound>);

impl Bounds {
    pub fn of<'b>(bounds: impl IntoIterator<Item = &'b TypeParamBound>) -> Self {
        Bounds(bounds.into_iter().cloned().collect())
    }

    /// All but `?Sized`.
    pub fn traits(&self) -> impl Iterator<Item = &TraitBound> {
        self.0.iter().filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) if bound.maybe.is_none() => Some(bound),
            _ => None,
        })
    }

    /// The traits that are more than markers.
    pub fn substantial(&self) -> Vec<&TraitBound> {
        self.traits().filter(|bound| !MARKERS.contains(&last_name(&bound.path).as_str())).collect()
    }

    /// The first of `names` that is among the bounds.
    pub fn find(&self, names: &[&str]) -> Option<&TraitBound> {
        names.iter().find_map(|name| self.traits().find(|bound| last_name(&bound.path) == *name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.find(&[name]).is_some()
    }

    /// `Send` and `Sync`, as far as they are promised.
    pub fn auto_traits(&self) -> Vec<&TraitBound> {
        ["Send", "Sync"].into_iter().filter_map(|name| self.find(&[name])).collect()
    }

    /// The `?Sized` among them.
    pub fn relaxation(&self) -> Option<&TypeParamBound> {
        (self.0.iter())
            .find(|bound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some()))
    }

    pub fn is_sized(&self) -> bool {
        self.relaxation().is_none()
    }

    fn stated_lifetimes(&self) -> impl Iterator<Item = &Lifetime> {
        self.0.iter().filter_map(|bound| match bound {
            TypeParamBound::Lifetime(stated) => Some(stated),
            _ => None,
        })
    }

    /// The stated lifetime, or the one that `use<..>` leaves.
    pub fn lifetime(&self) -> Option<Lifetime> {
        self.stated_lifetimes().next().cloned().or_else(|| {
            let is_use = |bound: &&_| matches!(bound, TypeParamBound::PreciseCapture(_));
            let captured = lifetimes(self.0.iter().find(is_use)?);
            Some(lifetime(captured.first().map_or("'static", String::as_str)))
        })
    }

    pub fn is_static(&self) -> bool {
        self.stated_lifetimes().any(|stated| stated.ident == "static")
    }

    /// `subject: Traits`. Lifetimes are left out, since every parameter of a mock is `'static`.
    pub fn predicate(&self, subject: impl ToTokens) -> Option<WherePredicate> {
        let traits: Vec<_> = self.traits().collect();
        (!traits.is_empty()).then(|| syn::parse2(quote!(#subject: #(#traits)+*)).ok())?
    }
}

/// `path` with `Name = Type` arguments added.
pub fn with_bindings(path: &Path, bindings: &[impl ToTokens]) -> impl ToTokens {
    let (bare, given) = (without_arguments(path), arguments(path));
    quote!(#bare<#(#given,)* #(#bindings),*>)
}
