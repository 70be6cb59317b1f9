//! The workspace's files, as they are and as a plan would have them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::semver::Version;
use cargo_metadata::{Dependency, Edition, Package};

use super::manifest::{Manifest, Supplier};
use super::model::{File, Survey};
use super::plan::Plan;
use super::read;
use super::rewrite::{Circumstances, rewritten};
use crate::cargo::Workspace;
use crate::source::Source;

/// The new text of each file that changes.
pub type Changes = BTreeMap<PathBuf, String>;

pub struct Project<'w> {
    pub workspace: &'w Workspace,
    pub survey: Survey,
    /// The files that cannot be read or parsed, each with the reason.
    pub unread: Vec<(PathBuf, String)>,
    /// The packages in which something that was not translated turns out to need mockall.
    pub needing_mockall: BTreeMap<usize, String>,
    /// The chains whose shortest translation does not compile.
    pub literal: BTreeSet<usize>,
    /// The root's, and each package's.
    manifests: BTreeMap<PathBuf, Manifest>,
    pub supplier: Supplier,
}

fn mockall_of(package: &Package) -> impl Iterator<Item = &Dependency> {
    package.dependencies.iter().filter(|dependency| dependency.name == "mockall")
}

impl<'w> Project<'w> {
    pub fn read(workspace: &'w Workspace, supplier: Supplier) -> Result<Self> {
        let packages = &workspace.metadata.packages;
        let (mut files, mut unread) = (Vec::new(), Vec::new());
        for (package, own) in packages.iter().enumerate() {
            let has_mockall = mockall_of(own).next().is_some();
            for path in rust_files(own.manifest_path.with_file_name("").as_std_path(), workspace) {
                match Source::read(&path) {
                    Ok(source) => files.push(File { path, source, package, has_mockall }),
                    Err(error) => unread.push((package, path, format!("{:#}", error.root_cause()))),
                }
            }
        }
        let is_old = |own: &Dependency| {
            (0..14).any(|minor| {
                own.req.matches(&Version::new(0, minor, 99))
                    || own.req.matches(&Version::new(0, minor, 1))
            })
        };
        let survey = read::survey(files, !packages.iter().flat_map(mockall_of).any(is_old));
        let paths = packages
            .iter()
            .map(|own| own.manifest_path.clone().into())
            .chain([workspace.root().join("Cargo.toml")]);
        let manifests = paths
            .map(|path: PathBuf| Ok((path.clone(), Manifest::read(&path)?)))
            .collect::<Result<_>>()?;
        let (literal, needing_mockall) = Default::default();
        let mut project = Project {
            workspace,
            survey,
            unread: Vec::new(),
            needing_mockall,
            literal,
            manifests,
            supplier,
        };
        unread.into_iter().for_each(|(package, path, why)| project.leave(package, path, why));
        Ok(project)
    }

    /// What a file that cannot be rewritten names has to stay.
    fn leave(&mut self, package: usize, path: PathBuf, why: String) {
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap_or_default()).into_owned();
        let shown = self.shown(&path);
        for index in 0..self.survey.mocks.len() {
            let mock = &self.survey.mocks[index];
            if text.contains(&mock.name) {
                self.survey.object(
                    &[index].into(),
                    mock.at.clone(),
                    format!("{shown} names it, and does not parse"),
                );
            }
        }
        if text.contains("mockall") {
            self.needing_mockall.insert(package, format!("{shown} names it, and does not parse"));
        }
        self.unread.push((path, why));
    }

    pub fn shown(&self, path: &Path) -> String {
        path.strip_prefix(self.workspace.root()).unwrap_or(path).display().to_string()
    }

    pub fn keeps_mockall(&self, plan: &Plan, package: usize) -> bool {
        self.needing_mockall.contains_key(&package)
            || plan.need_of_mockall(&self.survey, package).is_some()
    }

    pub fn original(&self, path: &Path) -> &str {
        let source =
            self.survey.files.iter().find(|own| own.path == path).map(|own| &own.source.text);
        source.or(self.manifests.get(path).map(|own| &own.original)).map_or("", String::as_str)
    }

    /// The source has marks in it.
    pub fn changes(&self, plan: &Plan) -> Changes {
        let (mut changes, mut manifests) = (Changes::new(), self.manifests.clone());
        let (mut is_inherited, mut inherits_old) = (false, false);
        let has_threads = self
            .survey
            .files
            .iter()
            .any(|own| ["spawn", "par_iter"].iter().any(|word| own.source.text.contains(word)));
        for (index, package) in self.workspace.metadata.packages.iter().enumerate() {
            let circumstances = Circumstances {
                keeps_mockall: self.keeps_mockall(plan, index),
                has_threads,
                has_defaults: mockall_of(package)
                    .any(|own| own.features.iter().any(|own| own == "nightly")),
                needs_extern_crate: package.edition == Edition::E2015,
            };
            let mut adds = false;
            for (file, own) in
                self.survey.files.iter().enumerate().filter(|(_, own)| own.package == index)
            {
                let text = rewritten(file, &self.survey, plan, &self.literal, &circumstances);
                if text != own.source.text {
                    adds |= text.contains("imposterize::");
                    changes.insert(own.path.clone(), text);
                }
            }
            if let Some(manifest) = manifests.get_mut(package.manifest_path.as_std_path()) {
                let (new, old) =
                    manifest.migrate_package(&self.supplier, adds, circumstances.keeps_mockall);
                (is_inherited, inherits_old) = (is_inherited || new, inherits_old || old);
            }
        }
        if let Some(root) = manifests.get_mut(&self.workspace.root().join("Cargo.toml")) {
            root.migrate_workspace(&self.supplier, is_inherited, inherits_old);
        }
        let manifests = manifests.into_iter().map(|(path, own)| (path, own.text()));
        changes.extend(manifests.filter(|(path, text)| self.original(path) != text));
        changes
    }
}

/// Not those of another package below it.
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
    files
        .map(ignore::DirEntry::into_path)
        .filter(|path| path.extension().is_some_and(|own| own == "rs"))
        .collect()
}
