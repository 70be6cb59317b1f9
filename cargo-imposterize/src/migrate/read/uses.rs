//! A walk over one file, for all that it does with mocks outside the statements of its functions.

use std::ops::Range;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, Item, Signature};

use super::declarations::attribute;
use super::{Names, double};
use crate::migrate::model::{
    File, Mock, Mocks, Module, Reason, Site, SiteKind, Spot, Step, Survey,
};
use crate::source::{Source, last_name, place, words};

/// Parts of mockall's panics, which no report of ours has.
const PANIC_TEXTS: [&str; 10] = [
    "matching expectation",
    "Expectation(",
    "time(s)",
    "fewer than",
    "more than",
    "sequence violation",
    "should not have been called",
    "default values",
    "returns by move",
    "exact call count",
];

pub(super) fn add(
    file: usize,
    own: &File,
    survey: &mut Survey,
    names: &Names,
    has_loose_sequences: bool,
) {
    let source = &own.source;
    let mut walk = Walk {
        file,
        package: own.package,
        source,
        names,
        has_loose_sequences,
        means_mockalls_sequence: means_mockalls_sequence(source),
        module: 0,
        own_type: Vec::new(),
        function: None,
        scope: Vec::new(),
        steps: Vec::new(),
        closures: Vec::new(),
        loops: 0,
        survey,
    };
    walk.module = walk.module_at(&(0..source.text.len()));
    walk.visit_file(&source.syntax);
}

pub(super) struct Walk<'w> {
    pub file: usize,
    pub package: usize,
    pub source: &'w Source,
    pub survey: &'w mut Survey,
    pub names: &'w Names,
    pub has_loose_sequences: bool,
    means_mockalls_sequence: bool,
    pub module: usize,
    /// The words of `Self`.
    pub own_type: Vec<String>,
    pub function: Option<usize>,
    /// The variables that can be named, the newest last.
    pub scope: Vec<usize>,
    pub steps: Vec<Step>,
    /// The steps of closures that have a name, and so may be called at any later time.
    pub closures: Vec<Step>,
    pub loops: usize,
}

/// Whether a bare `Sequence` is mockall's.
fn means_mockalls_sequence(source: &Source) -> bool {
    let statements = || {
        source.text.split(';').filter(|own| own.contains("use ") || own.contains("struct Sequence"))
    };
    let names_it =
        |own: &&str| own.split(|c: char| !c.is_alphanumeric()).any(|word| word == "Sequence");
    match statements().filter(names_it).map(|own| own.contains("mockall::")).max() {
        Some(is_mockalls) => is_mockalls,
        None => {
            source.text.contains("in_sequence")
                || statements().any(|own| own.contains("mockall::*"))
        }
    }
}

impl Walk<'_> {
    pub fn spot(&self, place: Range<usize>) -> Spot {
        Spot { file: self.file, place }
    }

    pub fn add_site(&mut self, place: Range<usize>, mocks: Mocks, kind: SiteKind) {
        self.involve(&mocks);
        let (at, function, module) = (self.spot(place), self.function, self.module);
        self.survey.sites.push(Site { at, function, module, mocks, kind });
    }

    pub fn involve(&mut self, mocks: &Mocks) {
        if let Some(function) = self.function {
            self.survey.functions[function].mocks.extend(mocks);
        }
    }

    pub fn object(&mut self, mocks: &Mocks, place: Range<usize>, text: impl Into<String>) {
        self.survey.object(mocks, self.spot(place), text);
    }

    pub fn leave_over(&mut self, place: Range<usize>, text: impl Into<String>) {
        let reason = Reason { at: self.spot(place), text: text.into() };
        self.survey.leftovers.push((self.package, reason));
    }

    pub fn mocks_among(&self, words: &[String]) -> Mocks {
        words.iter().flat_map(|word| self.survey.mocks_named(word, self.module)).collect()
    }

    pub fn mocks_with(&self, method: &str) -> Mocks {
        (0..self.survey.mocks.len())
            .filter(|&mock| self.survey.mocks[mock].methods.contains_key(method))
            .collect()
    }

    fn module_at(&self, whole: &Range<usize>) -> usize {
        let is_it = |own: &Module| own.file == self.file && own.place == *whole;
        self.survey.modules.iter().rposition(is_it).unwrap_or(self.module)
    }

    /// Objects to the mocks that code which cannot be rewritten states expectations on.
    fn out_of_reach(&mut self, words: &[String], place: Range<usize>, whereabouts: &str) {
        let methods = words
            .iter()
            .filter_map(|word| word.strip_prefix("expect_").or(word.strip_suffix("_context")));
        let (all, named) = (
            methods.flat_map(|method| self.mocks_with(method)).collect::<Mocks>(),
            self.mocks_among(words),
        );
        let mocks = if all.is_disjoint(&named) { all } else { &all & &named };
        if words.iter().any(|word| super::chain::is_clause(word) || word == "expect") {
            self.object(&mocks, place.clone(), format!("an expectation stands in {whereabouts}"));
        }
        let needs_care = |own: &Mock| {
            own.has_provided_methods()
                || own.trait_name.is_some() && own.methods.contains_key("new")
        };
        if words.iter().any(|word| word == "new" || word == "default") {
            let made =
                named.into_iter().filter(|&mock| needs_care(&self.survey.mocks[mock])).collect();
            let text = format!("it has provided methods or a `new`, and is made in {whereabouts}");
            self.object(&made, place.clone(), text);
        }
        if words.iter().any(|word| word == "mockall" || word == "automock") {
            self.leave_over(place, format!("mockall is used in {whereabouts}"));
        }
    }

    fn function(
        &mut self,
        attributes: &[Attribute],
        signature: &Signature,
        body: &Block,
        tokens: TokenStream,
    ) {
        let function = self.walk_function(attributes, signature, body);
        let expected = attribute(attributes, "should_panic")
            .map(|(_, meta)| meta.to_token_stream().to_string());
        let is_mockalls = |text: &str| PANIC_TEXTS.iter().any(|part| text.contains(part));
        let expects_it =
            expected.is_some_and(|text| {
                is_mockalls(&text) || text.contains("Mock") || text.contains("called")
            }) || words(tokens).iter().any(|word| word == "catch_unwind" || word == "join")
                && is_mockalls(self.source.of(body));
        if expects_it {
            self.survey.panic_tests.push(function);
        }
    }
}

impl Visit<'_> for Walk<'_> {
    fn visit_item(&mut self, item: &Item) {
        let is_mockalls = |word: &syn::Ident| word == "mockall" || word == "mockall_double";
        match item {
            Item::Use(own)
                if matches!(&own.tree, syn::UseTree::Path(path) if is_mockalls(&path.ident))
                    || matches!(&own.tree, syn::UseTree::Name(name) if is_mockalls(&name.ident)) =>
            {
                self.add_site(
                    place(item),
                    Mocks::new(),
                    SiteKind::Import { is_extern_crate: false },
                );
            }
            Item::ExternCrate(own) if is_mockalls(&own.ident) => {
                self.add_site(
                    place(item),
                    Mocks::new(),
                    SiteKind::Import { is_extern_crate: own.ident == "mockall" },
                );
            }
            _ => match double::spelt_out(item, self.source) {
                Some((names, text)) => match self.mocks_among(&names) {
                    mocks if mocks.len() < names.len() => self.leave_over(
                        place(item),
                        "`#[double]` swaps in a mock that is declared elsewhere",
                    ),
                    mocks => self.add_site(place(item), mocks, SiteKind::Double(text)),
                },
                None => visit::visit_item(self, item),
            },
        }
    }

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        let outer = self.module;
        self.module = self.module_at(&place(module));
        visit::visit_item_mod(self, module);
        self.module = outer;
    }

    fn visit_item_impl(&mut self, block: &syn::ItemImpl) {
        let own_type = words(block.self_ty.to_token_stream());
        let name = if let syn::Type::Path(ty) = &*block.self_ty {
            last_name(&ty.path)
        } else {
            String::new()
        };
        let mocks = self.mocks_among(&Vec::from_iter(name.starts_with("Mock").then_some(name)));
        if !mocks.is_empty()
            && block.trait_.as_ref().is_some_and(|(path, _)| last_name(path) == "Debug")
        {
            return self.add_site(place(block), mocks, SiteKind::HandWrittenDebug);
        }
        let outer = std::mem::replace(&mut self.own_type, own_type);
        visit::visit_item_impl(self, block);
        self.own_type = outer;
    }

    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        let derives = item.attrs.iter().filter(|own| own.path().is_ident("derive"));
        if derives.flat_map(|own| words(own.to_token_stream())).any(|word| word == "Default") {
            let mut held = self.mocks_among(&words(item.fields.to_token_stream()));
            held.retain(|&mock| self.survey.mocks[mock].has_provided_methods());
            self.object(
                &held,
                place(&item.ident),
                "it has provided methods, and a derived `Default` makes it",
            );
        }
        visit::visit_item_struct(self, item);
    }

    fn visit_item_fn(&mut self, own: &syn::ItemFn) {
        self.function(&own.attrs, &own.sig, &own.block, own.to_token_stream());
    }

    fn visit_impl_item_fn(&mut self, own: &syn::ImplItemFn) {
        self.function(&own.attrs, &own.sig, &own.block, own.to_token_stream());
    }

    fn visit_trait_item_fn(&mut self, own: &syn::TraitItemFn) {
        own.default
            .iter()
            .for_each(|body| self.function(&own.attrs, &own.sig, body, own.to_token_stream()));
    }

    fn visit_attribute(&mut self, _: &Attribute) {}

    fn visit_macro(&mut self, call: &syn::Macro) {
        let name = last_name(&call.path);
        let is_stds =
            name.starts_with("assert") || ["vec", "dbg", "format", "println"].contains(&&*name);
        match call.parse_body_with(Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated) {
            Ok(arguments) if is_stds => arguments.iter().for_each(|own| self.walk_expression(own)),
            _ if ["mock", "declare_mock", "expectations"].contains(&&*name) => {}
            _ => self.out_of_reach(&words(call.tokens.clone()), place(call), "a macro"),
        }
    }

    fn visit_file(&mut self, file: &syn::File) {
        let docs = self
            .source
            .text
            .lines()
            .filter(|line| ["///", "//!"].iter().any(|own| line.trim_start().starts_with(own)));
        let docs = docs.collect::<Vec<_>>().join("\n");
        for example in docs
            .split("```")
            .skip(1)
            .step_by(2)
            .filter(|own| !own.starts_with("ignore") && !own.starts_with("text"))
        {
            let words: Vec<_> = example
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .map(str::to_owned)
                .collect();
            let start =
                example.lines().nth(1).and_then(|line| self.source.text.find(line)).unwrap_or(0);
            self.out_of_reach(&words, start..start, "a doc test");
        }
        visit::visit_file(self, file);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Vec<_> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        let up_to = |last: usize| place(path).start..place(&path.segments[last].ident).end;
        match &names.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["mockall", "Sequence", ..] => {
                self.add_site(up_to(1), Mocks::new(), SiteKind::Sequence { is_qualified: true })
            }
            ["Sequence", ..] if self.means_mockalls_sequence => {
                self.add_site(up_to(0), Mocks::new(), SiteKind::Sequence { is_qualified: false });
            }
            [.., outer, _, "Context"] if outer.contains("mock_") => {
                let words: Vec<_> =
                    outer.split('_').map(str::to_owned).chain([(*outer).to_owned()]).collect();
                self.add_site(place(path), self.mocks_among(&words), SiteKind::ContextType);
            }
            ["mockall", ..] => self
                .leave_over(place(path), format!("`{}` has no translation", self.source.of(path))),
            _ => {}
        }
        visit::visit_path(self, path);
    }

    fn visit_block(&mut self, block: &Block) {
        self.walk_block(block, false);
    }

    fn visit_expr(&mut self, expression: &syn::Expr) {
        self.walk_expression(expression);
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.declare(pattern.ident.to_string(), Vec::new());
    }
}
