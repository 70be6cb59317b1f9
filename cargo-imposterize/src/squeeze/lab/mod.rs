//! The scratch copy of the workspace, in which everything is built and run.

mod litter;
mod revision;
pub mod wrapper;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::{Package, Target};

pub use self::revision::Revision;
pub use self::wrapper::Lints;
use crate::cargo::{self, Build, Flags, Workspace};
use crate::git::Repository;
use crate::process::{Confinement, Stop, Streams};
use crate::scratch::Scratch;

/// The user's tree as it is, or as the good revision has it.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Bad,
    Good,
}

impl Side {
    pub fn name(self) -> &'static str {
        match self {
            Side::Bad => "your tree",
            Side::Good => "the good revision",
        }
    }
}

/// A file's bytes, if it exists.
type Content = Option<Vec<u8>>;

/// One crate of a package.
#[derive(Clone, PartialEq)]
pub struct Unit {
    pub package: String,
    pub target: Target,
}

impl Unit {
    pub fn is_product(&self) -> bool {
        let target = &self.target;
        !(target.is_test() || target.is_example() || target.is_bench() || target.is_custom_build())
    }
}

/// How programs are run that the user never wrote: pruned tests, drafts, and mixes of revisions.
pub enum Variants {
    Confined(Confinement),
    /// The user has asked for this, with `--unconfined`.
    Unconfined,
    /// No variant is run. The unchanged test runs unconfined, as it does under `cargo test`.
    NotRun,
}

pub struct Lab {
    pub stop: Stop,
    pub variants: Variants,
    /// The crates whose source was copied, each package's library first.
    pub units: Vec<Unit>,
    pub copy: Scratch,
    workspace: Workspace,
    good: BTreeMap<PathBuf, Content>,
    /// What the user's tree has for each file that has been changed here.
    bad: BTreeMap<PathBuf, Content>,
    /// What each of those has here by now.
    current: BTreeMap<PathBuf, Content>,
}

impl Lab {
    pub fn of(user: &Workspace, repository: Option<&Repository>, stop: &Stop) -> Result<Self> {
        let workspaces = with_neighbours(user, repository, stop)?;
        let copy = Scratch::of(&workspaces.iter().chain([user]).collect::<Vec<_>>(), stop)?;
        let packages =
            [user].into_iter().chain(&workspaces).flat_map(|each| &each.metadata.packages);
        let packages: Vec<&Package> = packages.collect();
        copy.borrow_dependencies(user, &packages, stop)?;
        let units = packages.iter().flat_map(|package| {
            package.targets.iter().map(|target| {
                let mut target = target.clone();
                target.src_path = copy.inside(target.src_path.as_std_path()).try_into()?;
                Ok(Unit { package: package.name.to_string(), target })
            })
        });
        let units = units.collect::<Result<_>>()?;
        let workspace = copy.workspace(user, stop)?;
        let (good, bad, current) = Default::default();
        let variants = Variants::NotRun;
        Ok(Lab { stop: stop.clone(), variants, units, copy, workspace, good, bad, current })
    }

    pub fn runs_variants(&self) -> bool {
        !matches!(self.variants, Variants::NotRun)
    }

    pub fn root(&self) -> &Path {
        self.workspace.root()
    }

    /// As the user would write it.
    pub fn shown(&self, path: &Path) -> String {
        let outside = || self.copy.original(path);
        path.strip_prefix(self.root())
            .map_or_else(|_| outside(), Path::to_owned)
            .display()
            .to_string()
    }

    pub fn set_good(&mut self, revision: &Revision, stays: impl Fn(&Path) -> bool) {
        let files = revision.files.iter().map(|(path, old)| (self.copy.inside(path), old.clone()));
        self.good = files.filter(|(path, _)| self.copy.holds(path) && !stays(path)).collect();
    }

    /// Undoes every change but those that make it this side.
    pub fn reset(&mut self, side: Side) -> Result<()> {
        let mut wanted = self.bad.clone();
        if side == Side::Good {
            wanted.extend(self.good.clone());
        }
        wanted.iter().try_for_each(|(path, content)| self.put(path, content.as_deref()))
    }

    pub fn write(&mut self, path: &Path, text: &str) -> Result<()> {
        self.put(path, Some(text.as_bytes()))
    }

    fn put(&mut self, path: &Path, content: Option<&[u8]>) -> Result<()> {
        self.bad.entry(path.to_owned()).or_insert_with(|| fs::read(path).ok());
        self.current.insert(path.to_owned(), content.map(Vec::from));
        self.copy.put(path, content)
    }

    /// The tests of `unit`, or all that the user's flags choose.
    pub fn build(&self, unit: Option<&Unit>, lints: Lints) -> Result<Build> {
        let mut workspace = self.workspace.clone();
        workspace.variables.extend(wrapper::variables(&self.copy, lints)?);
        if let Some(unit) = unit {
            workspace.flags = workspace.flags_for(&unit.package, &unit.target);
        }
        let mut build = cargo::build(&workspace, Streams::Merged, &self.stop)?;
        build.binaries.retain(|binary| unit.is_none_or(|unit| self.unit_of(binary) == Some(unit)));
        Ok(build)
    }

    pub fn unit_of(&self, binary: &cargo::Binary) -> Option<&Unit> {
        let is_its =
            |own: &Target| own.src_path == binary.target.src_path && own.kind == binary.target.kind;
        self.units.iter().find(|unit| is_its(&unit.target))
    }
}

/// The other workspaces of the same repository that this one depends on by path.
fn with_neighbours(
    user: &Workspace,
    repository: Option<&Repository>,
    stop: &Stop,
) -> Result<Vec<Workspace>> {
    let mut found: Vec<Workspace> = Vec::new();
    loop {
        let known = || found.iter().chain([user]);
        let is_new = |path: &&Path| {
            repository.is_some_and(|repository| path.starts_with(&repository.top))
                && !known().any(|each| path.starts_with(each.root()) || *path == each.folder)
        };
        let Some(next) = known().flat_map(Workspace::path_dependencies).find(is_new) else {
            return Ok(found);
        };
        found.push(Workspace::at(next.to_owned(), Flags::default(), stop)?);
    }
}
