//! Holds the workspace's files as they are, and gives them as a plan would have them.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use cargo_metadata::semver::Version;
use cargo_metadata::{Dependency, Edition, Package};

use super::manifest::{Manifest, Needs, Supplier};
use super::model::{File, Reason, Survey};
use super::plan::{Findings, Plan};
use super::read;
use super::rewrite::{Circumstances, marks, rewritten};
use crate::cargo::Workspace;
use crate::process::Stop;
use crate::source::{Source, formatted};

/// The new text of each file that changes.
pub type Changes = BTreeMap<PathBuf, String>;

/// Source that has one of these words may call a function on a thread that is not the test's.
const SIGNS_OF_THREADS: [&str; 4] = ["spawn", "par_iter", "thread", "rayon"];

pub struct Project<'w> {
    pub workspace: &'w Workspace,
    pub survey: Survey,
    pub findings: Findings,
    /// The files that cannot be read or parsed, each with the reason.
    pub unread: Vec<(PathBuf, String)>,
    pub supplier: Supplier,
    /// The position of each file in the survey.
    files: HashMap<PathBuf, usize>,
    /// The root's manifest, and each package's.
    manifests: BTreeMap<PathBuf, Manifest>,
}

pub fn mockall_of(package: &Package) -> impl Iterator<Item = &Dependency> {
    package.dependencies.iter().filter(|dependency| dependency.name == "mockall")
}

impl<'w> Project<'w> {
    pub fn read(workspace: &'w Workspace, supplier: Supplier, stop: &Stop) -> Result<Self> {
        let packages = &workspace.metadata.packages;
        let mut files = Vec::new();
        let mut unread = Vec::new();
        let mut manifests = BTreeMap::new();
        for (index, package) in packages.iter().enumerate() {
            let has_mockall = mockall_of(package).next().is_some();
            for path in
                rust_files(package.manifest_path.with_file_name("").as_std_path(), workspace)
            {
                stop.check()?;
                match Source::read(&path).map(Rc::new) {
                    Ok(source) => files.push(File { path, source, package: index, has_mockall }),
                    Err(error) => unread.push((index, path, format!("{:#}", error.root_cause()))),
                }
            }
        }
        let paths = packages.iter().map(|package| package.manifest_path.clone().into());
        for path in paths.chain([workspace.root().join("Cargo.toml")]) {
            manifests.insert(path.clone(), Manifest::read(&path)?);
        }

        let has_loose_sequences = !packages.iter().flat_map(mockall_of).any(has_exact_sequences);
        let survey = read::survey(files, has_loose_sequences, stop)?;
        let files = survey
            .files
            .iter()
            .enumerate()
            .map(|(index, file)| (file.path.clone(), index))
            .collect();
        let findings = Findings::none(&survey);
        let mut project =
            Project { workspace, survey, findings, unread: Vec::new(), supplier, files, manifests };
        unread.into_iter().for_each(|(package, path, why)| project.leave(package, path, why));
        Ok(project)
    }

    /// Notes a file that cannot be rewritten. The mocks that it names have to stay.
    fn leave(&mut self, package: usize, path: PathBuf, why: String) {
        let bytes = std::fs::read(&path).unwrap_or_default();
        let content = String::from_utf8_lossy(&bytes);
        let text = format!("{} names it, and does not parse", self.shown(&path));
        for (index, mock) in self.survey.mocks.iter().enumerate() {
            if content.contains(&mock.name) {
                self.findings
                    .objections
                    .push((index, Reason { at: mock.at.clone(), text: text.clone() }));
            }
        }
        if content.contains("mockall") {
            self.findings.needing_mockall.insert(package, text);
        }
        self.unread.push((path, why));
    }

    pub fn shown(&self, path: &Path) -> String {
        path.strip_prefix(self.workspace.root()).unwrap_or(path).display().to_string()
    }

    pub fn file_at(&self, path: &Path) -> Option<&File> {
        self.files.get(path).map(|&file| &self.survey.files[file])
    }

    pub fn package(&self, index: usize) -> &'w Package {
        &self.workspace.metadata.packages[index]
    }

    pub fn original(&self, path: &Path) -> &str {
        let source = self.file_at(path).map(|file| &file.source.text);
        source
            .or(self.manifests.get(path).map(|manifest| &manifest.original))
            .map_or("", String::as_str)
    }

    pub fn plan(&self) -> Plan {
        Plan::of(&self.survey, &self.findings)
    }

    /// Gives the files as the plan would have them, with marks in their source.
    pub fn changes(&self, plan: &Plan, stop: &Stop) -> Result<Changes> {
        let packages = &self.workspace.metadata.packages;
        let has_threads = (self.survey.files.iter())
            .any(|file| SIGNS_OF_THREADS.iter().any(|word| file.source.text.contains(word)));
        let mut needs = Vec::from_iter((0..packages.len()).map(|package| Needs {
            mockall: plan.keeping_mockall.contains(&package),
            predicates_feature: plan.keeping_predicates.contains(&package),
            is_outside_tests: self.findings.needing_dependency.contains(&package),
            ..Needs::default()
        }));

        let mut changes = Changes::new();
        for (index, file) in self.survey.files.iter().enumerate() {
            stop.check()?;
            let package = &packages[file.package];
            let needs = &mut needs[file.package];
            let circumstances = Circumstances {
                keeps_mockall: needs.mockall,
                keeps_predicates: needs.predicates_feature,
                has_threads,
                has_defaults: mockall_of(package)
                    .any(|mockall| mockall.features.iter().any(|feature| feature == "nightly")),
                needs_extern_crate: package.edition == Edition::E2015,
            };
            let text = rewritten(index, &self.survey, plan, &circumstances);
            if text != file.source.text {
                let is_new = |path: &str| {
                    text.matches(path).count() > file.source.text.matches(path).count()
                };
                needs.imposterize |= is_new("imposterize::");
                needs.predicates |= is_new("predicates::prelude");
                changes.insert(file.path.clone(), text);
            }
        }
        changes.extend(self.changed_manifests(&needs));
        Ok(changes)
    }

    fn changed_manifests(&self, needs: &[Needs]) -> Changes {
        let mut manifests = self.manifests.clone();
        let mut of_workspace = Needs::default();
        for (package, needs) in self.workspace.metadata.packages.iter().zip(needs) {
            if let Some(manifest) = manifests.get_mut(package.manifest_path.as_std_path()) {
                manifest.migrate_package(&self.supplier, needs, &mut of_workspace);
            }
        }
        if let Some(root) = manifests.get_mut(&self.workspace.root().join("Cargo.toml")) {
            root.migrate_workspace(&self.supplier, &of_workspace);
        }
        let texts = manifests.into_iter().map(|(path, manifest)| (path, manifest.text()));
        texts.filter(|(path, text)| self.original(path) != text).collect()
    }

    /// Removes the marks, and leaves out the files that had no other change.
    pub fn unmarked(&self, changes: &Changes) -> Changes {
        let plain = changes.iter().map(|(path, text)| (path.clone(), marks::without(text)));
        plain.filter(|(path, text)| self.original(path) != text).collect()
    }

    /// Has rustfmt lay out each changed file that was as rustfmt would have it.
    pub fn format(&self, changes: &mut Changes, stop: &Stop) -> Result<()> {
        for (path, text) in changes {
            stop.check()?;
            let Some(file) = self.file_at(path) else { continue };
            let edition = self.package(file.package).edition.as_str();
            let format = |text: &str| formatted(text, &path.with_file_name(""), edition);
            if format(&file.source.text).as_ref() == Some(&file.source.text)
                && let Some(laid_out) = format(text)
            {
                *text = laid_out;
            }
        }
        Ok(stop.check()?)
    }
}

/// Before version 0.14, mockall panics if a step of a sequence has no exact count.
fn has_exact_sequences(mockall: &Dependency) -> bool {
    let accepts = |minor, patch| mockall.req.matches(&Version::new(0, minor, patch));
    (0..14).any(|minor| accepts(minor, 1) || accepts(minor, 99))
}

/// Lists the source files in a package's folder, but not those of another package below it.
fn rust_files(folder: &Path, workspace: &Workspace) -> Vec<PathBuf> {
    let target = workspace.target_folder();
    let mut walk = ignore::WalkBuilder::new(folder);
    walk.require_git(false).parents(false).sort_by_file_name(Ord::cmp).filter_entry(move |entry| {
        let is_apart =
            ["Cargo.toml", "CACHEDIR.TAG"].iter().any(|name| entry.path().join(name).exists());
        !is_apart && entry.path() != target
    });
    let files =
        walk.build().flatten().filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
    let paths = files.map(ignore::DirEntry::into_path);
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}
