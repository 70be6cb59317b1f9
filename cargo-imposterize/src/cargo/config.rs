//! Reads the parts of cargo's configuration that decide how a test is started.
//!
//! A setting is looked up as cargo does it: in `--config`, then in a variable, and then in the nearest
//! file. The crates that read this configuration know neither `--config` nor `include`.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::cargo_platform::{Cfg, Platform};
use toml_edit::{DocumentMut, Item};

use crate::files;

pub struct Config {
    /// The folder that cargo is run in.
    folder: PathBuf,
    /// The layers of `--config` and then those of the files, each list with the strongest first.
    given: Vec<Layer>,
    found: Vec<Layer>,
}

struct Layer {
    settings: DocumentMut,
    file: Option<PathBuf>,
    /// The folder that the layer's relative paths start from.
    base: PathBuf,
}

/// A program and its first arguments, as a runner is given.
#[derive(Clone)]
pub struct Program {
    pub path: PathBuf,
    arguments: Vec<String>,
}

impl Program {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.args(&self.arguments);
        command
    }
}

pub fn cargo_home() -> Option<PathBuf> {
    let given = env::var_os("CARGO_HOME").filter(|home| !home.is_empty());
    std::path::absolute(given.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")))?)
        .ok()
}

impl Config {
    /// `overrides` are the values of `--config`.
    pub fn read(folder: &Path, overrides: &[String]) -> Result<Self> {
        let mut given = Vec::new();
        for value in overrides.iter().rev() {
            if folder.join(value).is_file() {
                add_file(&folder.join(value), &mut given, 0)?;
            } else {
                let settings =
                    value.parse().with_context(|| format!("cannot read `--config {value}`"))?;
                add_layer(Layer { settings, file: None, base: folder.to_owned() }, &mut given, 0)?;
            }
        }
        let mut found = Vec::new();
        for place in folder.ancestors().map(|folder| folder.join(".cargo")).chain(cargo_home()) {
            let mut files = ["config", "config.toml"].into_iter().map(|name| place.join(name));
            if let Some(file) = files.find(|file| file.is_file()) {
                add_file(&file, &mut found, 0)?;
            }
        }
        Ok(Config { folder: folder.to_owned(), given, found })
    }

    fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.given.iter().chain(&self.found)
    }

    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.layers().filter_map(|layer| layer.file.as_deref())
    }

    /// The value of a key, and the folder that it starts from if it is a relative path.
    fn setting(&self, key: &[&str]) -> Option<(Item, &Path)> {
        let variable = format!("CARGO_{}", key.join("_").to_uppercase().replace(['-', '.'], "_"));
        let from_variable = || Some((toml_edit::value(env::var(variable).ok()?), &*self.folder));
        first_in(&self.given, key).or_else(from_variable).or_else(|| first_in(&self.found, key))
    }

    /// The items of a list, or the words of a string.
    pub fn words(&self, key: &[&str]) -> Vec<String> {
        self.setting(key).map(|(value, _)| words_in(&value)).unwrap_or_default()
    }

    /// The program that cargo runs as `rustc` or as `rustdoc`.
    pub fn tool(&self, name: &str) -> Program {
        let configured = || {
            let (value, base) = self.setting(&["build", name])?;
            Some(program_path(value.as_str()?, base))
        };
        let given = env::var(name.to_uppercase()).ok().filter(|path| !path.is_empty());
        let path = given.map(|path| program_path(&path, &self.folder)).or_else(configured);
        Program { path: path.unwrap_or_else(|| name.into()), arguments: Vec::new() }
    }

    /// A runner for the platform's own name goes before one for a `cfg(..)` that it meets.
    pub fn runner(&self, platform: &str, cfgs: &[Cfg]) -> Option<Program> {
        let applies =
            |key: &&str| key.parse().is_ok_and(|key: Platform| key.matches(platform, cfgs));
        let mut keys = [platform].into_iter().chain(self.keys_in("target").filter(applies));
        let (value, base) = keys.find_map(|key| self.setting(&["target", key, "runner"]))?;
        let words = words_in(&value);
        let (path, arguments) = words.split_first()?;
        Some(Program { path: program_path(path, base), arguments: arguments.to_vec() })
    }

    /// The variables of the `[env]` table, without those that the user's own take the place of.
    pub fn variables(&self) -> BTreeMap<String, OsString> {
        let is_on = |name, flag| {
            let setting = first_in(self.layers(), &["env", name, flag]);
            setting.is_some_and(|(on, _)| on.as_bool() == Some(true))
        };
        let variable = |name| {
            let (value, base) = self.layers().find_map(|layer| {
                let entry = layer.settings.get("env")?.get(name)?;
                Some((entry.get("value").unwrap_or(entry).as_str()?, &layer.base))
            })?;
            let value =
                if is_on(name, "relative") { base.join(value).into() } else { value.into() };
            (is_on(name, "force") || env::var_os(name).is_none()).then(|| (name.to_owned(), value))
        };
        BTreeSet::from_iter(self.keys_in("env")).into_iter().filter_map(variable).collect()
    }

    fn keys_in(&self, table: &str) -> impl Iterator<Item = &str> {
        let tables =
            self.layers().filter_map(move |layer| layer.settings.get(table)?.as_table_like());
        tables.flat_map(|table| table.iter().map(|(key, _)| key))
    }
}

fn first_in<'l>(
    layers: impl IntoIterator<Item = &'l Layer>,
    key: &[&str],
) -> Option<(Item, &'l Path)> {
    layers.into_iter().find_map(|layer| {
        let value = key.iter().try_fold(layer.settings.as_item(), |table, name| table.get(name))?;
        Some((value.clone(), &*layer.base))
    })
}

fn words_in(value: &Item) -> Vec<String> {
    let items = value.as_array().into_iter().flatten().filter_map(|item| item.as_str());
    items.chain(value.as_str().unwrap_or_default().split_whitespace()).map(str::to_owned).collect()
}

/// A bare name is left for the system to find in `PATH`.
fn program_path(path: &str, base: &Path) -> PathBuf {
    if path.contains(std::path::is_separator) { base.join(path) } else { path.into() }
}

fn add_file(file: &Path, layers: &mut Vec<Layer>, depth: usize) -> Result<()> {
    let settings =
        files::read(file)?.parse().with_context(|| format!("cannot read {}", file.display()))?;
    let base = file.ancestors().nth(2).unwrap_or(file).to_owned();
    add_layer(Layer { settings, file: Some(file.to_owned()), base }, layers, depth)
}

/// Adds a layer, and after it the files that it includes, of which the last is the strongest.
fn add_layer(layer: Layer, layers: &mut Vec<Layer>, depth: usize) -> Result<()> {
    ensure!(depth < 32, "the files of cargo's configuration include each other");
    let folder = layer.file.as_deref().and_then(Path::parent).unwrap_or(&layer.base);
    let entries = (0..).map_while(|index| layer.settings.get("include")?.get(index));
    let paths = entries.filter_map(|entry| entry.get("path").unwrap_or(entry).as_str());
    let included: Vec<_> = paths.map(|path| folder.join(path)).collect();
    layers.push(layer);
    // cargo itself complains of a missing file that is not optional.
    for file in included.iter().rev().filter(|file| file.is_file()) {
        add_file(file, layers, depth + 1)?;
    }
    Ok(())
}
