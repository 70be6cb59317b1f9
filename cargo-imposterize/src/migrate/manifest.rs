//! Cargo.toml: imposterize comes where mockall is, and mockall goes if nothing needs it.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use toml_edit::{Array, DocumentMut, InlineTable, Item, Key, Table, Value, value};

use crate::files;

const OLD: [&str; 2] = ["mockall", "mockall_double"];
const NEW: &str = "imposterize";
const KINDS: [&str; 3] = ["dependencies", "dev-dependencies", "dev_dependencies"];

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
            manifest.is_some_and(|own| {
                own.document.get("package").and_then(|own| own.get("name")?.as_str()) == Some(NEW)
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

    /// Says whether the new entry is inherited, and whether an inherited mockall is left.
    pub fn migrate_package(
        &mut self,
        supplier: &Supplier,
        adds: bool,
        keeps_mockall: bool,
    ) -> (bool, bool) {
        let entry = supplier.entry(&self.path);
        let (mut has_new, mut is_inherited, mut inherits_old, mut is_optional) =
            (false, false, false, false);
        for table in tables(&mut self.document) {
            let is_so =
                |key: &str| table.get(OLD[0]).and_then(|own| own.get(key)?.as_bool()) == Some(true);
            let (inherits, optional) = (is_so("workspace"), is_so("optional"));
            is_inherited |= inherits && adds && !table.contains_key(NEW);
            (inherits_old, is_optional) =
                (inherits_old || inherits && keeps_mockall, is_optional || optional);
            replace(
                table,
                adds.then(|| if inherits { ("workspace", true.into()) } else { entry.clone() }),
                keeps_mockall,
            );
            has_new |= table.contains_key(NEW);
        }
        if adds && !has_new {
            let table = self.document.entry("dev-dependencies").or_insert_with(toml_edit::table);
            table[NEW] = value(InlineTable::from_iter([entry]));
        }
        if is_optional && (adds || !keeps_mockall) {
            self.migrate_features(adds, keeps_mockall);
        }
        (is_inherited, inherits_old)
    }

    pub fn migrate_workspace(&mut self, supplier: &Supplier, adds: bool, keeps_mockall: bool) {
        let entry = adds.then(|| supplier.entry(&self.path));
        if let Some(table) =
            self.document.get_mut("workspace").and_then(|own| existing(own, "dependencies"))
        {
            replace(table, entry, keeps_mockall);
        }
    }

    /// What turned mockall on turns imposterize on, and a feature named `mockall` goes on existing.
    fn migrate_features(&mut self, adds: bool, keeps_mockall: bool) {
        let Some(features) =
            self.document.entry("features").or_insert_with(toml_edit::table).as_table_like_mut()
        else {
            return;
        };
        let is_old = |own: &Value| {
            own.as_str().is_some_and(|own| {
                ["dep:mockall", "dep:mockall_double"].contains(&own)
                    || own.starts_with("mockall/")
                    || own.starts_with("mockall?/")
            })
        };
        if !features.iter().any(|(_, own)| {
            own.as_array()
                .is_some_and(|own| own.iter().any(|own| own.as_str() == Some("dep:mockall")))
        }) {
            features.entry(OLD[0]).or_insert(value(Array::from_iter(["dep:mockall"])));
        }
        for list in features.iter_mut().filter_map(|(_, own)| own.as_array_mut()) {
            let has = |list: &Array, name| list.iter().any(|own| own.as_str() == Some(name));
            if adds && has(list, "dep:mockall") && !has(list, "dep:imposterize") {
                list.push("dep:imposterize");
            }
            if !keeps_mockall && list.iter().any(is_old) {
                list.retain(|own| !is_old(own));
                list.iter_mut().take(1).for_each(|first| first.decor_mut().set_prefix(""));
            }
        }
    }
}

/// Indexing would make it.
fn existing<'i>(parent: &'i mut Item, key: &str) -> Option<&'i mut Table> {
    parent.as_table_mut()?.get_mut(key)?.as_table_mut()
}

/// Each table of dependencies, also those for a platform.
fn tables(document: &mut DocumentMut) -> Vec<&mut Table> {
    fn add<'t>(parent: &'t mut Table, depth: usize, found: &mut Vec<&'t mut Table>) {
        for (key, table) in
            parent.iter_mut().filter_map(|(key, own)| Some((key, own.as_table_mut()?)))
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

/// The new entry takes the old one's place, form and comments.
fn replace(table: &mut Table, entry: Option<(&str, Value)>, keeps_mockall: bool) {
    let order: Vec<_> = table.iter().map(|(key, _)| key.to_owned()).collect();
    if let (Some((key, old)), Some(entry), false) =
        (table.get_key_value(OLD[0]), entry, table.contains_key(NEW))
    {
        let optional =
            old.get("optional").and_then(Item::as_bool).map(|own| ("optional", own.into()));
        let fields = [entry].into_iter().chain(optional);
        let new = match old {
            Item::Table(old) => {
                let mut new = old.clone();
                new.clear();
                new.extend(fields);
                if keeps_mockall {
                    new.decor_mut().clear();
                }
                Item::Table(new)
            }
            _ => {
                let mut new = Value::from(InlineTable::from_iter(fields));
                old.as_value()
                    .filter(|_| !keeps_mockall)
                    .into_iter()
                    .for_each(|old| *new.decor_mut() = old.decor().clone());
                Item::Value(new)
            }
        };
        let key = if keeps_mockall {
            Key::new(NEW)
        } else {
            Key::new(NEW).with_leaf_decor(key.leaf_decor().clone())
        };
        table.insert_formatted(&key, new);
        let rank = |key: &Key| {
            order.iter().position(|own| own == if key.get() == NEW { OLD[0] } else { key.get() })
        };
        table.sort_values_by(|one, _, other, _| rank(one).cmp(&rank(other)));
    }
    table.retain(|key, _| keeps_mockall || !OLD.contains(&key));
}
