//! Reads `use` items: which parts name mockall, and which names a file has from where.

use std::collections::HashMap;
use std::ops::Range;

use syn::visit::Visit;
use syn::{ItemUse, UseTree};

use crate::migrate::model::SiteKind;
use crate::source::{Source, place};

/// A leaf is a single name that a `use` brings in.
struct Leaf {
    /// The path to it, ending in its own name or in `*`.
    path: Vec<String>,
    alias: Option<String>,
}

fn leaves(tree: &UseTree) -> Vec<Leaf> {
    let leaf = |name: String, alias| vec![Leaf { path: vec![name], alias }];
    match tree {
        UseTree::Name(name) => leaf(name.ident.to_string(), None),
        UseTree::Rename(rename) => leaf(rename.ident.to_string(), Some(rename.rename.to_string())),
        UseTree::Glob(_) => leaf("*".to_owned(), None),
        UseTree::Group(group) => group.items.iter().flat_map(leaves).collect(),
        UseTree::Path(step) => {
            let mut leaves = leaves(&step.tree);
            leaves.iter_mut().for_each(|leaf| leaf.path.insert(0, step.ident.to_string()));
            leaves
        }
    }
}

/// This maps each name that a file imports, in any of its modules, to the path that it stands for.
#[derive(Default)]
pub(super) struct Imported(HashMap<String, Vec<String>>);

impl Imported {
    pub fn by(source: &Source) -> Self {
        let mut imported = Imported::default();
        imported.visit_file(&source.syntax);
        imported
    }

    /// Whether `name` is mockall's item of that name. It is `None` unless the file imports the name.
    pub fn is_mockalls(&self, name: &str) -> Option<bool> {
        let path = self.0.get(name)?;
        let is_theirs =
            |step: &String| ["mockall", "predicates", "predicate"].contains(&step.as_str());
        Some(path.iter().any(is_theirs) && path.last().is_some_and(|last| last == name))
    }

    /// The name that `name` is an alias of, or else that name itself.
    pub fn original<'n>(&'n self, name: &'n str) -> &'n str {
        let last = self.0.get(name).and_then(|path| path.last());
        last.map(String::as_str).filter(|last| *last != "self").unwrap_or(name)
    }
}

impl Visit<'_> for Imported {
    fn visit_item_use(&mut self, item: &ItemUse) {
        for Leaf { path, alias } in leaves(&item.tree) {
            let name = alias.or_else(|| path.last().cloned()).unwrap_or_default();
            // `use super::eq` says nothing of where that comes from, so the first import counts.
            self.0.entry(name).or_insert(path);
        }
    }
}

pub(super) fn is_mockall(name: &syn::Ident) -> bool {
    name == "mockall" || name == "mockall_double"
}

/// Whether mockall has this item from the `predicates` crate.
pub(super) fn is_from_predicates(name: &str) -> bool {
    name == "predicate" || name.starts_with("Predicate")
}

/// The parts of an item that import from mockall, each with the text to cut in order to remove it.
pub(super) fn of_mockall(item: &ItemUse) -> Vec<(Range<usize>, SiteKind)> {
    let UseTree::Group(group) = &item.tree else {
        return Vec::from_iter(import(&item.tree).map(|kind| (place(item), kind)));
    };
    let parts = group.items.pairs().filter_map(|part| Some((place(&part), import(part.value())?)));
    parts.collect()
}

fn import(tree: &UseTree) -> Option<SiteKind> {
    match tree {
        UseTree::Path(syn::UsePath { ident, .. }) | UseTree::Name(syn::UseName { ident })
            if is_mockall(ident) => {}
        _ => return None,
    }
    let shared = leaves(tree).into_iter().filter_map(|Leaf { mut path, alias }| {
        path.get(1).filter(|name| *name == "*" || is_from_predicates(name))?;
        path.pop_if(|last| last == "self");
        let alias = alias.map(|alias| format!(" as {alias}")).unwrap_or_default();
        Some(path[1..].join("::") + &alias)
    });
    let shared = Vec::from_iter(shared);
    Some(SiteKind::Import { predicates: (!shared.is_empty()).then(|| (place(tree), shared)) })
}
