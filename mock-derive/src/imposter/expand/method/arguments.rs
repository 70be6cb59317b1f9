//! The code of each argument's view.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Path, Type};

use super::writer::{Host, MethodWriter};
use crate::imposter::expand::conversions::converted;
use crate::imposter::expand::self_types::field_of;
use crate::imposter::expand::signatures::{borrowing, reference_to, repeated};
use crate::imposter::model::{Param, SelfUse, View};
use crate::syntax::signatures::input_types;
use crate::syntax::tokens::{last_name, local};
use crate::syntax::types::referent;

pub struct ArgumentCode {
    /// A statement that comes ahead of the check.
    pub setup: Option<TokenStream>,
    /// The reference that a check gets.
    pub checked: TokenStream,
    /// The value that an answer gets.
    pub given: TokenStream,
}

/// The variable for a view that is made ahead of the check.
pub fn made_view(index: usize) -> Ident {
    local("converted", index)
}

impl MethodWriter<'_> {
    /// The statements that make the parameters fit for their views, ahead of any future.
    pub(super) fn prepare_arguments(&self) -> TokenStream {
        let runtime = self.runtime;
        let each = self.method.params.iter().enumerate().map(|(index, param)| {
            let name = &self.mocked.arguments[index];
            match param.view {
                _ if self.carries() => quote!(let mut #name = #runtime::Carry(#name).__carry();),
                View::Object { is_mutable: true, .. } | View::MutablyReferenced { .. } => {
                    quote!(let mut #name = #name;)
                }
                _ => TokenStream::new(),
            }
        });
        each.collect()
    }

    pub(super) fn arguments(&self) -> Vec<ArgumentCode> {
        let each = self.method.params.iter().zip(input_types(&self.method.written)).enumerate();
        each.map(|(index, (param, written))| self.argument(index, param, written)).collect()
    }

    fn argument(&self, index: usize, param: &Param, written: &Type) -> ArgumentCode {
        let (runtime, place, value) = (self.runtime, self.place(index), self.value(index));
        let (shared, unseen) = (quote!(&#place), quote!(&#runtime::Opaque::UNSEEN));
        let direct = |checked, given| ArgumentCode { setup: None, checked, given };
        let coerced = |reference: &TokenStream| {
            let checked = reference_to(&self.mocked.inferred(&param.checked));
            quote!(::core::convert::identity::<#checked>(#reference))
        };
        let made = |view: TokenStream| {
            let (name, stars) = (made_view(index), repeated(quote!(*), referent(&param.seen).1));
            let setup = Some(quote!(let #name = #view;));
            ArgumentCode { setup, checked: quote!(&#stars #name), given: quote!(#name) }
        };
        match &param.view {
            View::Plain { .. }
                if self.host == Host::Spy && SelfUse::of(written) != SelfUse::None =>
            {
                direct(
                    quote!(&#place.impostor_mock),
                    field_of(value, quote!(impostor_mock), SelfUse::of(written)),
                )
            }
            View::Plain { references } => {
                let stars = repeated(quote!(*), *references);
                direct(quote!(&#stars #place), value)
            }
            View::Referenced { through, references } => {
                let reference = referenced(through, *references, false, &place);
                direct(coerced(&reference), reference)
            }
            View::MutablyReferenced { through, references } => {
                direct(unseen, referenced(through, *references, true, &place))
            }
            View::Object { is_mutable, references } => {
                let (borrow, stars) = (borrowing(*is_mutable), repeated(quote!(*), *references));
                direct(coerced(&quote!(&#stars #place)), quote!(#borrow #stars #place))
            }
            View::Copied(conversion) => made(converted(shared, conversion, runtime)),
            View::Consumed { conversion, .. } => made(converted(value, conversion, runtime)),
            View::HandedOver { conversion, is_checked } => {
                let checked = if *is_checked { coerced(&shared) } else { unseen };
                direct(checked, converted(value, conversion, runtime))
            }
        }
    }
}

/// A call of the one method of `AsRef`, `AsMut`, `Borrow` or `BorrowMut`.
fn referenced(
    through: &Path,
    references: usize,
    is_mutable: bool,
    place: &TokenStream,
) -> TokenStream {
    let method = match (last_name(through).starts_with("As"), is_mutable) {
        (true, false) => quote!(as_ref),
        (true, true) => quote!(as_mut),
        (false, false) => quote!(borrow),
        (false, true) => quote!(borrow_mut),
    };
    let (borrow, stars) = (borrowing(is_mutable), repeated(quote!(*), references));
    quote!(<_ as #through>::#method(#borrow #stars #place))
}
