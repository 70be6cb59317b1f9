//! `#[automock]` and `mock!`, and the modules and names that a file has.

use std::collections::BTreeMap;
use std::ops::Range;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::visit::{self, Visit};
use syn::{Attribute, ForeignItem, ImplItem, Item, Meta, Signature, Token, TraitItem};

use super::Names;
use crate::migrate::model::{File, Method, Mock, Module, Spot, Survey};
use crate::source::{Edit, Source, is_for_tests, last_name, place, words};

pub(super) fn add(file: usize, own: &File, survey: &mut Survey, names: &mut Names) {
    let source = &own.source;
    let steps = own.path.iter().rev().take(3).map(|step| step.to_string_lossy());
    let is_for_tests = is_for_tests(&source.syntax.attrs)
        || steps
            .take_while(|step| step != "src")
            .any(|step| ["tests", "tests.rs", "test.rs"].contains(&&*step));
    let mut finder = Finder {
        file,
        source,
        survey,
        names,
        module: 0,
        is_for_tests,
        has_mockall: own.has_mockall,
    };
    finder.enter(0..source.text.len(), &source.syntax.items);
    finder.visit_file(&source.syntax);
}

/// The attribute of this name, also under `cfg_attr`, with the whole attribute that holds it.
pub(super) fn attribute<'a>(
    attributes: &'a [Attribute],
    name: &str,
) -> Option<(&'a Attribute, Meta)> {
    attributes.iter().find_map(|attribute| {
        let mut each = vec![attribute.meta.clone()];
        if attribute.path().is_ident("cfg_attr") {
            let listed = syn::punctuated::Punctuated::<Meta, Token![,]>::parse_terminated;
            each = attribute.parse_args_with(listed).ok()?.into_iter().skip(1).collect();
        }
        Some((attribute, each.into_iter().find(|meta| last_name(meta.path()) == name)?))
    })
}

struct Finder<'f> {
    file: usize,
    source: &'f Source,
    survey: &'f mut Survey,
    names: &'f mut Names,
    module: usize,
    is_for_tests: bool,
    has_mockall: bool,
}

/// A mock's methods, and the edits that they need.
struct Members<'s> {
    source: &'s Source,
    methods: BTreeMap<String, Method>,
    edits: Vec<Edit>,
}

impl Members<'_> {
    fn add(&mut self, attributes: &[Attribute], signature: &Signature, is_provided: bool) {
        let concretize = attribute(attributes, "concretize").map(|(whole, _)| place(whole));
        let method = Method {
            signature: signature.clone(),
            is_provided,
            is_concretized: concretize.is_some(),
        };
        self.edits
            .extend(concretize.map(|whole| Edit::replace(self.source.with_its_lines(whole), "")));
        self.methods.insert(signature.ident.unraw().to_string(), method);
    }

    /// The inside of one pair of braces of a `mock!`.
    fn add_declared(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let attributes = input.call(Attribute::parse_outer)?;
            input.parse::<syn::Visibility>()?;
            if input.fork().parse::<Signature>().is_err() {
                input.parse::<TraitItem>()?;
                continue;
            }
            let signature = input.parse()?;
            self.add(&attributes, &signature, false);
            // mockall takes no notice of a body.
            if let TokenTree::Group(body) = input.parse()? {
                self.edits
                    .push(Edit::replace(place(&signature).end..body.span().byte_range().end, ";"));
            }
        }
        Ok(())
    }
}

impl<'f> Finder<'f> {
    fn enter(&mut self, whole: Range<usize>, items: &[Item]) {
        let uses =
            items.iter().take_while(|item| matches!(item, Item::Use(_) | Item::ExternCrate(_)));
        let imports = uses.filter(|_| self.is_for_tests).map(place).collect();
        self.module = self.survey.modules.len();
        self.survey.modules.push(Module { file: self.file, place: whole, imports });
    }

    fn members(&self) -> Members<'f> {
        Members { source: self.source, methods: BTreeMap::new(), edits: Vec::new() }
    }

    fn add_mock(
        &mut self,
        name: String,
        real_name: Option<String>,
        whole: Range<usize>,
        members: Members<'_>,
    ) -> usize {
        let (Members { methods, edits, .. }, at) =
            (members, Spot { file: self.file, place: whole });
        self.survey.mocks.push(Mock {
            name,
            trait_name: None,
            real_name,
            at,
            module: self.module,
            methods,
            edits,
        });
        self.survey.mocks.len() - 1
    }

    fn automock(&mut self, item: &Item) -> Option<()> {
        let mut members = self.members();
        let (attributes, real_name) = match item {
            Item::Trait(own) => {
                for function in own
                    .items
                    .iter()
                    .filter_map(|item| if let TraitItem::Fn(f) = item { Some(f) } else { None })
                {
                    members.add(&function.attrs, &function.sig, function.default.is_some());
                }
                (&own.attrs, own.ident.unraw().to_string())
            }
            Item::Impl(own) => {
                for function in own
                    .items
                    .iter()
                    .filter_map(|item| if let ImplItem::Fn(f) = item { Some(f) } else { None })
                {
                    members.add(&function.attrs, &function.sig, false);
                }
                let syn::Type::Path(ty) = &*own.self_ty else { return None };
                (&own.attrs, last_name(&ty.path))
            }
            Item::Mod(own) => {
                own.content
                    .iter()
                    .flat_map(|(_, items)| items)
                    .for_each(|item| add_function(item, &mut members));
                (&own.attrs, own.ident.unraw().to_string())
            }
            Item::ForeignMod(own) => (&own.attrs, "extern".to_owned()),
            _ => return None,
        };
        let (_, meta) = attribute(attributes, "automock")?;
        let given =
            meta.require_list().map(|list| self.source.of(&list.tokens)).unwrap_or_default();
        let mut options: Vec<_> = split_options(given);
        let foreign = options.iter().find(|option| !option.starts_with("type ")).cloned();
        options.extend(matches!(item, Item::Impl(_)).then(|| "double".to_owned()));
        let options =
            if options.is_empty() { String::new() } else { format!("({})", options.join(", ")) };
        members.edits.push(Edit::replace(place(&meta), format!("imposterize::imposter{options}")));
        let has_static_body = members
            .methods
            .values()
            .any(|own| own.is_provided && own.signature.receiver().is_none());
        let name =
            format!("{}{real_name}", if matches!(item, Item::Mod(_)) { "mock_" } else { "Mock" });
        let real_name = (!matches!(item, Item::Trait(_))).then_some(real_name);
        let mock = self.add_mock(name, real_name, place(item), members);
        if let Item::Trait(own) = item {
            let blanks = Vec::from_iter(own.generics.type_params().map(|_| "_")).join(", ");
            self.survey.mocks[mock].trait_name =
                Some(format!("{}<{blanks}>", own.ident).replace("<>", ""));
        }
        let objection = match foreign {
            Some(option) => format!("`#[imposter]` has no option like `{option}`"),
            None if has_static_body => {
                "it has a provided function without a receiver, which an impostor would run"
                    .to_owned()
            }
            None => return None,
        };
        self.survey.object(
            &[mock].into(),
            Spot { file: self.file, place: place(&meta) },
            objection,
        );
        None
    }

    fn declared(&mut self, call: &syn::Macro) -> Option<()> {
        let name = |input: ParseStream<'_>| {
            input.call(Attribute::parse_outer)?;
            input.parse::<syn::Visibility>()?;
            Ok((input.call(syn::Ident::parse_any)?, input.parse::<TokenStream>()?))
        };
        let ((name, rest), mut members) = (name.parse2(call.tokens.clone()).ok()?, self.members());
        let mut is_understood = true;
        for token in rest {
            if let TokenTree::Group(group) = token
                && group.delimiter() == Delimiter::Brace
            {
                is_understood &= (|input: ParseStream<'_>| members.add_declared(input))
                    .parse2(group.stream())
                    .is_ok();
            }
        }
        members.edits.push(Edit::replace(place(&call.path), "imposterize::declare_mock"));
        let name = name.unraw().to_string();
        let mock = self.add_mock(format!("Mock{name}"), Some(name), place(call), members);
        if !is_understood {
            self.survey.object(
                &[mock].into(),
                Spot { file: self.file, place: place(call) },
                "its `mock!` cannot be read",
            );
        }
        None
    }
}

/// `type A = u8; type B = [u8; 2];` has two.
fn split_options(given: &str) -> Vec<String> {
    let each = given.split_inclusive(';').fold(Vec::<String>::new(), |mut options, piece| {
        match options
            .last_mut()
            .filter(|last| last.matches('[').count() > last.matches(']').count())
        {
            Some(last) => *last += piece,
            None => options.push(piece.to_owned()),
        }
        options
    });
    each.iter()
        .map(|own| own.trim().trim_end_matches(';').to_owned())
        .filter(|own| !own.is_empty())
        .collect()
}

fn add_function(item: &Item, members: &mut Members<'_>) {
    match item {
        Item::Fn(function) => members.add(&function.attrs, &function.sig, false),
        Item::ForeignMod(block) => {
            for item in &block.items {
                if let ForeignItem::Fn(function) = item {
                    members.add(&function.attrs, &function.sig, false);
                }
            }
        }
        _ => {}
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item(&mut self, item: &Item) {
        if self.has_mockall {
            self.automock(item);
        }
        visit::visit_item(self, item);
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        let Some((_, items)) = &module.content else { return };
        let outer = (self.module, self.is_for_tests);
        self.is_for_tests |= is_for_tests(&module.attrs);
        self.enter(place(module), items);
        visit::visit_item_mod(self, module);
        (self.module, self.is_for_tests) = outer;
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if self.has_mockall && last_name(&call.path) == "mock" {
            self.declared(call);
        }
    }

    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        for (field, member) in item.fields.iter().zip(item.fields.members()) {
            let entry = self.names.fields.entry(member.to_token_stream().to_string()).or_default();
            entry.push((item.ident.to_string(), words(field.ty.to_token_stream())));
        }
    }

    fn visit_signature(&mut self, signature: &Signature) {
        let entry = self.names.results.entry(signature.ident.to_string()).or_default();
        entry.extend(words(signature.output.to_token_stream()));
    }
}
