//! The arguments that `as_dyn` and `serde` show, also inside other types.

use quote::quote;
use syn::Type;

use super::conversions::{Converter, Seen};
use crate::imposter::model::{Conversion, VIEW_LIFETIME};
use crate::syntax::bounds::Bounds;
use crate::syntax::lifetimes::lifetime;
use crate::syntax::types::{bare, name_of, path_of, referent, ty, type_arguments};

impl Converter<'_> {
    /// The `dyn` type for the bound that `as_dyn` names.
    pub fn object(&self, bounds: &Bounds) -> Option<Type> {
        let bound = self.options.object_bound(bounds)?;
        let auto = bounds.auto_traits();
        (!self.generics.is_erased_in(bound)).then(|| ty(quote!(dyn #bound #(+ #auto)*)))
    }
}

/// What is made from a reference to `real`. It leaves the argument whole, for a body or a spy.
pub fn shown(converter: &mut Converter<'_>, real: &Type) -> Option<Seen> {
    let (target, references) = referent(real);
    let Seen { ty, conversion } = match bare(target) {
        _ if converter.generics.is_erased(target) => by_bound(converter, target)?,
        _ if !converter.generics.is_erased_in(target) => return None,
        Type::Slice(slice) => items(converter, &slice.elem)?,
        other => in_container(converter, other)?,
    };
    Some(Seen { ty, conversion: Conversion::OfReborrowed(references + 1, Box::new(conversion)) })
}

fn by_bound(converter: &mut Converter<'_>, real: &Type) -> Option<Seen> {
    let bounds = converter.generics.bounds_of(real);
    if let Some(object) = converter.object(&bounds) {
        let lasts = lifetime(VIEW_LIFETIME);
        return Some(Seen::coerced(ty(quote!(&#lasts (#object))), Conversion::Unchanged));
    }
    let serializes = converter.options.serializes(&bounds);
    serializes.then(|| Seen { ty: converter.json(), conversion: Conversion::ToJson })
}

fn items(converter: &mut Converter<'_>, item: &Type) -> Option<Seen> {
    let Seen { ty, conversion } = shown(converter, item)?;
    Some(Seen { ty: converter.vec_of(&ty), conversion: Conversion::OfSlice(Box::new(conversion)) })
}

fn in_container(converter: &mut Converter<'_>, real: &Type) -> Option<Seen> {
    let of_as_ref = |ty, inner| Seen { ty, conversion: Conversion::OfAsRef(Box::new(inner)) };
    match (name_of(real).as_str(), type_arguments(path_of(real)?).as_slice()) {
        ("Vec", [item]) => items(converter, item),
        ("Box" | "Rc" | "Arc", [inside]) => {
            let Seen { ty, conversion } = shown(converter, inside)?;
            Some(Seen { ty, conversion: Conversion::OfReborrowed(2, Box::new(conversion)) })
        }
        ("Option", [inside]) => {
            let Seen { ty: inside, conversion } = shown(converter, inside)?;
            let option = ty(quote!(::core::option::Option<#inside>));
            Some(of_as_ref(option, Conversion::OfSuccess(Box::new(conversion))))
        }
        ("Result", [ok, error]) => {
            let (ok, error) = (shown_or_lent(converter, ok)?, shown_or_lent(converter, error)?);
            let (ok_type, error_type) = (&ok.ty, &error.ty);
            let result = ty(quote!(::core::result::Result<#ok_type, #error_type>));
            let (ok, error) = (Box::new(ok.conversion), Box::new(error.conversion));
            Some(of_as_ref(result, Conversion::OfResult { ok, error }))
        }
        _ => None,
    }
}

fn shown_or_lent(converter: &mut Converter<'_>, real: &Type) -> Option<Seen> {
    if converter.generics.is_erased_in(real) {
        return shown(converter, real);
    }
    let lasts = lifetime(VIEW_LIFETIME);
    Some(Seen::unchanged(&ty(quote!(&#lasts #real))))
}
