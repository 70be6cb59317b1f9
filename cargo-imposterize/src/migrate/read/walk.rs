//! The second walk over a file, which finds all that it does with mocks.

use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use syn::visit::{self, Visit};
use syn::{Attribute, Block, Expr, FnArg, Item, Signature};

use super::attributes::has_cfg;
use super::double;
use super::imports::{self, Imported, is_from_predicates, is_mockall};
use super::names::Names;
use super::unreachable::code_in;
use super::variables::Variable;
use crate::migrate::model::{Function, Reason, Scope, Site, SiteKind, Spot, Survey};
use crate::source::{Source, is_for_tests, last_name, place};

pub(super) fn add(file: usize, survey: &mut Survey, names: &Names, has_loose_sequences: bool) {
    let source = Rc::clone(&survey.files[file].source);
    let first_function = survey.functions.len();
    let first_site = survey.sites.len();
    let mut walk = Walk {
        file,
        package: survey.files[file].package,
        source: &source,
        survey,
        names,
        imported: Imported::by(&source),
        has_loose_sequences,
        has_sequences: source.text.contains("in_sequence") || source.text.contains("mockall::*"),
        scope: Scope { module: names.modules[&(file, None)], function: None, is_gated: false },
        variables: Vec::new(),
        depth: 0,
        unknown_contexts: Vec::new(),
        panic_tests: Vec::new(),
    };
    walk.add_doc_comments();
    walk.visit_file(&source.syntax);
    walk.object_to_panic_tests(first_function);
    walk.object_to_unknown_contexts(first_site);
}

pub(super) struct Walk<'w> {
    pub file: usize,
    pub package: usize,
    pub source: &'w Source,
    pub survey: &'w mut Survey,
    pub names: &'w Names,
    pub imported: Imported,
    pub has_loose_sequences: bool,
    /// A `Sequence` that the file does not import by name is then mockall's.
    pub has_sequences: bool,
    pub scope: Scope,
    /// The variables that can be named, the newest last.
    pub variables: Vec<Variable>,
    pub depth: usize,
    /// The places where something that no `let` has made states an expectation as a context does.
    pub unknown_contexts: Vec<Range<usize>>,
    /// The functions that depend on the words of mockall's panics, with the words that they expect.
    pub panic_tests: Vec<(usize, String)>,
}

impl Walk<'_> {
    pub fn spot(&self, place: Range<usize>) -> Spot {
        Spot { file: self.file, place }
    }

    pub fn add_site(&mut self, place: Range<usize>, kind: SiteKind) {
        self.survey.sites.push(Site { at: self.spot(place), scope: self.scope, kind });
    }

    pub fn involve(&mut self, mock: usize) {
        if let Some(function) = self.scope.function {
            self.survey.functions[function].mocks.insert(mock);
        }
    }

    pub fn object(&mut self, mock: usize, place: Range<usize>, text: impl Into<String>) {
        self.survey.objections.push((mock, Reason { at: self.spot(place), text: text.into() }));
    }

    pub fn leave_over(&mut self, place: Range<usize>, text: impl Into<String>) {
        self.survey
            .leftovers
            .push((self.package, Reason { at: self.spot(place), text: text.into() }));
    }

    fn walk_function(&mut self, attributes: &[Attribute], signature: &Signature, body: &Block) {
        attributes.iter().for_each(|attribute| self.visit_attribute(attribute));
        let function = self.survey.functions.len();
        let whole = place(signature).start..body.brace_token.span.close().byte_range().end;
        let is_test = attributes.iter().any(|attribute| {
            !attribute.path().is_ident("cfg") && is_for_tests(std::slice::from_ref(attribute))
        });
        self.survey.functions.push(Function {
            at: self.spot(whole),
            is_test,
            mocks: BTreeSet::new(),
        });
        self.note_panic_test(function, attributes);

        let is_gated = self.scope.is_gated || has_cfg(attributes);
        let inner = Scope { function: Some(function), is_gated, ..self.scope };
        let outer_scope = std::mem::replace(&mut self.scope, inner);
        let outer_variables = std::mem::take(&mut self.variables);
        self.visit_signature(signature);
        for input in &signature.inputs {
            if let FnArg::Typed(typed) = input {
                self.declare(&typed.pat, Some(&typed.ty), None);
            }
        }
        self.visit_block(body);
        self.scope = outer_scope;
        self.variables = outer_variables;
    }

    /// Walks some code, and then forgets the variables that it has declared.
    fn in_scope(&mut self, walk: impl FnOnce(&mut Self)) {
        let known = self.variables.len();
        self.depth += 1;
        walk(self);
        self.depth -= 1;
        self.variables.truncate(known);
    }

    fn walk_statements(&mut self, mut statements: &[syn::Stmt]) {
        let mut previous = None;
        while let [statement, ..] = statements {
            let length = self.add_statement_chain(statements, previous);
            previous = length.map(|_| self.survey.uses.len() - 1);
            if length.is_none() {
                self.visit_stmt(statement);
            }
            statements = &statements[length.unwrap_or(1)..];
        }
    }

    /// Walks the body of a closure or of a match arm, whose value may well be unused.
    fn walk_body(&mut self, body: &Expr) {
        if !self.add_expression_chain(body, true) {
            self.visit_expr(body);
        }
    }
}

impl Visit<'_> for Walk<'_> {
    fn visit_item(&mut self, item: &Item) {
        if let Some(text) = double::spelt_out(item, self.source) {
            return self.add_site(place(item), SiteKind::Double(text));
        }
        match item {
            Item::Use(import) => {
                imports::of_mockall(import)
                    .into_iter()
                    .for_each(|(place, kind)| self.add_site(place, kind));
            }
            Item::ExternCrate(import) if import.ident == "mockall" => {
                self.add_site(place(item), SiteKind::ExternCrate);
            }
            Item::ExternCrate(import) if is_mockall(&import.ident) => {
                self.add_site(place(item), SiteKind::Import { predicates: None });
            }
            Item::Mod(module) if module.content.is_some() => {
                let outer = self.scope;
                let known = self.names.modules.get(&(self.file, Some(place(module).start)));
                self.scope.module = known.copied().unwrap_or(outer.module);
                visit::visit_item_mod(self, module);
                self.scope = outer;
            }
            Item::Impl(block) => {
                self.add_by_hand(block);
                let outer = self.scope;
                self.scope.is_gated |= has_cfg(&block.attrs);
                visit::visit_item_impl(self, block);
                self.scope = outer;
            }
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_item_fn(&mut self, function: &syn::ItemFn) {
        self.walk_function(&function.attrs, &function.sig, &function.block);
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.walk_function(&function.attrs, &function.sig, &function.block);
    }

    fn visit_trait_item_fn(&mut self, function: &syn::TraitItemFn) {
        if let Some(body) = &function.default {
            self.walk_function(&function.attrs, &function.sig, body);
        }
    }

    fn visit_attribute(&mut self, attribute: &Attribute) {
        self.add_doc_attribute(attribute);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        if ["mock", "declare_mock"].contains(&last_name(&call.path).as_str()) {
            return;
        }
        match code_in(call) {
            Some(statements) => {
                // A macro's code may be expanded anywhere, so it cannot rely on an import.
                let outer = self.scope;
                self.scope.is_gated = true;
                self.in_scope(|walk| walk.walk_statements(&statements));
                self.scope = outer;
            }
            None => self.out_of_reach(&call.tokens.to_string(), place(call), "a macro"),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Vec<_> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        let sequence =
            |is_qualified| SiteKind::Sequence { is_qualified, is_call: false, variable: None };
        let up_to = |last: usize| place(path).start..place(&path.segments[last].ident).end;
        match Vec::from_iter(names.iter().map(String::as_str))[..] {
            ["mockall", "Sequence", ..] => self.add_site(up_to(1), sequence(true)),
            ["Sequence", ..] if self.means_mockalls_sequence() => {
                self.add_site(up_to(0), sequence(false))
            }
            [.., module, _, "Context"] if module.contains("mock_") => {
                self.add_context_type(path, module)
            }
            ["mockall", name, ..] if is_from_predicates(name) => {
                self.add_site(up_to(0), SiteKind::PredicatePath);
            }
            ["mockall", _, ..] => {
                self.leave_over(
                    place(path),
                    format!("`{}` has no translation", self.source.of(path)),
                );
            }
            _ => {
                let of_mocks = Vec::from_iter(
                    names
                        .iter()
                        .filter(|name| name.starts_with("Mock") || name.starts_with("mock_"))
                        .cloned(),
                );
                self.mocks_among(&of_mocks).into_iter().for_each(|mock| self.involve(mock));
            }
        }
        visit::visit_path(self, path);
    }

    fn visit_block(&mut self, block: &Block) {
        self.in_scope(|walk| walk.walk_statements(&block.stmts));
    }

    fn visit_local(&mut self, local: &syn::Local) {
        if let syn::Pat::Type(typed) = &local.pat {
            self.visit_type(&typed.ty);
        }
        local.init.iter().for_each(|init| self.visit_local_init(init));
        self.declare(&local.pat, None, local.init.as_ref().map(|init| &*init.expr));
    }

    fn visit_pat_ident(&mut self, name: &syn::PatIdent) {
        self.declare(&syn::Pat::Ident(name.clone()), None, None);
    }

    fn visit_arm(&mut self, arm: &syn::Arm) {
        self.in_scope(|walk| {
            walk.visit_pat(&arm.pat);
            walk.walk_body(&arm.body);
        });
    }

    fn visit_expr(&mut self, expression: &Expr) {
        match expression {
            Expr::Closure(closure) => self.in_scope(|walk| {
                for input in &closure.inputs {
                    walk.visit_pat(input);
                    walk.declare(input, None, None);
                }
                walk.visit_return_type(&closure.output);
                walk.walk_body(&closure.body);
            }),
            Expr::ForLoop(each) => self.in_scope(|walk| {
                walk.visit_expr(&each.expr);
                walk.declare(&each.pat, None, Some(&each.expr));
                walk.visit_block(&each.body);
            }),
            Expr::MethodCall(_) if self.add_expression_chain(expression, false) => {}
            Expr::Call(_) if self.add_new_sequence(expression) => {}
            _ => {
                match expression {
                    Expr::MethodCall(call) => self.add_other_call(call),
                    Expr::Call(_) => self.add_static_call(expression),
                    _ => {}
                }
                visit::visit_expr(self, expression);
            }
        }
    }
}
