//! One test binary: the tests that it has, and the command that runs some.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::Result;
use cargo_metadata::{Artifact, Package, Target};
use memchr::memmem;
use toml_edit::{DocumentMut, Item};

use super::environment::Launcher;
use super::inputs::sources_in;
use crate::console::{indented, plain_text};
use crate::files;
use crate::process::{Child, Exit, Stop, Streams};

/// A listing that takes longer has hung.
const LISTING_LIMIT: Duration = Duration::from_secs(120);

pub struct Binary {
    /// As nextest has it: `store`, `store::api` or `store::bin/server`.
    pub id: String,
    pub target: Target,
    launcher: Launcher,
    pub has_libtest: bool,
    has_summary_text: OnceLock<bool>,
}

#[derive(Clone)]
pub struct Listed {
    pub name: String,
    /// `None` if the harness lists the same tests with `--ignored` as without. It may not know that
    /// flag, so it is left to decide for itself.
    pub is_ignored: Option<bool>,
    /// Its binary has a `main` of its own, which cannot list tests and so is one.
    pub is_whole_binary: bool,
}

impl Binary {
    pub(super) fn new(package: &Package, test: &Artifact, launcher: Launcher) -> Result<Self> {
        let (target, name) = (test.target.clone(), package.name.to_string());
        let mut id = match section_of(&target) {
            "lib" => name.clone(),
            "test" => format!("{name}::{}", target.name),
            section => format!("{name}::{section}/{}", target.name),
        };
        id.extend(launcher.platform.iter().map(|platform| format!("@{platform}")));
        let has_libtest = has_libtest(package.manifest_path.as_std_path(), &target)?;
        Ok(Binary { id, target, launcher, has_libtest, has_summary_text: OnceLock::new() })
    }

    pub fn path(&self) -> &Path {
        &self.launcher.path
    }

    /// Starts the binary as cargo would, without any argument yet.
    pub fn command(&self) -> Command {
        self.launcher.command()
    }

    /// The value that a variable has in the binary's tests.
    pub fn variable(&self, name: &str) -> Option<OsString> {
        self.launcher.variable(name)
    }

    /// The binary as one test, which is named after its target.
    pub fn as_one_test(&self) -> Listed {
        Listed { name: self.target.name.clone(), is_ignored: Some(false), is_whole_binary: true }
    }

    pub fn list(&self, stop: &Stop) -> Result<Vec<Listed>> {
        let whole = || vec![self.as_one_test()];
        if !self.has_libtest && !self.may_know_listing() {
            return Ok(whole());
        }
        let start = |only_ignored: bool| {
            let mut command = self.launcher.command();
            command.args(["--list", "--format", "terse"]).args(only_ignored.then_some("--ignored"));
            Child::spawn(command, Streams::Merged)
        };
        let early = self.has_libtest.then(|| start(true));
        let (ending, all) = start(false)?.finish(Some(LISTING_LIMIT), stop)?;
        if !self.has_libtest && (!ending.is_success() || names(&all).next().is_none()) {
            return Ok(whole());
        } else if !ending.is_success() {
            let said = indented(&plain_text(&all));
            let message = format!("cannot list the tests of {}, which said:\n{said}", self.id);
            return Err(Exit::LISTING_FAILED.because(message));
        }
        let (_, ignored) =
            early.unwrap_or_else(|| start(true))?.finish(Some(LISTING_LIMIT), stop)?;
        // A harness of the user's own may give two tests one name, and ignore only one of them.
        let mut active = HashMap::<&str, isize>::new();
        names(&all).for_each(|name| *active.entry(name).or_default() += 1);
        names(&ignored).for_each(|name| *active.entry(name).or_default() -= 1);
        let knows_ignored = self.has_libtest || active.values().any(|&count| count > 0);
        let each = names(&all).map(|name| Listed {
            name: name.to_owned(),
            is_ignored: knows_ignored.then(|| active[name] <= 0),
            is_whole_binary: false,
        });
        Ok(each.collect())
    }

    /// A `main` that reads no arguments would take a request for its list as one to run.
    fn may_know_listing(&self) -> bool {
        self.contains_any(&["--list", "terse", ": test\n"])
    }

    /// Whether the harness has the text of the standard one's closing line, as its imitations do.
    pub fn can_summarise(&self) -> bool {
        *self.has_summary_text.get_or_init(|| self.contains_any(&[" filtered out"]))
    }

    fn contains_any(&self, texts: &[&str]) -> bool {
        let program = std::fs::read(self.path()).unwrap_or_default();
        texts.iter().any(|text| memmem::find(&program, text.as_bytes()).is_some())
    }

    /// Runs `tests` one after another, and lets them print. `if_undecided` is the user's flag for
    /// ignored tests, which a harness is given if it has to decide on those itself.
    pub fn command_for(&self, tests: &[&Listed], if_undecided: Option<&str>) -> Command {
        let mut command = self.launcher.command();
        if tests.iter().any(|test| test.is_whole_binary) {
            return command;
        }
        command.args(["--exact", "--nocapture"]);
        match tests {
            [test] => command
                .args(test.is_ignored.map_or(if_undecided, |is_so| is_so.then_some("--ignored"))),
            _ => command.args(["--include-ignored", "--test-threads=1", "--quiet"]),
        };
        command.args(tests.iter().any(|test| test.name.starts_with('-')).then_some("--"));
        command.args(tests.iter().map(|test| &test.name));
        command
    }

    /// The files of its own crate, as the compiler has noted them. They are relative to `root`.
    pub fn sources(&self, root: &Path) -> Vec<PathBuf> {
        sources_in(&self.path().with_extension("d"), root)
    }
}

/// libtest-mimic calls a benchmark `bench`, and `cargo test` runs those once as tests too.
fn names(listing: &str) -> impl Iterator<Item = &str> {
    let entries = listing.lines().filter_map(|line| line.rsplit_once(": "));
    entries.filter(|(_, kind)| ["test", "benchmark", "bench"].contains(kind)).map(|(name, _)| name)
}

/// Where Cargo.toml declares it.
fn section_of(target: &Target) -> &'static str {
    let sections = [
        ("bin", target.is_bin()),
        ("test", target.is_test()),
        ("example", target.is_example()),
        ("bench", target.is_bench()),
    ];
    sections.into_iter().find(|(_, is_it)| *is_it).map_or("lib", |(section, _)| section)
}

/// Cargo's metadata does not tell.
fn has_libtest(manifest: &Path, target: &Target) -> Result<bool> {
    let manifest: DocumentMut = files::read(manifest)?.parse()?;
    let Some(section) = manifest.get(section_of(target)) else { return Ok(true) };
    let is_named = |table: &&Item| table.get("name").and_then(Item::as_str) == Some(&target.name);
    let table = (0..).map_while(|index| section.get(index)).find(is_named).unwrap_or(section);
    Ok(table.get("harness").and_then(Item::as_bool).unwrap_or(true))
}
