//! An extended trait, as seen from the trait that extends it.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::{Error, GenericArgument, GenericParam, Path, PathArguments, Result, TraitItem, Type};

use super::Description;
use crate::imposter::options::Extended;
use crate::imposter::types::{arguments, lifetime};
use crate::lists::Listing;
use crate::syntax::replace_words;

pub struct Part {
    /// As it stands in `extends`.
    pub written: Path,
    /// The trait to implement, with its arguments and no bindings.
    pub path: Path,
    pub mock: Path,
    pub description: Description,
    pub is_std: bool,
    /// What each of the trait's generic parameters stands for here, lifetimes included.
    given: Vec<(String, TokenStream)>,
}

/// `path` with `Name = Type` arguments added.
pub fn with_bindings(path: &Path, bindings: &[TokenStream]) -> TokenStream {
    let given = arguments(path).list();
    let bare = without_arguments(path);
    glue!(#bare<#(#given,)* #(#bindings),*>)
}

fn without_arguments(path: &Path) -> Path {
    let mut bare = path.clone();
    if let Some(last) = bare.segments.last_mut() {
        last.arguments = PathArguments::None;
    }
    bare
}

impl Part {
    pub fn new(written: &Path, mock: Path, description: Description) -> Result<Self> {
        let mut stated = arguments(written)
            .filter(|argument| {
                !matches!(argument, GenericArgument::AssocType(_) | GenericArgument::Constraint(_))
            })
            .peekable();
        let as_mock = |word: &str| (word == "Self").then(|| glue!(__ThisMock));
        let mut given = Vec::new();
        for param in &description.item.generics.params {
            let (name, default) = match param {
                GenericParam::Lifetime(param) => {
                    let stated = stated
                        .next_if(|next| matches!(next, GenericArgument::Lifetime(_)))
                        .map(ToTokens::to_token_stream);
                    given.push((
                        param.lifetime.to_string(),
                        stated.unwrap_or_else(|| lifetime("'static").into_token_stream()),
                    ));
                    continue;
                }
                GenericParam::Type(param) => (
                    &param.ident,
                    param.default.as_ref().map(|(_, default)| default.to_token_stream()),
                ),
                GenericParam::Const(param) => (
                    &param.ident,
                    param.default.as_ref().map(|(_, default)| default.to_token_stream()),
                ),
            };
            let missing = || {
                Error::new_spanned(written, format!("this trait needs an argument for `{name}`"))
            };
            given.push((
                name.to_string(),
                stated
                    .next()
                    .map(ToTokens::to_token_stream)
                    .or(default.map(|default| replace_words(&default, &as_mock)))
                    .ok_or_else(missing)?,
            ));
        }
        let mut part = Part {
            written: written.clone(),
            path: written.clone(),
            mock,
            description,
            is_std: false,
            given,
        };
        part.path = match &part.description.options.remote {
            Some(remote) => syn::parse2(part.in_context(remote, &TokenStream::new()))?,
            None => {
                let (bare, arguments) = (
                    without_arguments(written),
                    part.given.iter().list_of(|(_, argument)| argument),
                );
                syn::parse2(glue!(#bare<#(#arguments),*>))?
            }
        };
        Ok(part)
    }

    pub fn of_std(self, is_std: bool) -> Self {
        Part { is_std, ..self }
    }

    /// Tokens of the description in the extending trait's terms, with `mock` as the trait's mock.
    pub fn in_context(&self, tokens: &dyn ToTokens, mock: &TokenStream) -> TokenStream {
        replace_words(tokens, &|word| match word {
            "__Part" => Some(mock.clone()),
            _ => self
                .given
                .iter()
                .find(|(name, _)| name == word)
                .map(|(_, argument)| argument.clone()),
        })
    }

    /// The traits that this one extends. A bare name is looked for beside this trait.
    pub fn ancestors(&self) -> Vec<Extended> {
        let mock = self.mock_type(&|_| glue!(()), &[]);
        let beside = |path: &Path| {
            let mut path: Path =
                syn::parse2(self.in_context(path, &mock)).unwrap_or_else(|_| path.clone());
            if path.segments.len() == 1 && path.leading_colon.is_none() {
                let mut prefixed = self.written.clone();
                prefixed.segments.pop();
                prefixed.segments.push(path.segments[0].clone());
                path = prefixed;
            }
            path
        };
        let ancestors = self.description.options.extends.iter();
        ancestors.list_of(|ancestor| Extended {
            path: beside(&ancestor.path),
            mock: ancestor.mock.as_ref().map(beside),
        })
    }

    /// The trait's mock, given the value of each associated type and of each `impl Trait` result.
    pub fn mock_type(
        &self,
        value: &dyn Fn(&Ident) -> TokenStream,
        results: &[Type],
    ) -> TokenStream {
        let given = self
            .given
            .iter()
            .filter(|(name, _)| !name.starts_with('\''))
            .list_of(|(_, argument)| argument);
        let (mock, open) = (&self.mock, self.description.open.iter().list_of(value));
        glue!(#mock<#(#given,)* #(#open,)* #(#results),*>)
    }

    pub fn declared_types(&self) -> impl Iterator<Item = &syn::TraitItemType> {
        self.description.item.items.iter().filter_map(|item| {
            if let TraitItem::Type(declared) = item { Some(declared) } else { None }
        })
    }

    pub fn open_types(&self) -> impl Iterator<Item = &syn::TraitItemType> {
        self.declared_types().filter(|declared| self.description.open.contains(&declared.ident))
    }

    pub fn consts(&self) -> impl Iterator<Item = &syn::TraitItemConst> {
        self.description.item.items.iter().filter_map(|item| {
            if let TraitItem::Const(constant) = item { Some(constant) } else { None }
        })
    }

    pub fn methods(&self) -> impl Iterator<Item = &syn::TraitItemFn> {
        self.description
            .item
            .items
            .iter()
            .filter_map(|item| if let TraitItem::Fn(method) = item { Some(method) } else { None })
    }

    /// Whether this trait's mock has settled an associated type that it inherits.
    pub fn fixes(&self, name: &Ident) -> bool {
        self.description.options.types.iter().any(|fixed| fixed.name == *name)
    }

    pub fn fixed_type(&self, name: &Ident) -> Option<TokenStream> {
        let fixed = self.description.options.types.iter().find(|fixed| fixed.name == *name)?;
        Some(self.in_context(&fixed.value, &self.mock_type(&|_| glue!(()), &[])))
    }
}
