//! Puts a struct together again that was taken apart only because of a name in it.
//!
//! `Name { text: message("a") }` is matched field by field, since `message` may be the matcher. If it
//! is the user's own function, the struct is a plain value, and a hand-written `PartialEq` must decide.
//! So the check first tries to build that value, which succeeds if each part has its field's type.

use proc_macro2::{Span, TokenStream};
use quote::quote;

use super::model::{Argument, Part, Parts, Whole};
use crate::dead_branch::on_field;
use crate::runtime::Runtime;
use crate::syntax::tokens::replace_words;

/// Writes whether `__whole` equals the plain value, as an `Option` that is `None` if there is no such
/// value. `values` has a reference to each part that is held.
pub fn is_equal(
    runtime: &Runtime,
    whole: &Parts,
    part: &Part,
    values: &[(Part, TokenStream)],
) -> Option<TokenStream> {
    if !whole.may_be_plain {
        return None;
    }
    let value = rebuilt(whole, part, values)?;
    Some(quote!(#runtime::Rebuilt::like(__whole, || __Some(#value)).__is_equal()))
}

/// A pattern without holes is also an expression, once each binding is replaced by its value.
fn rebuilt(whole: &Parts, part: &Part, values: &[(Part, TokenStream)]) -> Option<TokenStream> {
    if matches!(whole.kind, Whole::Slice) {
        return None;
    }
    let mut fields = Vec::new();
    for (index, (step, argument)) in whole.parts.iter().enumerate() {
        let part = part.inner(step);
        let field = match argument {
            Argument::Parts(inner) => rebuilt(inner, &part, values)?,
            _ => {
                let (_, held) = values.iter().find(|(held_for, _)| *held_for == part)?;
                on_field(quote!(given(#held).__copy()?), Span::call_site())
            }
        };
        fields.push((Parts::binding(index), field));
    }
    Some(replace_words(&whole.pattern, |word| {
        fields.iter().find(|(binding, _)| binding == word).map(|(_, field)| field.clone())
    }))
}
