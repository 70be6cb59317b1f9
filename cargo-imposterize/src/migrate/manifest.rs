//! Changes a Cargo.toml: imposterize comes where mockall is, and mockall goes if nothing needs it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use toml_edit::{Array, DocumentMut, InlineTable, Item, Key, Table, Value, value};

use crate::files;

const MOCKALL: &str = "mockall";
const OLD: [&str; 2] = [MOCKALL, "mockall_double"];
const OURS: &str = "imposterize";
/// The crate from which mockall has its predicates. Our feature that accepts them has the same name.
const PREDICATES: &str = "predicates";
const PREDICATES_VERSION: &str = "3";
const KINDS: [&str; 3] = ["dependencies", "dev-dependencies", "dev_dependencies"];

/// Lists the dependencies that a package has once it has been migrated.
#[derive(Default)]
pub struct Needs {
    pub mockall: bool,
    pub imposterize: bool,
    pub predicates: bool,
    pub predicates_feature: bool,
    /// A dev-dependency on imposterize is not enough.
    pub is_outside_tests: bool,
}

/// Says where the dependency on imposterize comes from.
pub enum Supplier {
    Registry,
    Git(String),
    Path { folder: PathBuf, is_relative: bool },
}

impl Supplier {
    /// `given` is the library's folder, or that of its repository.
    pub fn at(given: &Path) -> Result<Self> {
        let is_it = |folder: &PathBuf| {
            let manifest = Manifest::read(&folder.join("Cargo.toml")).ok();
            manifest.is_some_and(|manifest| {
                manifest.document.get("package").and_then(|package| package.get("name")?.as_str())
                    == Some(OURS)
            })
        };
        match [given.to_owned(), given.join("mock-core")].into_iter().find(is_it) {
            Some(folder) => Ok(Supplier::Path {
                folder: folder.canonicalize()?,
                is_relative: given.is_relative(),
            }),
            None => bail!("{} does not hold the crate `imposterize`", given.display()),
        }
    }

    fn entry(&self, manifest: &Path) -> (&'static str, Value) {
        match self {
            Supplier::Registry => (
                "version",
                concat!(env!("CARGO_PKG_VERSION_MAJOR"), ".", env!("CARGO_PKG_VERSION_MINOR"))
                    .into(),
            ),
            Supplier::Git(url) => ("git", url.into()),
            Supplier::Path { folder, is_relative } => {
                let relative = pathdiff::diff_paths(folder, manifest.with_file_name(""))
                    .filter(|_| *is_relative);
                ("path", relative.as_ref().unwrap_or(folder).display().to_string().into())
            }
        }
    }
}

#[derive(Clone)]
pub struct Manifest {
    pub path: PathBuf,
    pub original: String,
    document: DocumentMut,
}

impl Manifest {
    pub fn read(path: &Path) -> Result<Self> {
        let original = files::read(path)?;
        let document =
            original.parse().with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Manifest { path: path.to_owned(), original, document })
    }

    pub fn text(&self) -> String {
        let text = self.document.to_string();
        let plain = |text: &str| text.replace("\r\n", "\n");
        match self.original.contains("\r\n") {
            _ if plain(&text) == plain(&self.original) => self.original.clone(),
            true => plain(&text).replace('\n', "\r\n"),
            false => text,
        }
    }

    /// Adds what the package inherits to `of_workspace`.
    pub fn migrate_package(
        &mut self,
        supplier: &Supplier,
        needs: &Needs,
        of_workspace: &mut Needs,
    ) {
        let source = supplier.entry(&self.path);
        let mut is_optional = false;
        let mut has_ours = false;
        let mut has_predicates = false;
        for table in tables(&mut self.document) {
            let is_set = |key: &str| {
                table.get(MOCKALL).and_then(|old| old.get(key)?.as_bool()) == Some(true)
            };
            let inherits = is_set("workspace");
            is_optional |= is_set("optional");
            of_workspace.imposterize |= inherits && needs.imposterize && !table.contains_key(OURS);
            of_workspace.mockall |= inherits && needs.mockall;
            let source = if inherits { ("workspace", true.into()) } else { source.clone() };
            replace(table, source, needs);
            has_ours |= table.contains_key(OURS);
            has_predicates |= table.contains_key(PREDICATES);
        }

        let kind = if needs.is_outside_tests { "dependencies" } else { "dev-dependencies" };
        let entries = [
            (
                OURS,
                needs.imposterize && !has_ours || needs.is_outside_tests,
                InlineTable::from_iter([source]).into(),
            ),
            (PREDICATES, needs.predicates && !has_predicates, Value::from(PREDICATES_VERSION)),
        ];
        for (name, _, entry) in entries.into_iter().filter(|(_, is_lacking, _)| *is_lacking) {
            self.document.entry(kind).or_insert_with(toml_edit::table)[name]
                .or_insert(value(entry));
        }
        if needs.predicates_feature {
            let ours =
                tables(&mut self.document).into_iter().filter_map(|table| table.get_mut(OURS));
            ours.for_each(|entry| turn_on(PREDICATES, entry));
        }
        self.migrate_features(needs, is_optional);
    }

    pub fn migrate_workspace(&mut self, supplier: &Supplier, needs: &Needs) {
        let source = supplier.entry(&self.path);
        let workspace = self.document.get_mut("workspace").and_then(Item::as_table_mut);
        if let Some(table) =
            workspace.and_then(|workspace| workspace.get_mut("dependencies")?.as_table_mut())
        {
            replace(table, source, needs);
        }
    }

    /// Makes each feature that turned mockall on turn its successors on. A feature named `mockall`
    /// goes on existing, since other crates may ask for it.
    fn migrate_features(&mut self, needs: &Needs, is_optional: bool) {
        let successors = Vec::from_iter([OURS, PREDICATES].into_iter().filter(|name| {
            let is_optional = |table: &&mut Table| {
                table.get(name).is_some_and(|entry| entry.get("optional").is_some())
            };
            (*name == OURS && needs.imposterize || *name == PREDICATES && needs.predicates)
                && tables(&mut self.document).iter().any(is_optional)
        }));
        let needs_table = is_optional && (needs.imposterize || !needs.mockall);
        if needs_table {
            self.document.entry("features").or_insert_with(toml_edit::table);
        }
        let Some(features) = self.document.get_mut("features").and_then(Item::as_table_like_mut)
        else {
            return;
        };
        let holds =
            |list: &Array, wanted: &str| list.iter().any(|item| item.as_str() == Some(wanted));
        // Cargo makes a feature for an optional dependency that no `dep:` names.
        let is_named = features
            .iter()
            .filter_map(|(_, list)| list.as_array())
            .any(|list| holds(list, "dep:mockall"));
        if needs_table && !is_named {
            features.entry(MOCKALL).or_insert(value(Array::from_iter(["dep:mockall"])));
        }
        for list in features.iter_mut().filter_map(|(_, list)| list.as_array_mut()) {
            for successor in successors.iter().map(|name| format!("dep:{name}")) {
                if holds(list, "dep:mockall") && !holds(list, &successor) {
                    list.push(successor);
                }
            }
            if !needs.mockall && list.iter().any(names_mockall) {
                list.retain(|item| !names_mockall(item));
                list.iter_mut().take(1).for_each(|first| first.decor_mut().set_prefix(""));
            }
        }
    }
}

/// Whether an item of a feature's list is `dep:mockall`, or a feature of mockall's.
fn names_mockall(item: &Value) -> bool {
    let item = item.as_str().unwrap_or_default();
    let name = item
        .strip_prefix("dep:")
        .or(item.split_once('/').map(|(name, _)| name.trim_end_matches('?')));
    name.is_some_and(|name| OLD.contains(&name))
}

/// Adds a feature to the entry of a dependency.
fn turn_on(feature: &str, entry: &mut Item) {
    if let Some(version) = entry.as_str() {
        *entry = value(InlineTable::from_iter([("version", version)]));
    }
    if let Some(features) = entry["features"].or_insert(value(Array::new())).as_array_mut()
        && !features.iter().any(|listed| listed.as_str() == Some(feature))
    {
        features.push(feature);
    }
    entry.as_inline_table_mut().into_iter().for_each(InlineTable::fmt);
}

/// Lists each table of dependencies, also those for a platform.
fn tables(document: &mut DocumentMut) -> Vec<&mut Table> {
    fn add<'t>(parent: &'t mut Table, depth: usize, found: &mut Vec<&'t mut Table>) {
        for (key, table) in
            parent.iter_mut().filter_map(|(key, item)| Some((key, item.as_table_mut()?)))
        {
            if depth != 1 && KINDS.contains(&key.get()) {
                found.push(table);
            } else if depth == 1 || depth == 0 && key == "target" {
                add(table, depth + 1, found);
            }
        }
    }
    let mut found = Vec::new();
    add(document.as_table_mut(), 0, &mut found);
    found
}

/// Puts the new dependencies where mockall is in this table, and removes mockall if it can go.
fn replace(table: &mut Table, source: (&str, Value), needs: &Needs) {
    if needs.predicates {
        insert_after_mockall(table, PREDICATES, ("version", PREDICATES_VERSION.into()), false);
    }
    if needs.imposterize {
        insert_after_mockall(table, OURS, source, !needs.mockall);
    }
    table.retain(|key, _| needs.mockall || !OLD.contains(&key));
}

/// The new entry takes the form of mockall's. If it `replaces` that, it takes its comments too.
fn insert_after_mockall(table: &mut Table, name: &str, source: (&str, Value), replaces: bool) {
    let Some((old_key, old)) = table.get_key_value(MOCKALL).filter(|_| !table.contains_key(name))
    else {
        return;
    };
    let optional =
        old.get("optional").and_then(Item::as_bool).map(|is_so| ("optional", is_so.into()));
    let fields = Vec::from_iter([source].into_iter().chain(optional));
    let mut key = Key::new(name);
    let new = match old {
        Item::Table(old) => {
            let mut new = old.clone();
            new.clear();
            new.extend(fields);
            // A comment inside the old table stands above one of its keys.
            let prefixes =
                old.iter().filter_map(|(key, _)| old.key(key)?.leaf_decor().prefix()?.as_str());
            if let Some((mut first, _)) = new.iter_mut().next().filter(|_| replaces) {
                first
                    .leaf_decor_mut()
                    .set_prefix(String::from_iter(prefixes.filter(|prefix| prefix.contains('#'))));
            }
            if !replaces {
                new.decor_mut().clear();
            }
            Item::Table(new)
        }
        _ => {
            let mut new = match &fields[..] {
                [("version", version)] => version.clone(),
                _ => InlineTable::from_iter(fields).into(),
            };
            if let Some(old) = old.as_value().filter(|_| replaces) {
                *new.decor_mut() = old.decor().clone();
            }
            Item::Value(new)
        }
    };
    if replaces {
        key = key.with_leaf_decor(old_key.leaf_decor().clone());
    }
    let order = Vec::from_iter(table.iter().map(|(key, _)| key.to_owned()));
    table.insert_formatted(&key, new);
    let rank = |key: &Key| {
        order
            .iter()
            .position(|listed| listed == if key.get() == name { MOCKALL } else { key.get() })
    };
    table.sort_values_by(|one, _, other, _| rank(one).cmp(&rank(other)));
}
