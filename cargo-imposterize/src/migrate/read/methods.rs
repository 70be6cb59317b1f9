//! Reads the methods of one mock, and notes the changes that their declarations need.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{
    Attribute, ForeignItem, ImplItem, Item, Signature, TraitItem, TypeParam, TypeParamBound,
    WherePredicate,
};

use super::attributes;
use crate::migrate::model::Method;
use crate::source::{Edit, Source, last_name, place, words};

const AUTO_TRAITS: [&str; 6] = ["Send", "Sync", "Unpin", "Sized", "UnwindSafe", "RefUnwindSafe"];
/// mockall boxes a closure, and so does not ask its type to be `'static`.
const CLOSURES: [&str; 3] = ["Fn", "FnMut", "FnOnce"];

pub(super) struct Methods<'s> {
    source: &'s Source,
    /// An attribute such as `#[async_trait]` stands above `#[automock]`.
    pub are_rewritten_first: bool,
    pub by_name: BTreeMap<String, Method>,
    pub edits: Vec<Edit>,
    /// The traits through which `#[concretize]` shows an argument, as `as_dyn(..)` does for us.
    pub concretized: BTreeSet<String>,
    /// The traits that bound the type parameters of the other methods.
    pub other_bounds: BTreeSet<String>,
}

impl<'s> Methods<'s> {
    pub fn new(source: &'s Source) -> Self {
        Methods {
            source,
            are_rewritten_first: false,
            by_name: BTreeMap::new(),
            edits: Vec::new(),
            concretized: BTreeSet::new(),
            other_bounds: BTreeSet::new(),
        }
    }

    /// Adds the functions of a trait, an `impl` block, a module or an `extern` block.
    pub fn add_all_in(&mut self, item: &Item) {
        match item {
            Item::Trait(item) => item.items.iter().for_each(|member| {
                if let TraitItem::Fn(function) = member {
                    self.add(&function.attrs, &function.sig);
                }
            }),
            Item::Impl(item) => item.items.iter().for_each(|member| {
                if let ImplItem::Fn(function) = member {
                    self.add(&function.attrs, &function.sig);
                }
            }),
            Item::ForeignMod(item) => item.items.iter().for_each(|member| {
                if let ForeignItem::Fn(function) = member {
                    self.add(&function.attrs, &function.sig);
                }
            }),
            Item::Mod(module) => {
                for member in module.content.iter().flat_map(|(_, members)| members) {
                    match member {
                        Item::Fn(function) => self.add(&function.attrs, &function.sig),
                        Item::ForeignMod(_) => self.add_all_in(member),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
    }

    /// Adds the functions between one pair of braces of a `mock!`.
    pub fn add_declared(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let attributes = input.call(Attribute::parse_outer)?;
            input.parse::<syn::Visibility>()?;
            if input.fork().parse::<Signature>().is_err() {
                input.parse::<TraitItem>()?;
                continue;
            }
            let signature = input.parse()?;
            self.add(&attributes, &signature);
            // mockall takes no notice of a body, and `declare_mock!` refuses one.
            if let TokenTree::Group(body) = input.parse()? {
                let whole = place(&signature).end..body.span().byte_range().end;
                self.edits.push(Edit::replace(whole, ";"));
            }
        }
        Ok(())
    }

    fn add(&mut self, attributes: &[Attribute], signature: &Signature) {
        let concretize = attributes::find(attributes, "concretize");
        for param in signature.generics.type_params() {
            self.add_param(param, signature, concretize.is_some());
        }
        let method = Method {
            signature: signature.clone(),
            is_rewritten_first: self.are_rewritten_first && signature.asyncness.is_some(),
            is_concretized: concretize.is_some(),
        };
        self.by_name.insert(signature.ident.unraw().to_string(), method);
        let cut = concretize.map(|attribute| self.source.with_its_lines(attribute.extent));
        self.edits.extend(cut.map(|cut| Edit::replace(cut, "")));
    }

    fn add_param(&mut self, param: &TypeParam, signature: &Signature, is_concretized: bool) {
        let bounds = bounds_of(param, signature);
        let names = bounds.iter().filter_map(|bound| match bound {
            TypeParamBound::Trait(bound) => Some(last_name(&bound.path)),
            _ => None,
        });
        let traits: Vec<_> = names.filter(|name| !AUTO_TRAITS.contains(&name.as_str())).collect();
        if traits.iter().any(|name| CLOSURES.contains(&name.as_str())) {
            return;
        } else if is_concretized {
            return self.concretized.extend(traits);
        }
        // mockall has compiled the method, so its bounds imply `'static`. Our macro cannot see
        // that, and keeps the expectations of two types apart only if it is written.
        let is_static = |bound: &&TypeParamBound| match bound {
            TypeParamBound::Lifetime(lifetime) => lifetime.ident == "static",
            TypeParamBound::Trait(bound) => last_name(&bound.path) == "Any",
            _ => false,
        };
        if let Some(last) = bounds.last().filter(|_| !bounds.iter().any(is_static)) {
            self.edits.push(Edit::insert(place(last).end, " + 'static"));
        }
        self.other_bounds.extend(traits);
    }
}

/// The bounds beside a parameter, and those in the `where` clause.
fn bounds_of<'s>(param: &'s TypeParam, signature: &'s Signature) -> Vec<&'s TypeParamBound> {
    let predicates = signature.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    let stated = predicates.filter_map(|predicate| match predicate {
        WherePredicate::Type(on)
            if words(on.bounded_ty.to_token_stream()) == [param.ident.to_string()] =>
        {
            Some(&on.bounds)
        }
        _ => None,
    });
    param.bounds.iter().chain(stated.flatten()).collect()
}
