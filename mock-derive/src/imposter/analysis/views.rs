//! How a line sees an argument whose type the caller chooses: through the best of its bounds.

use quote::quote;
use syn::{TraitBound, Type};

use super::closures::is_handed_over;
use super::conversions::{Converter, Seen};
use super::options::shown;
use crate::imposter::model::{Conversion, VIEW_LIFETIME, View};
use crate::syntax::bounds::Bounds;
use crate::syntax::lifetimes::lifetime;
use crate::syntax::tokens::last_name;
use crate::syntax::types::{
    bare, binding, is_mutable_reference, is_primitive, is_text_or_bytes, name_of, referent, ty,
};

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

pub struct Found {
    /// The type that an answer gets.
    pub seen: Type,
    /// The type that a check gets a reference to.
    pub checked: Type,
    pub view: View,
}

impl Found {
    /// For a value that is made ahead of the check, which looks behind its references too.
    fn made(seen: Type, view: View) -> Self {
        Found { checked: referent(&seen).0.clone(), seen, view }
    }
}

struct Argument<'t> {
    real: &'t Type,
    /// What lies behind its references.
    target: &'t Type,
    references: usize,
    /// Those of `target`, if that is a type of the caller's choice.
    bounds: Bounds,
}

type Recogniser = fn(&mut Converter<'_>, &Argument<'_>) -> Option<Found>;

/// The views that show a line something of the argument, best first.
const THROUGH_A_BOUND: [Recogniser; 10] = [
    object_by_option,
    shown_by_option,
    referenced,
    copied_slice,
    consumed,
    range,
    text,
    mutable_object,
    mutably_referenced,
    shared_object,
];

pub fn view(converter: &mut Converter<'_>, real: &Type) -> Found {
    let (generics, (target, references)) = (converter.generics, referent(real));
    if !generics.is_erased_in(real) {
        return Found {
            seen: real.clone(),
            checked: target.clone(),
            view: View::Plain { references },
        };
    }
    let bounds =
        if generics.is_erased(target) { generics.bounds_of(target) } else { Bounds::default() };
    let is_made_anew =
        converter.options.serializes(&bounds) && converter.options.deserializes(&bounds);
    let must_stay_itself =
        is_handed_over(&bounds) || converter.flows_on(real) && references == 0 && !is_made_anew;
    let recognisers = if must_stay_itself { &[][..] } else { &THROUGH_A_BOUND };
    let argument = &Argument { real, target, references, bounds };
    (recognisers.iter().find_map(|recognise| recognise(converter, argument)))
        .or_else(|| handed_over(converter, argument))
        .unwrap_or_else(|| {
            let view = View::HandedOver { conversion: Conversion::Unseen, is_checked: false };
            Found::made(converter.stand_in("Opaque"), view)
        })
}

impl Argument<'_> {
    fn may_be_changed(&self) -> bool {
        self.references == 0 || self.references == 1 && is_mutable_reference(self.real)
    }

    /// The first of `names` among its bounds, if that is std's and can be written after `dyn`.
    fn object(&self, converter: &Converter<'_>, names: &[&str]) -> Option<&TraitBound> {
        self.bounds.find(names).filter(|bound| {
            let mut modules = bound.path.segments.iter().rev().skip(1);
            let is_iterator = last_name(&bound.path).ends_with("Iterator");
            modules.all(|module| STD_MODULES.iter().any(|known| module.ident == known))
                && (!is_iterator || binding(&bound.path, "Item").is_some())
                && !converter.generics.is_erased_in(bound)
        })
    }
}

fn object_by_option(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let object = converter.object(&argument.bounds)?;
    let (is_mutable, references) = (argument.may_be_changed(), argument.references);
    let seen = if is_mutable { quote!(&mut (#object)) } else { quote!(&(#object)) };
    Some(Found { seen: ty(seen), checked: object, view: View::Object { is_mutable, references } })
}

fn shown_by_option(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let Seen { ty, conversion } = shown(converter, argument.real)?;
    Some(Found::made(ty, View::Copied(conversion)))
}

fn range(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let (_, end) = converter.converts(&argument.bounds, &["RangeBounds"])?;
    let (runtime, copy) = (converter.runtime, Box::new(Conversion::ToRange));
    (is_primitive(end) && name_of(end) != "str").then(|| {
        let view = View::Copied(Conversion::OfReborrowed(argument.references + 1, copy));
        Found::made(ty(quote!(#runtime::AnyRange<#end>)), view)
    })
}

fn referenced(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let (bound, target) = converter.converts(&argument.bounds, &["AsRef", "Borrow"])?;
    let view = View::Referenced { through: bound.path.clone(), references: argument.references };
    Some(Found { seen: ty(quote!(&#target)), checked: target.clone(), view })
}

fn copied_slice(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let (Type::Slice(slice), 1..) = (bare(argument.target), argument.references) else {
        return None;
    };
    let item = copied(converter, &slice.elem)?;
    let view = View::Copied(Conversion::OfSlice(Box::new(item.conversion)));
    Some(Found::made(converter.vec_of(&item.ty), view))
}

fn consumed(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let Argument { real, bounds, references, .. } = argument;
    let is_param = converter.generics.is_erased(real);
    if *references > 0 || is_param && !bounds.has("Into") && !bounds.has("IntoIterator") {
        return None;
    }
    let Seen { ty, conversion } = owned(converter, real)?;
    let keeps_its_bound = match &conversion {
        Conversion::OfItems(item) => matches!(**item, Conversion::Unchanged),
        _ => true,
    };
    let can_replace = is_param && bounds.substantial().len() <= 1 && keeps_its_bound;
    Some(Found::made(ty, View::Consumed { conversion, can_replace }))
}

fn text(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    argument.bounds.find(&["Display", "ToString"]).filter(|_| !argument.bounds.has("Error"))?;
    let view = View::Copied(Conversion::Text { references: argument.references });
    Some(Found::made(converter.stand_in("String"), view))
}

fn mutable_object(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let bound =
        argument.object(converter, &MUTABLE_OBJECTS).filter(|_| argument.may_be_changed())?;
    let send = argument.bounds.find(&["Send"]).into_iter();
    Some(Found {
        seen: ty(quote!(&mut (dyn #bound #(+ #send)*))),
        checked: ty(quote!(dyn #bound)),
        view: View::Object { is_mutable: true, references: 0 },
    })
}

fn mutably_referenced(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let (bound, target) = converter.converts(&argument.bounds, &["AsMut", "BorrowMut"])?;
    argument.may_be_changed().then(|| Found {
        seen: ty(quote!(&mut #target)),
        checked: converter.stand_in("Opaque"),
        view: View::MutablyReferenced {
            through: bound.path.clone(),
            references: argument.references,
        },
    })
}

fn shared_object(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let bound = (argument.object(converter, &SHARED_OBJECTS)).filter(|bound| {
        last_name(&bound.path) == "Debug" || !is_mutable_reference(argument.real)
    })?;
    let sync = argument.bounds.find(&["Sync"]).into_iter();
    Some(Found {
        seen: ty(quote!(&(dyn #bound #(+ #sync)*))),
        checked: ty(quote!(dyn #bound)),
        view: View::Object { is_mutable: false, references: 0 },
    })
}

fn handed_over(converter: &mut Converter<'_>, argument: &Argument<'_>) -> Option<Found> {
    let Argument { real, bounds, .. } = argument;
    let is_mutable = is_mutable_reference(real);
    let callable =
        bounds.find(&["Fn"]).filter(|bound| !is_mutable && !converter.generics.is_erased_in(bound));
    let by_option = converter.options.object_bound(bounds).filter(|_| argument.references == 0);
    let object = callable.or(by_option).or(bounds.find(&["Debug"]));
    let checked =
        object.map_or_else(|| converter.stand_in("Opaque"), |bound| ty(quote!(dyn #bound)));
    let Seen { ty: seen, conversion } = if argument.references == 0 {
        converter.inward(real)?
    } else if bounds.has("Fn") || bounds.has("FnMut") && is_mutable {
        // A reference to a closure is itself one, so it is boxed like any other.
        let Seen { ty: object, conversion } = converter.closure(bounds)?;
        let (runtime, lasts) = (converter.runtime, lifetime(VIEW_LIFETIME));
        Seen { ty: ty(quote!(#runtime::Box<#object + #lasts>)), conversion }
    } else if bounds.has("Unpin") && argument.may_be_changed() {
        converter.stream(bounds, false)?
    } else {
        return None;
    };
    Some(Found {
        seen,
        checked,
        view: View::HandedOver { conversion, is_checked: object.is_some() },
    })
}

/// An owned value that shows an erased one, made from a reference to it.
fn copied(converter: &Converter<'_>, real: &Type) -> Option<Seen> {
    let (runtime, bounds) = (converter.runtime, converter.generics.bounds_of(real));
    match converter.converts(&bounds, &["AsRef"]) {
        Some((bound, target)) if is_text_or_bytes(target) => Some(Seen {
            ty: ty(quote!(<#target as #runtime::ToOwned>::Owned)),
            conversion: Conversion::OwnedCopy(bound.path.clone()),
        }),
        _ => bounds.find(&["Display", "ToString"]).map(|_| Seen {
            ty: converter.stand_in("String"),
            conversion: Conversion::Text { references: 0 },
        }),
    }
}

/// An owned value that shows one with erased parts, and uses it up.
fn owned(converter: &mut Converter<'_>, real: &Type) -> Option<Seen> {
    if !converter.generics.is_erased_in(real) {
        return Some(Seen::unchanged(real));
    }
    if !converter.generics.is_erased(real) {
        return converter.through_container(real, owned);
    }
    let bounds = converter.generics.bounds_of(real);
    if let Some((bound, target)) = converter.converts(&bounds, &["Into"]) {
        return Some(Seen { ty: target.clone(), conversion: Conversion::Into(bound.path.clone()) });
    }
    if let Some(bound) = bounds.find(&["IntoIterator"]) {
        let item = binding(&bound.path, "Item").cloned().unwrap_or_else(|| ty(quote!(#real::Item)));
        let item = owned(converter, &item)?;
        let conversion = Conversion::OfItems(Box::new(item.conversion));
        return Some(Seen { ty: converter.vec_of(&item.ty), conversion });
    }
    let Seen { ty, conversion } = copied(converter, real)?;
    Some(Seen { ty, conversion: Conversion::OfReference(Box::new(conversion)) })
}
