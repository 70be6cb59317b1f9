//! Copying workspaces into a temporary folder.
//!
//! A copy stands below its whole original path, among links to all that is beside it. So relative
//! paths, cargo's configuration and the toolchain file mean what they did.

mod repository;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use cargo_metadata::Package;
use ignore::{DirEntry, WalkBuilder};
use tempfile::TempDir;

use crate::cargo::{Flags, Workspace, cargo_home};
use crate::console::warn;
use crate::git::Repository;
use crate::process::Stop;

pub struct Scratch {
    _removal: TempDir,
    pub folder: PathBuf,
}

impl Scratch {
    pub fn of(workspaces: &[&Workspace], stop: &Stop) -> Result<Self> {
        let removal =
            TempDir::with_prefix("imposterize-").context("cannot make a scratch folder")?;
        let copy = Scratch { folder: removal.path().canonicalize()?, _removal: removal };
        for workspace in workspaces {
            let left_out =
                [workspace.target_folder(), workspace.build_folder(), copy.folder.clone()];
            let is_wanted = move |entry: &DirEntry| {
                entry.file_name() != ".git"
                    && !left_out.iter().any(|path| path == entry.path())
                    && !entry.path().join("CACHEDIR.TAG").exists()
            };
            copy_tree(workspace.root(), &copy.inside(workspace.root()), is_wanted, stop)?;
        }
        // Cargo reads the configuration in its home anyway, and is not to meet it twice.
        let cargo_home = cargo_home();
        let around: BTreeSet<_> =
            workspaces.iter().flat_map(|w| w.root().ancestors().skip(1)).collect();
        for entry in around.into_iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten() {
            let path = entry?.path();
            if !path.ends_with(".git") && Some(&path) != cargo_home.as_ref() {
                // It fails for what has been copied.
                let _ = link(&path, copy.inside(&path));
            }
        }
        // Few builds need the repository, so the rest of the work goes on without it.
        if let Some(repository) = Repository::around(workspaces[0].root())
            && let Err(error) = copy.copy_repository(&repository, stop)
        {
            stop.check()?;
            warn(format!("the scratch copy has no git repository: {error:#}"));
        }
        Ok(copy)
    }

    /// Copies what the user has built of other people's crates, which spares building it again.
    pub fn borrow_dependencies(
        &self,
        user: &Workspace,
        own: &[&Package],
        stop: &Stop,
    ) -> Result<()> {
        let names = own.iter().flat_map(|package| {
            package
                .targets
                .iter()
                .map(|target| target.name.clone())
                .chain([package.name.to_string()])
        });
        let names: BTreeSet<_> = names.map(|name| name.replace('-', "_")).collect();
        for part in ["debug/.fingerprint", "debug/build", "debug/deps"] {
            let names = names.clone();
            let is_wanted = move |entry: &DirEntry| {
                let name = entry.file_name().to_string_lossy();
                let stem = name.rsplit_once('-').map_or("", |(stem, _)| stem).replace('-', "_");
                let is_own = names.contains(&stem)
                    || stem.strip_prefix("lib").is_some_and(|s| names.contains(s));
                entry.depth() != 1
                    || !is_own
                        && !name.ends_with(".o")
                        && (name.contains('.') || entry.path().is_dir())
            };
            if copy_tree(
                &user.build_folder().join(part),
                &self.target_folder().join(part),
                is_wanted,
                stop,
            )
            .is_err()
            {
                let _ = fs::remove_dir_all(self.target_folder());
                break;
            }
        }
        Ok(stop.check()?)
    }

    /// The copy of `user`.
    pub fn workspace(&self, user: &Workspace, stop: &Stop) -> Result<Workspace> {
        let manifest_path = user.flags.manifest_path.as_ref();
        let flags = Flags {
            target_dir: Some(self.target_folder()),
            manifest_path: manifest_path.map(|path| self.inside(&user.folder.join(path))),
            ..user.flags.clone()
        };
        fs::create_dir_all(self.inside(&user.folder))?;
        let workspace = Workspace::at(self.inside(&user.folder), flags, stop)?;
        let variables = vec![("CARGO_BUILD_BUILD_DIR", self.target_folder().into())];
        Ok(Workspace { variables, ..workspace })
    }

    /// Gives a file of the copy this content, or removes it.
    pub fn put(&self, path: &Path, content: Option<&[u8]>) -> Result<()> {
        if fs::read(path).ok().as_deref() == content {
            return Ok(());
        }
        self.ensure_it_holds(path)?;
        // It may be read-only, or a link.
        let _ = fs::remove_file(path);
        let write = |bytes| fs::create_dir_all(path.with_file_name("")).and(fs::write(path, bytes));
        content.map_or(Ok(()), write).with_context(|| format!("cannot write {}", path.display()))
    }

    /// For an entry that the copy has lost.
    pub fn copy_again(&self, path: &Path) -> Result<()> {
        self.ensure_it_holds(path)?;
        copy_entry(&self.original(path), path)
    }

    pub fn target_folder(&self) -> PathBuf {
        self.folder.join("target")
    }

    pub fn tree(&self) -> PathBuf {
        self.folder.join("tree")
    }

    pub fn inside(&self, original: &Path) -> PathBuf {
        let is_relative =
            |part: &Component<'_>| !matches!(part, Component::Prefix(_) | Component::RootDir);
        self.tree().join(original.components().filter(is_relative).collect::<PathBuf>())
    }

    pub fn original(&self, inside: &Path) -> PathBuf {
        inside.strip_prefix(self.tree()).map_or(inside.to_owned(), |path| Path::new("/").join(path))
    }

    /// Whether writing it would change the copy, and no file of the user's through a link.
    pub fn holds(&self, path: &Path) -> bool {
        let folder = path.ancestors().skip(1).find_map(|folder| folder.canonicalize().ok());
        folder.is_some_and(|folder| folder.starts_with(&self.folder))
    }

    fn ensure_it_holds(&self, path: &Path) -> Result<()> {
        anyhow::ensure!(self.holds(path), "{} is outside the scratch copy", path.display());
        Ok(())
    }
}

fn copy_tree(
    from: &Path,
    to: &Path,
    is_wanted: impl Fn(&DirEntry) -> bool + Send + Sync + 'static,
    stop: &Stop,
) -> Result<()> {
    // `from` itself may be a link, which is to become a folder.
    fs::create_dir_all(to)?;
    let mut walk = WalkBuilder::new(from);
    for entry in walk.standard_filters(false).filter_entry(is_wanted).build().skip(1) {
        stop.check()?;
        let entry = entry?;
        copy_entry(entry.path(), &to.join(entry.path().strip_prefix(from)?))?;
    }
    Ok(())
}

/// A file keeps its time, by which cargo tells what is built.
fn copy_entry(from: &Path, to: &Path) -> Result<()> {
    let copy = || -> io::Result<()> {
        let about = from.symlink_metadata()?;
        if about.is_dir() {
            fs::create_dir_all(to)?;
        } else if about.is_symlink() && !to.is_symlink() {
            link(&fs::read_link(from)?, to)?;
        } else if about.is_file() {
            fs::copy(from, to)?;
            let _ = File::open(to)?.set_modified(about.modified()?);
        }
        Ok(())
    };
    copy().with_context(|| format!("cannot copy {}", from.display()))
}

#[cfg(unix)]
use std::os::unix::fs::symlink as link;

#[cfg(windows)]
fn link(original: &Path, new: impl AsRef<Path>) -> io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    if original.is_dir() { symlink_dir(original, new) } else { symlink_file(original, new) }
}
