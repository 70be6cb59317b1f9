//! The first walk over a file. It finds each `#[automock]` and `mock!`, the modules, and the names.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, Item, Signature, Visibility};

use super::attributes;
use super::methods::Methods;
use super::names::Names;
use crate::migrate::model::{Declaration, Mock, Module, Reason, Spot, Survey};
use crate::source::{Source, is_for_tests, last_name, place, words};

pub(super) fn add(file: usize, survey: &mut Survey, names: &mut Names) {
    let source = Rc::clone(&survey.files[file].source);
    let steps = survey.files[file].path.iter().rev().take(3);
    let is_for_tests = is_for_tests(&source.syntax.attrs)
        || (steps.take_while(|step| *step != "src"))
            .any(|step| ["tests", "tests.rs", "test.rs"].iter().any(|name| step == *name));
    let mut finder = Finder { file, source: &source, survey, names, module: 0, is_for_tests };
    finder.enter(None, &source.syntax.items);
    finder.visit_file(&source.syntax);
}

struct Finder<'f> {
    file: usize,
    source: &'f Source,
    survey: &'f mut Survey,
    names: &'f mut Names,
    module: usize,
    is_for_tests: bool,
}

/// Holds what both forms of declaration tell of a mock.
struct Declared<'s> {
    name: String,
    /// The name under which `#[double]` swaps it in.
    real_name: Option<String>,
    whole: Range<usize>,
    declaration: Declaration,
    methods: Methods<'s>,
    supertraits: Vec<String>,
    is_public: bool,
    objections: Vec<String>,
}

impl Finder<'_> {
    fn enter(&mut self, whole: Option<Range<usize>>, items: &[Item]) {
        let uses =
            items.iter().take_while(|item| matches!(item, Item::Use(_) | Item::ExternCrate(_)));
        let imports = uses.filter(|_| self.is_for_tests).map(place).collect();
        self.module = self.survey.modules.len();
        self.names
            .modules
            .insert((self.file, whole.as_ref().map(|whole| whole.start)), self.module);
        let place = whole.unwrap_or(0..self.source.text.len());
        self.survey.modules.push(Module { file: self.file, place, imports });
    }

    fn add_mock(&mut self, declared: Declared<'_>) {
        let Declared {
            name,
            real_name,
            whole,
            mut declaration,
            methods,
            supertraits,
            is_public,
            mut objections,
        } = declared;
        let (Declaration::Attribute { options, .. } | Declaration::Macro { options, .. }) =
            &mut declaration;
        if !methods.concretized.is_empty() {
            let traits = Vec::from_iter(methods.concretized.iter().map(String::as_str));
            options.push(format!("as_dyn({})", traits.join(", ")));
        }
        objections.extend(methods.concretized.intersection(&methods.other_bounds).map(|bound| {
            format!("`{bound}` bounds a method with `#[concretize]` and one without it")
        }));

        let mock = self.survey.mocks.len();
        let at = Spot { file: self.file, place: whole };
        let reasons = objections.into_iter().map(|text| (mock, Reason { at: at.clone(), text }));
        self.survey.objections.extend(reasons);
        for name in real_name.into_iter().chain([name.clone()]) {
            self.survey.mocks_by_name.entry(name).or_default().push(mock);
        }
        for method in methods.by_name.keys() {
            self.names.mocks_by_method.entry(method.clone()).or_default().push(mock);
        }
        self.survey.mocks.push(Mock {
            name,
            at,
            module: self.module,
            methods: methods.by_name,
            declaration,
            edits: methods.edits,
            supertraits,
            by_hand: BTreeSet::new(),
            is_exported: is_public && !self.is_for_tests,
        });
    }
}

fn automock<'s>(item: &Item, source: &'s Source) -> Option<Declared<'s>> {
    let is_pub = |visibility: &Visibility| matches!(visibility, Visibility::Public(_));
    let (attributes, mut real_name, is_public) = match item {
        Item::Trait(item) => (&item.attrs, item.ident.unraw().to_string(), is_pub(&item.vis)),
        Item::Mod(item) => (&item.attrs, item.ident.unraw().to_string(), is_pub(&item.vis)),
        Item::ForeignMod(item) => (&item.attrs, "Extern".to_owned(), false),
        Item::Impl(item) => match &*item.self_ty {
            syn::Type::Path(real) => (&item.attrs, last_name(&real.path), true),
            _ => return None,
        },
        _ => return None,
    };
    let found = attributes::find(attributes, "automock")?;
    let mut methods = Methods::new(source);
    methods.are_rewritten_first = attributes[..found.index].iter().any(attributes::rewrites_async);
    methods.add_all_in(item);

    let mut options = Vec::new();
    let mut objections = Vec::new();
    let given = found.meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
    for option in Vec::from_iter(given).split(is_semicolon).filter(|option| !option.is_empty()) {
        let text = source.of(&TokenStream::from_iter(option.iter().cloned())).to_owned();
        match option {
            [word, name, rest @ ..] if word.to_string() == "type" => {
                let generics = generics_of_type(item, &name.to_string(), source);
                let rest = source.of(&TokenStream::from_iter(rest.iter().cloned()));
                // mockall takes the parameters of a generic associated type from the trait.
                options.push(if rest.starts_with('=') {
                    format!("type {name}{generics} {rest}")
                } else {
                    text
                });
            }
            // Our attribute mocks both of the traits that `trait_variant` makes.
            [word, _, name] if word.to_string() == "target" => real_name = name.to_string(),
            _ => objections.push(format!("`#[imposter]` has no option like `{text}`")),
        }
    }
    options.extend(matches!(item, Item::Impl(_)).then(|| "double".to_owned()));
    Some(Declared {
        name: format!("{}{real_name}", if matches!(item, Item::Mod(_)) { "mock_" } else { "Mock" }),
        real_name: (!matches!(item, Item::Trait(_))).then_some(real_name),
        whole: place(item),
        declaration: Declaration::Attribute { place: place(&found.meta), options },
        methods,
        supertraits: supertraits_of(item),
        is_public: is_public && !found.is_for_tests && !is_for_tests(attributes),
        objections,
    })
}

/// The text of the parameters that a trait gives one of its associated types.
fn generics_of_type<'s>(item: &Item, name: &str, source: &'s Source) -> &'s str {
    let Item::Trait(item) = item else { return "" };
    let generics = item.items.iter().find_map(|member| match member {
        syn::TraitItem::Type(declared) if declared.ident == name => Some(&declared.generics),
        _ => None,
    });
    generics
        .filter(|generics| !generics.params.is_empty())
        .map_or("", |generics| source.of(generics))
}

fn supertraits_of(item: &Item) -> Vec<String> {
    let Item::Trait(item) = item else { return Vec::new() };
    let names = item.supertraits.iter().filter_map(|bound| match bound {
        syn::TypeParamBound::Trait(bound) => Some(last_name(&bound.path)),
        _ => None,
    });
    names.collect()
}

fn is_semicolon(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(mark) if mark.as_char() == ';')
}

fn mock_macro<'s>(call: &syn::Macro, source: &'s Source) -> Option<Declared<'s>> {
    let head = |input: ParseStream<'_>| {
        input.call(Attribute::parse_outer)?;
        let visibility: Visibility = input.parse()?;
        Ok((visibility, input.call(Ident::parse_any)?, input.parse::<TokenStream>()?))
    };
    let (visibility, name, rest) = head.parse2(call.tokens.clone()).ok()?;
    let mut methods = Methods::new(source);
    let mut objections = Vec::new();
    for token in rest {
        if let TokenTree::Group(group) = token
            && group.delimiter() == Delimiter::Brace
            && let Err(error) =
                (|input: ParseStream<'_>| methods.add_declared(input)).parse2(group.stream())
        {
            objections.push(format!("its `mock!` cannot be read: {error}"));
        }
    }
    let name = name.unraw().to_string();
    Some(Declared {
        name: format!("Mock{name}"),
        real_name: Some(name),
        whole: place(call),
        declaration: Declaration::Macro {
            path: place(&call.path),
            start: call.tokens.clone().into_iter().next()?.span().byte_range().start,
            options: Vec::new(),
        },
        methods,
        supertraits: Vec::new(),
        is_public: matches!(visibility, Visibility::Public(_)),
        objections,
    })
}

impl Visit<'_> for Finder<'_> {
    fn visit_item(&mut self, item: &Item) {
        let has_mockall = self.survey.files[self.file].has_mockall;
        if let Some(declared) = has_mockall.then(|| automock(item, self.source)).flatten() {
            self.add_mock(declared);
        }
        let outer = self.is_for_tests;
        if let Item::Macro(syn::ItemMacro { attrs, .. }) | Item::Mod(syn::ItemMod { attrs, .. }) =
            item
        {
            self.is_for_tests |= is_for_tests(attrs);
        }
        visit::visit_item(self, item);
        self.is_for_tests = outer;
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        let Some((_, items)) = &module.content else { return };
        let outer = self.module;
        self.enter(Some(place(module)), items);
        visit::visit_item_mod(self, module);
        self.module = outer;
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let is_mockalls =
            self.survey.files[self.file].has_mockall && last_name(&call.path) == "mock";
        if let Some(declared) = is_mockalls.then(|| mock_macro(call, self.source)).flatten() {
            self.add_mock(declared);
        } else if let Some(inside) = super::unreachable::code_in(call) {
            inside.iter().for_each(|statement| self.visit_stmt(statement));
        }
    }

    fn visit_field(&mut self, field: &syn::Field) {
        if let Some(name) = &field.ident {
            self.names.add_type_words(name.to_string(), words(field.ty.to_token_stream()));
        }
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        let result = words(function.sig.output.to_token_stream());
        if !result.is_empty() && result != ["bool"] {
            self.names
                .predicates
                .entry(function.sig.ident.to_string())
                .or_default()
                .insert(self.file);
        }
        visit::visit_item_fn(self, function);
    }

    fn visit_signature(&mut self, signature: &Signature) {
        let name = signature.ident.to_string();
        self.names.add_type_words(name.clone(), words(signature.output.to_token_stream()));
        self.names.functions.insert(name);
    }
}
