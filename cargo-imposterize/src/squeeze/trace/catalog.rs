//! The functions and types of the workspace, as its source declares them.

use std::ops::Range;
use std::path::PathBuf;

use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, DeriveInput, FnArg, ItemImpl, Pat, Signature};

use crate::source::{Source, is_for_tests, last_name, module_files, place};
use crate::squeeze::lab::{Lab, Unit};

#[derive(Default)]
pub struct Catalog {
    pub files: Vec<File>,
    pub functions: Vec<Function>,
    pub types: Vec<Type>,
    /// The paths of the modules that are not `pub`.
    pub private_modules: Vec<Vec<String>>,
}

pub struct File {
    pub path: PathBuf,
    pub source: Source,
    pub unit: Unit,
    /// Its module's path, from the crate's name on.
    pub module: Vec<String>,
}

pub struct Function {
    pub name: String,
    /// The same in every revision.
    pub key: String,
    pub file: usize,
    /// The inline modules that lead to it.
    pub modules: Vec<String>,
    pub lines: Range<usize>,
    pub signature: Signature,
    pub body: Range<usize>,
    pub callee: Callee,
    pub is_private: bool,
    pub tracks_caller: bool,
    /// The conditions of the `#[cfg(..)]`s on the function, and on its impl block.
    pub conditions: Vec<String>,
}

#[derive(Clone)]
pub enum Callee {
    Free,
    /// Of this impl block, whose items are left out.
    Member(Box<ItemImpl>),
    /// Inside another function, or a trait's default.
    Unreachable,
}

pub struct Type {
    pub file: usize,
    pub lines: Range<usize>,
    pub end: usize,
    /// From the crate's name on.
    pub module: Vec<String>,
    pub declaration: DeriveInput,
}

impl Catalog {
    /// Of every library and binary, and of the test's own crate.
    pub fn of(lab: &Lab, tested: &Unit) -> Self {
        let mut catalog = Catalog::default();
        let is_wanted =
            |unit: &&Unit| unit.is_product() && !unit.target.is_proc_macro() || *unit == tested;
        for unit in lab.units.iter().filter(is_wanted) {
            for found in module_files(unit.target.src_path.as_std_path()) {
                let is_new = catalog.files.iter().all(|known| known.path != found.path);
                if is_new
                    && lab.copy.holds(&found.path)
                    && let Ok(source) = Source::read(&found.path)
                {
                    let module = [vec![unit.target.name.replace('-', "_")], found.module].concat();
                    catalog.add(File { path: found.path, source, unit: unit.clone(), module });
                }
            }
        }
        catalog
    }

    fn add(&mut self, file: File) {
        let is_test_code = is_for_tests(&file.source.syntax.attrs)
            || file.module.iter().skip(1).any(|name| name == "tests" || name == "test")
            || file.unit.target.is_test();
        let mut finder = Finder {
            catalog: self,
            file: &file,
            modules: Vec::new(),
            callee: Callee::Free,
            is_test_code,
        };
        finder.visit_file(&file.source.syntax);
        self.files.push(file);
    }

    /// From its signature on.
    pub fn text_of(&self, function: &Function) -> &str {
        &self.files[function.file].source.text[function.place()]
    }

    /// From the crate's name on.
    pub fn module_of(&self, function: &Function) -> Vec<String> {
        [&self.files[function.file].module[..], &function.modules].concat()
    }
}

impl Function {
    pub fn place(&self) -> Range<usize> {
        place(&self.signature).start..self.body.end
    }

    pub fn is_const(&self) -> bool {
        self.signature.constness.is_some()
    }

    pub fn trait_path(&self) -> Option<&syn::Path> {
        let Callee::Member(block) = &self.callee else { return None };
        block.trait_.as_ref().map(|(path, _)| path)
    }

    /// For `Display::fmt` and `Debug::fmt`, whose result counts as the text that they write.
    pub fn format(&self) -> Option<&'static str> {
        match &*last_name(self.trait_path().filter(|_| self.name == "fmt")?) {
            "Display" => Some("{}"),
            "Debug" => Some("{:?}"),
            _ => None,
        }
    }

    /// The name of each that is traced. One that is a pattern gets a number.
    pub fn parameters(&self) -> Vec<String> {
        let each = self.signature.inputs.iter().enumerate().map(|(index, input)| match input {
            FnArg::Receiver(_) => "self".to_owned(),
            FnArg::Typed(typed) => match &*typed.pat {
                Pat::Ident(name) if name.by_ref.is_none() => name.ident.to_string(),
                _ => format!("argument_{index}"),
            },
        });
        each.take(self.format().map_or(usize::MAX, |_| 1)).collect()
    }
}

struct Finder<'c> {
    catalog: &'c mut Catalog,
    file: &'c File,
    modules: Vec<String>,
    callee: Callee,
    /// Its types are shown, but its functions are not suspects.
    is_test_code: bool,
}

fn lines(node: &impl Spanned) -> Range<usize> {
    let span = node.span();
    span.start().line..span.end().line + 1
}

impl Finder<'_> {
    fn within(&mut self, attributes: &[Attribute], callee: Callee, visit: impl FnOnce(&mut Self)) {
        let outer = (self.callee.clone(), self.is_test_code);
        if !matches!(self.callee, Callee::Unreachable) {
            self.callee = callee;
        }
        self.is_test_code |= is_for_tests(attributes);
        visit(self);
        (self.callee, self.is_test_code) = outer;
    }

    fn function(
        &mut self,
        attributes: &[Attribute],
        is_private: bool,
        signature: &Signature,
        body: &Block,
    ) {
        if !self.is_test_code && !is_for_tests(attributes) {
            let name = signature.ident.to_string();
            let owner = match &self.callee {
                Callee::Member(block) => {
                    let trait_path = block.trait_.as_ref().map(|(path, _)| path);
                    format!("{} {}", block.self_ty.to_token_stream(), trait_path.to_token_stream())
                }
                _ => String::new(),
            };
            let of_block =
                if let Callee::Member(block) = &self.callee { &block.attrs[..] } else { &[] };
            let lists = of_block
                .iter()
                .chain(attributes)
                .filter_map(|attribute| attribute.meta.require_list().ok());
            let conditions = lists.filter(|list| list.path.is_ident("cfg"));
            self.catalog.functions.push(Function {
                conditions: conditions.map(|list| list.tokens.to_string()).collect(),
                key: [&self.file.module[..], &self.modules, &[owner, name.clone()]]
                    .concat()
                    .join("::"),
                name,
                file: self.catalog.files.len(),
                modules: self.modules.clone(),
                lines: lines(signature).start..body.brace_token.span.close().end().line + 1,
                signature: signature.clone(),
                body: body.brace_token.span.join().byte_range(),
                callee: self.callee.clone(),
                is_private,
                tracks_caller: attributes.iter().any(|own| own.path().is_ident("track_caller")),
            });
        }
        self.within(attributes, Callee::Unreachable, |finder| finder.visit_block(body));
    }

    fn add_type(&mut self, item: &impl Spanned, declaration: DeriveInput) {
        let file = self.catalog.files.len();
        self.catalog.types.push(Type {
            file,
            lines: lines(item),
            end: place(item).end,
            module: [&self.file.module[..], &self.modules].concat(),
            declaration,
        });
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        self.modules.push(module.ident.to_string());
        if matches!(module.vis, syn::Visibility::Inherited) {
            self.catalog.private_modules.push([&self.file.module[..], &self.modules].concat());
        }
        self.within(&module.attrs, Callee::Free, |finder| visit::visit_item_mod(finder, module));
        self.modules.pop();
    }

    fn visit_item_impl(&mut self, block: &ItemImpl) {
        let callee = Callee::Member(Box::new(ItemImpl { items: Vec::new(), ..block.clone() }));
        self.within(&block.attrs, callee, |finder| visit::visit_item_impl(finder, block));
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        let is_private = matches!(function.vis, syn::Visibility::Inherited);
        self.function(&function.attrs, is_private, &function.sig, &function.block);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        let is_of_trait = matches!(&self.callee, Callee::Member(block) if block.trait_.is_some());
        let is_private = matches!(function.vis, syn::Visibility::Inherited) && !is_of_trait;
        self.function(&function.attrs, is_private, &function.sig, &function.block);
    }

    fn visit_trait_item_fn(&mut self, function: &syn::TraitItemFn) {
        if let Some(body) = &function.default {
            self.within(&[], Callee::Unreachable, |own| {
                own.function(&function.attrs, false, &function.sig, body)
            });
        }
    }

    fn visit_item_struct(&mut self, item: &syn::ItemStruct) {
        self.add_type(item, item.clone().into());
    }

    fn visit_item_enum(&mut self, item: &syn::ItemEnum) {
        self.add_type(item, item.clone().into());
    }
}
