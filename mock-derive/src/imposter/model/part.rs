//! An extended trait, as seen from the trait that extends it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{
    Error, GenericArgument, GenericParam, ItemTrait, Path, Result, TraitItem, TraitItemConst,
    TraitItemFn, TraitItemType, Type, parse_quote,
};

use super::{Options, this_mock};
use crate::syntax::tokens::{last_name, replace_word, replace_words};
use crate::syntax::types::{arguments, ty, without_arguments};

/// What a mocked trait tells the traits that extend it. In it, `__Part` stands for its own mock.
#[derive(Clone)]
pub struct Description {
    /// `remote`, `extends`, and the types that are fixed.
    pub options: Options,
    /// The associated types that are parameters of the mock, in order.
    pub open: Vec<Ident>,
    /// The associated types that come from the traits which this one extends.
    pub inherited: Vec<Ident>,
    pub result_params: usize,
    pub records: bool,
    pub item: ItemTrait,
}

pub struct Part {
    /// As it stands in `extends`.
    pub written: Path,
    /// The trait to implement, with its arguments and no bindings.
    pub path: Path,
    pub mock: Path,
    pub description: Description,
    pub is_std: bool,
    /// It stands in `extends`, and is no ancestor of one that does.
    pub is_listed: bool,
    /// What each of the trait's generic parameters stands for here, lifetimes included.
    pub given: Vec<(String, GenericArgument)>,
}

impl Part {
    pub fn new(written: &Path, mock: Path, description: Description) -> Result<Self> {
        let given = given_arguments(written, &description.item.generics)?;
        let (written, path) = (written.clone(), without_arguments(written));
        let mut part =
            Part { written, path, mock, description, is_std: false, is_listed: false, given };
        let (bare, given) = (&part.path, part.given.iter().map(|(_, argument)| argument));
        part.path = syn::parse2(match &part.description.options.remote {
            Some(remote) => part.in_context(remote, &part.any_mock()),
            None => quote!(#bare<#(#given),*>),
        })?;
        Ok(part)
    }

    /// Whether `extends` calls it by the last name of `path`.
    pub fn is_written_as(&self, path: &Path) -> bool {
        last_name(&self.written) == last_name(path)
    }

    /// A piece of the description in the extending trait's terms, with `mock` as the trait's mock.
    pub fn in_context(&self, piece: impl ToTokens, mock: &Type) -> TokenStream {
        replace_words(piece, |word| match self.given.iter().find(|(name, _)| name == word) {
            Some((_, argument)) => Some(argument.to_token_stream()),
            None => (word == "__Part").then(|| mock.to_token_stream()),
        })
    }

    /// The trait's mock, given the value of each associated type and of each `impl Trait` result.
    pub fn mock_type(&self, value: impl Fn(&Ident) -> Type, results: &[Type]) -> Type {
        let given = self.given.iter().map(|(_, argument)| argument);
        let given = given.filter(|argument| !matches!(argument, GenericArgument::Lifetime(_)));
        let (mock, open) = (&self.mock, self.description.open.iter().map(value));
        ty(quote!(#mock<#(#given,)* #(#open,)* #(#results),*>))
    }

    /// For reaching types that do not depend on the mock's associated types.
    pub fn any_mock(&self) -> Type {
        self.mock_type(|_| parse_quote!(()), &[])
    }

    pub fn declared_types(&self) -> impl Iterator<Item = &TraitItemType> {
        self.description.item.items.iter().filter_map(|item| match item {
            TraitItem::Type(declared) => Some(declared),
            _ => None,
        })
    }

    pub fn open_types(&self) -> impl Iterator<Item = &TraitItemType> {
        self.declared_types().filter(|declared| self.description.open.contains(&declared.ident))
    }

    pub fn consts(&self) -> impl Iterator<Item = &TraitItemConst> {
        self.description.item.items.iter().filter_map(|item| match item {
            TraitItem::Const(constant) => Some(constant),
            _ => None,
        })
    }

    pub fn methods(&self) -> impl Iterator<Item = &TraitItemFn> {
        self.description.item.items.iter().filter_map(|item| match item {
            TraitItem::Fn(method) => Some(method),
            _ => None,
        })
    }

    /// Whether this trait's mock has settled an associated type that it inherits.
    pub fn fixes(&self, name: &Ident) -> bool {
        self.description.options.types.iter().any(|fixed| fixed.name == *name)
    }

    pub fn fixed_type(&self, name: &Ident) -> Option<Type> {
        let fixed = self.description.options.types.iter().find(|fixed| fixed.name == *name)?;
        Some(ty(self.in_context(&fixed.value, &self.any_mock())))
    }
}

/// Each parameter with the argument that `written` gives it, or else with its default.
fn given_arguments(
    written: &Path,
    generics: &syn::Generics,
) -> Result<Vec<(String, GenericArgument)>> {
    let is_binding = |argument: &&GenericArgument| {
        matches!(argument, GenericArgument::AssocType(_) | GenericArgument::Constraint(_))
    };
    let mut stated =
        arguments(written).filter(|argument| !is_binding(argument)).cloned().peekable();
    let given = generics.params.iter().map(|param| {
        let (name, default) = match param {
            GenericParam::Lifetime(param) => {
                let stated = stated.next_if(|next| matches!(next, GenericArgument::Lifetime(_)));
                return Ok((param.lifetime.to_string(), stated.unwrap_or(parse_quote!('static))));
            }
            GenericParam::Type(param) => {
                (&param.ident, param.default.as_ref().map(|(_, ty)| ty.to_token_stream()))
            }
            GenericParam::Const(param) => {
                (&param.ident, param.default.as_ref().map(|(_, value)| value.to_token_stream()))
            }
        };
        let argument = match (stated.next(), default) {
            (Some(argument), _) => argument,
            (None, Some(default)) => syn::parse2(replace_word(default, "Self", this_mock()))?,
            (None, None) => {
                let message = format!("this trait needs an argument for `{name}`");
                return Err(Error::new_spanned(written, message));
            }
        };
        Ok((name.to_string(), argument))
    });
    given.collect()
}
