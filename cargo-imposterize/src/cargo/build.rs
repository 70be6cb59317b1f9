//! `cargo test --no-run`, and what it has made.

use std::iter::successors;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Context, Result};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel, DiagnosticSpan};
use cargo_metadata::{Artifact, BuildScript, Message};

use super::environment::Environment;
use super::{Binary, Workspace, cargo};
use crate::console::color_flag;
use crate::process::{Child, Lines, Stop, Streams};

#[derive(Default)]
pub struct Build {
    pub has_succeeded: bool,
    pub binaries: Vec<Binary>,
    /// Whether the library is among what was built, so that there may be suites.
    pub uses_library: bool,
    /// The compiler's errors and cargo's own words, unless they were shown.
    pub errors: Vec<Diagnostic>,
    pub remarks: String,
    /// The crates that were built from a path, and not from a registry or from git.
    pub(super) local_artifacts: Vec<Artifact>,
    pub(super) programs: Vec<Artifact>,
    pub(super) scripts: Vec<BuildScript>,
}

/// With `Streams::Merged`, it shows nothing.
pub fn build(workspace: &Workspace, streams: Streams, stop: &Stop) -> Result<Build> {
    let mut command = cargo(&workspace.folder);
    command.args(["test", "--no-run"]).args(match streams {
        Streams::ErrorsShown => ["--message-format=json-render-diagnostics", color_flag()],
        Streams::Merged => ["--message-format=json", "--color=never"],
    });
    if let Streams::ErrorsShown = streams {
        command.args(workspace.flags.for_output());
    }
    command.args(workspace.flags.for_packages()).args(workspace.flags.for_targets());
    command.args(workspace.flags.for_jobs());
    command.envs(workspace.variables.iter().cloned());
    let mut build = Build::default();
    let mut lines = Lines::default();
    let (ending, environment) = thread::scope(|scope| {
        let environment = scope.spawn(|| Environment::of(workspace));
        let ending = Child::spawn(command, streams).and_then(|child| {
            child.follow(None, stop, |bytes| lines.push(bytes, |line| build.note(line)))
        });
        (ending, environment.join().expect("reading the configuration does not panic"))
    });
    build.has_succeeded = ending?.is_success();
    if build.has_succeeded {
        build.binaries = build.test_binaries(workspace, &environment?, stop)?;
    }
    Ok(build)
}

/// The files and lines that an error points at, with the calls of any macros that they are in.
pub fn places_of(error: &Diagnostic, root: &Path) -> Vec<(PathBuf, usize)> {
    let primary = error.spans.iter().filter(|span| span.is_primary);
    let outwards = |span| {
        successors(Some(span), |span: &&DiagnosticSpan| Some(&span.expansion.as_ref()?.span))
    };
    let each = primary.flat_map(outwards);
    each.filter_map(|span| Some((root.join(&span.file_name).canonicalize().ok()?, span.line_start)))
        .collect()
}

impl Build {
    /// Stands for the build where only doc tests run, which cargo builds as it runs them.
    pub fn of_nothing() -> Self {
        Build { has_succeeded: true, ..Build::default() }
    }

    pub fn complaints(&self) -> String {
        let errors = self.errors.iter().filter_map(|error| error.rendered.as_deref());
        let is_progress = |line: &&str| {
            line.starts_with("   ") && line.trim_start().starts_with(char::is_uppercase)
        };
        let remarks = self.remarks.split_inclusive('\n').filter(|line| !is_progress(line));
        errors.chain(remarks).collect::<String>().trim_end().to_owned()
    }

    fn note(&mut self, line: &[u8]) {
        match serde_json::from_slice(line) {
            Ok(Message::CompilerArtifact(artifact)) => {
                self.uses_library |= artifact.target.name == "imposterize";
                if artifact.package_id.repr.starts_with("path+") {
                    self.local_artifacts.push(artifact.clone());
                }
                self.programs.extend(artifact.executable.is_some().then_some(artifact));
            }
            Ok(Message::BuildScriptExecuted(script)) => self.scripts.push(script),
            Ok(Message::CompilerMessage(said)) if said.message.level == DiagnosticLevel::Error => {
                self.errors.push(said.message);
            }
            Ok(_) => {}
            Err(_) => self.remarks += &String::from_utf8_lossy(line),
        }
    }

    fn test_binaries(
        &self,
        workspace: &Workspace,
        environment: &Environment,
        stop: &Stop,
    ) -> Result<Vec<Binary>> {
        let tests = || self.programs.iter().filter(|artifact| artifact.profile.test);
        let members = &workspace.metadata.workspace_members;
        let has_strangers = tests().any(|test| !members.contains(&test.package_id));
        let wider = has_strangers.then(|| workspace.with_dependencies(stop)).transpose()?;
        let packages = &wider.as_ref().unwrap_or(&workspace.metadata).packages;
        let each = tests().map(|test| {
            let package = packages.iter().find(|package| package.id == test.package_id);
            let package = package.context("cargo has built a package that it does not list")?;
            Binary::new(package, test, environment.launcher(package, test, self)?)
        });
        let mut binaries = each.collect::<Result<Vec<_>>>()?;
        binaries.sort_by(|left, right| left.id.cmp(&right.id));
        Ok(binaries)
    }
}
