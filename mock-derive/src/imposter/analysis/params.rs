//! The mock's generic parameters, and what `Self` and its associated types stand for.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident};
use syn::visit_mut::VisitMut;
use syn::{Error, GenericParam, Generics, Result, Type, TypeParamBound};

use super::THIS_MOCK;
use crate::imposter::extends::Part;
use crate::imposter::model::{Associated, MockParam, Model, ResolvedPart};
use crate::imposter::options::{FixedType, Options};
use crate::imposter::parse::{Kind, Source};
use crate::imposter::rewrite::Rewrite;
use crate::imposter::types::{Bounds, arguments, lifetimes, name_of, ty};
use crate::lists::Listing;
use crate::syntax::{last_name, mentions, replace_words};

pub fn declare(options: &Options, source: Source, parts: Vec<Part>) -> Result<Model<'_>> {
    let mut model = Model {
        options,
        runtime: options.runtime.imported(),
        params: Vec::new(),
        lifetimes: source.generics.lifetimes().list_of(Clone::clone),
        predicates: Vec::new(),
        associated: Vec::new(),
        parts: Vec::new(),
        methods: Vec::new(),
        source,
    };
    let mut predicates = Vec::new();
    for param in &model.source.generics.params {
        match param.clone() {
            GenericParam::Lifetime(_) => {}
            GenericParam::Const(constant) => model
                .params
                .push(MockParam::new(constant.ident.clone(), GenericParam::Const(constant))),
            GenericParam::Type(mut param) => {
                let (name, bounds) =
                    (param.ident.clone(), Bounds::of(&std::mem::take(&mut param.bounds)));
                predicates.extend(bounds.predicate(&name));
                (param.colon_token, param.attrs) = (None, Vec::new());
                model.params.push(MockParam {
                    is_sized: bounds.is_sized(),
                    ..MockParam::new(name, GenericParam::Type(param))
                });
            }
        }
    }
    for predicate in crate::imposter::types::predicates(&model.source.generics) {
        let syn::WherePredicate::Type(on) = predicate else {
            predicates.push(predicate.to_token_stream());
            continue;
        };
        let (bounds, binder, subject) = (Bounds::of(&on.bounds), &on.lifetimes, &on.bounded_ty);
        predicates.extend(bounds.predicate(&glue!(#binder #subject)));
        model
            .params
            .iter_mut()
            .filter(|param| param.name == name_of(subject))
            .for_each(|param| param.is_sized &= bounds.is_sized());
    }
    for declared in model.source.types.clone() {
        let associated = model.associate(&declared, &parts)?;
        if !associated.is_fixed {
            predicates.extend(bounds_of_param(&declared, &associated.value)?);
        }
        model.associated.push(associated);
    }
    model.inherit(parts)?;
    model.check_options()?;

    for index in 0..model.associated.len() {
        model.associated[index].value = model.resolve_type(&model.associated[index].value);
    }
    for predicate in predicates {
        let mut predicate: syn::WherePredicate = syn::parse2(predicate)?;
        Rewrite(&mut |written: &Type| model.resolve(written))
            .visit_where_predicate_mut(&mut predicate);
        model.predicates.push(predicate.into_token_stream());
    }
    Ok(model)
}

/// A generic associated type that is left open is one type for all of its arguments.
fn bounds_of_param(declared: &syn::TraitItemType, param: &Type) -> Result<Option<TokenStream>> {
    let is_own = |word: &str| declared.generics.type_params().any(|own| own.ident == word);
    if mentions(&declared.bounds, &is_own) {
        let message = format!(
            "this type's bounds depend on its own parameters: fix it with `#[imposter(type {}<..> = ..)]`",
            declared.ident
        );
        return Err(Error::new_spanned(&declared.ident, message));
    }
    let own = declared.generics.lifetimes().list_of(|param| &param.lifetime);
    let binder = (!own.is_empty()).then(|| glue!(for<#(#own),*>));
    Ok(Bounds::of(&declared.bounds).predicate(&glue!(#binder #param)))
}

impl Bounds {
    fn is_sized(&self) -> bool {
        !self
            .0
            .iter()
            .any(|bound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some()))
    }

    /// Lifetime bounds are left out, since every parameter of a mock is `'static`.
    pub fn predicate(&self, subject: &dyn ToTokens) -> Option<TokenStream> {
        let traits = self.traits().list();
        (!traits.is_empty()).then(|| glue!(#subject: #(#traits)+*))
    }
}

impl MockParam {
    fn new(name: Ident, declaration: GenericParam) -> Self {
        MockParam { declaration, name, is_sized: true, associated: None, is_result: false }
    }

    fn of_type(name: Ident) -> Self {
        MockParam::new(name.clone(), GenericParam::Type(name.into()))
    }
}

impl Model<'_> {
    pub(super) fn add_result_param(&mut self) -> Type {
        let name = format_ident!("__Result{}", self.params.len());
        self.params.push(MockParam { is_result: true, ..MockParam::of_type(name.clone()) });
        ty(glue!(#name))
    }

    /// What the options, a supertrait's arguments or an extended mock say that `name` is.
    fn fixed(&self, name: &Ident, parts: &[Part]) -> Option<FixedType> {
        let mut paths = parts.iter().list_of(|part| &part.written);
        paths.append(&mut self.source.supertraits.traits().list_of(|bound| &bound.path));
        let bound =
            paths.iter().find_map(|path| crate::imposter::types::binding(path, &name.to_string()));
        let bound = bound.map(|value| FixedType {
            name: name.clone(),
            generics: Generics::default(),
            value: value.clone(),
        });
        self.source.fixed_types.iter().find(|fixed| fixed.name == *name).cloned().or(bound)
    }

    fn associate(&mut self, declared: &syn::TraitItemType, parts: &[Part]) -> Result<Associated> {
        let name = declared.ident.clone();
        if let Some(FixedType { generics, value, .. }) = self.fixed(&name, parts) {
            if generics.params.len() != declared.generics.params.len() {
                let declared = crate::source::source(&declared.generics);
                return Err(Error::new_spanned(
                    value,
                    format!(
                        "give `{name}` the parameters that the trait does: `type {name}{declared} = ..`"
                    ),
                ));
            }
            return Ok(Associated { name, generics, value, is_fixed: true });
        }
        // The suffix keeps a `type Next` or a `type Type` apart from generated names.
        let param = format_ident!("__{name}Type");
        let is_sized = Bounds::of(&declared.bounds).is_sized();
        self.params.push(MockParam {
            associated: Some(name.clone()),
            is_sized,
            ..MockParam::of_type(param.clone())
        });
        Ok(Associated {
            name,
            generics: declared.generics.clone(),
            value: ty(glue!(#param)),
            is_fixed: false,
        })
    }

    /// The bounds of an extended trait's types may name what is not in scope here. So they are not
    /// restated: the type is reached through that trait's own mock, which is required to be valid.
    fn inherit(&mut self, parts: Vec<Part>) -> Result<()> {
        let parts = parts.into_iter().try_list_of(|part| {
            let mut written = part.written;
            Rewrite(&mut |written: &Type| self.resolve(written)).visit_path_mut(&mut written);
            Part::new(&written, part.mock, part.description)
                .map(|resolved| resolved.of_std(part.is_std))
        });
        let parts = parts?;
        let mut given: Vec<Associated> = Vec::new();
        for part in &parts {
            for declared in part.open_types() {
                if parts.iter().all(|part| !part.fixes(&declared.ident))
                    && given.iter().all(|known| known.name != declared.ident)
                {
                    given.push(self.associate(declared, &parts)?);
                }
            }
        }
        let mut results = Vec::new();
        for part in &parts {
            results.push((0..part.description.result_params).list_of(|_| self.add_result_param()));
        }
        let value = |name: &Ident| match given.iter().find(|known| known.name == *name) {
            Some(known) => known.value.to_token_stream(),
            None => {
                parts.iter().find_map(|part| part.fixed_type(name)).unwrap_or_else(|| glue!(()))
            }
        };
        let mocks =
            parts.iter().zip(&results).list_of(|(part, results)| part.mock_type(&value, results));

        for (part, mock) in parts.iter().zip(&mocks) {
            for declared in part.declared_types() {
                let (name, path, generics) =
                    (&declared.ident, &part.path, declared.generics.clone());
                let (_, own, _) = generics.split_for_impl();
                let is_fixed = given.iter().all(|known| known.name != *name || known.is_fixed);
                let known =
                    given.iter().find(|known| known.name == *name && known.is_fixed).cloned();
                let value = ty(glue!(<#mock as #path>::#name #own));
                self.associated.push(known.unwrap_or(Associated {
                    name: name.clone(),
                    generics,
                    value,
                    is_fixed,
                }));
            }
        }
        for (part, mock) in parts.iter().zip(&mocks) {
            if !mentions(mock, &|word| {
                self.params.iter().any(|param| {
                    param.name == word && (param.associated.is_some() || param.is_result)
                })
            }) {
                continue;
            }
            let path = &part.path;
            self.predicates.push(glue!(#mock: #path));
            // That bound hides what the inherited types are, so it is said again.
            let inherited = parts.iter().filter(|other| !std::ptr::eq(*other, part));
            let mut inherited_types = Vec::new();
            for owner in inherited {
                inherited_types
                    .append(&mut owner.declared_types().list_of(|declared| (owner, declared)));
            }
            for &(owner, declared) in &inherited_types {
                if part.description.inherited.contains(&declared.ident)
                    && declared.generics.params.is_empty()
                {
                    let value = self
                        .associated
                        .iter()
                        .find(|known| known.name == declared.ident)
                        .map(|known| &known.value);
                    let (bound, name) = (&owner.path, &declared.ident);
                    let bound =
                        crate::imposter::extends::with_bindings(bound, &[glue!(#name = #value)]);
                    self.predicates.push(glue!(#mock: #bound));
                }
            }
        }
        self.parts =
            parts.into_iter().zip(mocks).list_of(|(part, mock)| ResolvedPart { part, mock });
        Ok(())
    }

    fn check_options(&self) -> Result<()> {
        let has_const = |name: &Ident| {
            let is_it = |constant: &syn::TraitItemConst| constant.ident == *name;
            self.source.consts.iter().any(is_it)
                || self.parts.iter().any(|part| part.part.consts().any(is_it))
        };
        let unknown = (self.options.types.iter().map(|fixed| &fixed.name))
            .find(|name| self.associated.iter().all(|known| known.name != **name))
            .or_else(|| {
                self.options.consts.iter().map(|(name, ..)| name).find(|name| !has_const(name))
            });
        if let Some(name) = unknown {
            return Err(Error::new_spanned(
                name,
                format!(
                    "neither `{}` nor a trait in `extends(..)` declares `{name}`",
                    self.source.name
                ),
            ));
        }
        if let Some(record) = self.options.record.as_ref().filter(|_| self.is_copy()) {
            return Err(Error::new_spanned(
                record,
                "a spy owns its real object, so it cannot be `Copy`: leave this option out",
            ));
        }
        let open_generic = self
            .associated
            .iter()
            .find(|known| !known.is_fixed && !known.generics.params.is_empty());
        if let (Some(Associated { name, .. }), Some(record)) = (open_generic, &self.options.record)
        {
            return Err(Error::new_spanned(
                record,
                format!("a spy needs to know `{name}`: fix it with `type {name}<..> = ..`"),
            ));
        }
        Ok(())
    }

    fn resolve_type(&self, written: &Type) -> Type {
        let mut resolved = written.clone();
        Rewrite(&mut |written: &Type| self.resolve(written)).visit_type_mut(&mut resolved);
        resolved
    }

    /// What `Self`, `Self::Item` or `<Self as Trait>::Item` is for the mock.
    pub fn resolve(&self, written: &Type) -> Option<Type> {
        let Type::Path(path) = written else { return None };
        let rest = match &path.qself {
            Some(owner) if name_of(&owner.ty) == "Self" => owner.position,
            None if path.path.segments.first()?.ident == "Self" => 1,
            _ => return None,
        };
        let this = format_ident!("{THIS_MOCK}");
        let mut segments = path.path.segments.iter().skip(rest);
        let Some(segment) = segments.next() else { return Some(ty(glue!(#this))) };
        let Some(known) = self.associated.iter().find(|known| known.name == segment.ident) else {
            // A supertrait that the user implements by hand.
            let owners = self.source.supertraits.substantial();
            let mut owners = owners.into_iter().filter(|owner| {
                !crate::imposter::extends::comes_free(&owner.path)
                    && self
                        .parts
                        .iter()
                        .all(|part| last_name(&part.part.written) != last_name(&owner.path))
            });
            return owners
                .next()
                .filter(|_| owners.next().is_none())
                .filter(|_| path.qself.is_none())
                .map(|owner| ty(glue!(<#this as #owner>::#segment)));
        };
        let names = known.generics.params.iter().list_of(|param| match param {
            GenericParam::Lifetime(param) => param.lifetime.to_string(),
            GenericParam::Type(param) => param.ident.to_string(),
            GenericParam::Const(param) => param.ident.to_string(),
        });
        let written = syn::Path::from(segment.clone());
        let given = arguments(&written).list();
        let value = replace_words(&known.value, &|word| {
            Some(given.get(names.iter().position(|name| name == word)?)?.to_token_stream())
        });
        let mut value = ty(glue!(#value #(:: #segments)*));
        if !mentions(&known.value, &|word| word == "Self") {
            Rewrite(&mut |written: &Type| self.resolve(written)).visit_type_mut(&mut value);
        }
        Some(value)
    }

    /// `MockFoo<..>`
    pub fn mock_type(&self) -> TokenStream {
        let names = self.params.iter().list_of(|param| &param.name);
        let mock = self.mock_struct();
        if self.params.is_empty() { glue!(#mock) } else { glue!(#mock<#(#names),*>) }
    }

    pub fn mock_struct(&self) -> Ident {
        match self.source.kind {
            Kind::Module { .. } => format_ident!("__Statics"),
            _ => self.source.mock.clone(),
        }
    }

    pub fn lifetime_names(&self) -> Vec<String> {
        self.lifetimes.iter().list_of(|param| param.lifetime.to_string())
    }
}

/// A default may stay only if all later parameters have one, and it does not mean the mock itself.
pub fn finish(model: &mut Model<'_>) {
    let mut may_default = true;
    for param in model.params.iter_mut().rev() {
        match &mut param.declaration {
            GenericParam::Type(param) => {
                may_default &= param.default.as_ref().is_some_and(|(_, default)| {
                    !mentions(default, &|word| word == "Self") && lifetimes(default).is_empty()
                });
                param.default = param.default.take().filter(|_| may_default);
            }
            GenericParam::Const(param) => {
                may_default &= param.default.is_some();
                param.default = param.default.take().filter(|_| may_default);
            }
            GenericParam::Lifetime(_) => {}
        }
    }
}
