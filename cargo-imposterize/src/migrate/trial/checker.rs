//! Runs `cargo check` on a scratch copy, and tells what is new in the compiler's messages.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, bail};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};
use cargo_metadata::{CompilerMessage, Target};

use crate::cargo::{Check, Flags, Workspace, check};
use crate::console::{indented, warn};
use crate::migrate::manifest::Supplier;
use crate::migrate::project::{Changes, Project};
use crate::migrate::rewrite::marks;
use crate::process::Stop;
use crate::scratch::Scratch;
use crate::source::module_files;

pub(super) struct Checker<'c> {
    scratch: Scratch,
    workspace: Workspace,
    stop: &'c Stop,
    /// Each set of features that is checked, with what the compiler says of the tree as it is.
    baselines: Vec<(Flags, Check)>,
    /// The files of the copy that may differ from the user's.
    written: BTreeSet<PathBuf>,
}

/// The messages that a translation has added.
#[derive(Default)]
pub(super) struct Outcome {
    pub errors: Vec<Diagnostic>,
    pub lints: Vec<Diagnostic>,
    /// This many of the lints come from the first set of features, which builds the most code.
    pub lints_of_first_check: usize,
}

impl Outcome {
    pub fn denied_lints(&self) -> Vec<Diagnostic> {
        self.lints.iter().filter(|lint| lint.level == DiagnosticLevel::Error).cloned().collect()
    }
}

impl<'c> Checker<'c> {
    pub fn of(user: &Workspace, stop: &'c Stop) -> Result<Self> {
        let scratch = Scratch::of(&[user], stop)?;
        scratch.borrow_dependencies(user, &Vec::from_iter(&user.metadata.packages), stop)?;
        let workspace = scratch.workspace(user, stop)?;
        let mut checker =
            Checker { scratch, workspace, stop, baselines: Vec::new(), written: BTreeSet::new() };

        let given = checker.workspace.flags.clone();
        let has_choice =
            given.all_features || given.no_default_features || !given.features.is_empty();
        let has_features =
            user.metadata.packages.iter().any(|package| !package.features.is_empty());
        if has_features && !has_choice {
            let all = Flags { all_features: true, ..given.clone() };
            let before = checker.run(&all)?;
            match before.has_succeeded {
                true => checker.baselines.push((all, before)),
                false => warn(
                    "the workspace does not build with all features, so only the default ones are \
                     checked; `--features` chooses others",
                ),
            }
        }
        // A crate that needs one of its features does not build without flags.
        let before = checker.run(&given)?;
        if before.has_succeeded || checker.baselines.is_empty() {
            checker.baselines.push((given, before));
        }
        Ok(checker)
    }

    fn run(&mut self, flags: &Flags) -> Result<Check> {
        self.workspace.flags = flags.clone();
        check(&self.workspace, self.stop)
    }

    /// Refuses to go on if the workspace has an error of its own that would hide those of `changes`.
    pub fn refuse_what_is_broken(&self, project: &Project<'_>, changes: &Changes) -> Result<()> {
        let (_, before) = &self.baselines[0];
        if !before.has_succeeded && failures(before).next().is_none() {
            bail!(
                "cargo cannot check the workspace, so nothing was changed:\n{}",
                indented(before.remarks.trim())
            );
        }
        let mut seen = BTreeSet::new();
        for failure in failures(before).filter(|failure| seen.insert(&failure.target.src_path)) {
            let name = &failure.target.name;
            if self.hides_a_change(&failure.target, project, changes) {
                bail!(
                    "`{name}` does not build as it is, so a translation cannot be checked, and nothing \
                     was changed. Mend it, or name the features that it needs with `--features`:\n{}",
                    indented(failure.message.rendered.as_deref().unwrap_or_default().trim_end())
                );
            }
            warn(format!("`{name}` does not build as it is; none of its files changes"));
        }
        Ok(())
    }

    /// Whether a broken target holds a changed file, or keeps cargo from checking one that may.
    fn hides_a_change(&self, target: &Target, project: &Project<'_>, changes: &Changes) -> bool {
        let root = self.scratch.original(target.src_path.as_std_path());
        let is_needed =
            !(target.is_bin() || target.is_example() || target.is_test() || target.is_bench());
        let Some(file) = project.file_at(&root).filter(|_| is_needed) else {
            return is_needed
                || module_files(&root).iter().any(|file| changes.contains_key(&file.path));
        };
        let name = project.package(file.package).name.as_str();
        let mut dependencies =
            project.workspace.metadata.packages.iter().flat_map(|package| &package.dependencies);
        dependencies.any(|dependency| dependency.name == name)
            || changes
                .keys()
                .filter_map(|path| project.file_at(path))
                .any(|changed| changed.package == file.package)
    }

    /// Checks the workspace with these changes. It stops at the first set of features that fails.
    pub fn check(&mut self, project: &Project<'_>, changes: &Changes) -> Result<Outcome> {
        self.written.extend(changes.keys().cloned());
        for path in &self.written {
            let text = changes.get(path).map_or(project.original(path), String::as_str);
            self.scratch.put(&self.scratch.inside(path), Some(text.as_bytes()))?;
        }
        let mut outcome = Outcome::default();
        for index in 0..self.baselines.len() {
            let after = self.run(&self.baselines[index].0.clone())?;
            let (_, before) = &self.baselines[index];
            if !after.has_succeeded && failures(&after).next().is_none() {
                let remedy = match project.supplier {
                    Supplier::Registry => " `--path` or `--git` says where imposterize is.",
                    _ => "",
                };
                let said = indented(after.remarks.trim());
                bail!(
                    "cargo cannot check the translation, so nothing was changed.{remedy} Cargo said:\n{said}"
                );
            }
            let broken =
                BTreeSet::from_iter(failures(before).map(|failure| &failure.target.src_path));
            let old_lints = BTreeSet::from_iter(before.lints.iter().map(identity));
            let is_checked = |said: &CompilerMessage| !broken.contains(&said.target.src_path);
            outcome
                .errors
                .extend(after.errors.into_iter().filter(is_checked).map(|said| said.message));
            let lints = after.lints.into_iter().filter(is_checked);
            let lints =
                lints.filter(|lint| is_failure(lint) || !old_lints.contains(&identity(lint)));
            outcome.lints.extend(lints.map(|lint| lint.message));
            if index == 0 {
                outcome.lints_of_first_check = outcome.lints.len();
            }
            if !outcome.errors.is_empty() {
                break;
            }
        }
        Ok(outcome)
    }

    /// The user's file that a span of the scratch copy stands for.
    pub fn path_of(&self, span: &DiagnosticSpan) -> PathBuf {
        let path = self.workspace.root().join(&span.file_name);
        self.scratch.original(&path.canonicalize().unwrap_or(path))
    }
}

fn is_failure(said: &CompilerMessage) -> bool {
    said.message.level == DiagnosticLevel::Error
}

/// The errors of a check, and the lints that are denied.
fn failures(check: &Check) -> impl Iterator<Item = &CompilerMessage> {
    check.errors.iter().chain(&check.lints).filter(|said| is_failure(said))
}

/// Identifies a lint in a way that does not change when lines above it are added or removed.
fn identity(lint: &CompilerMessage) -> (String, String, Option<String>) {
    let span = &lint.message.spans[0];
    let highlighted = span.text.first().map(|line| {
        let length = line.highlight_end.saturating_sub(line.highlight_start);
        marks::without(&String::from_iter(
            line.text.chars().skip(line.highlight_start - 1).take(length),
        ))
    });
    (lint.message.message.clone(), span.file_name.clone(), highlighted)
}
