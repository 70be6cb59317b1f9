//! Gives a scratch copy a git repository of its own, since build scripts often ask git for a version.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use ignore::DirEntry;

use super::{Scratch, copy_tree};
use crate::git::Repository;
use crate::process::Stop;

/// These parts of a repository are large, or would act on the user's own tree.
const LEFT_OUT: [&str; 7] =
    ["objects", "lfs", "modules", "worktrees", "hooks", "commondir", "gitdir"];

impl Scratch {
    /// Copies the references and the index of `repository`, and reads its objects where they are.
    pub(super) fn copy_repository(&self, repository: &Repository, stop: &Stop) -> Result<()> {
        let folder = |flag: &str| -> Result<PathBuf> {
            let said =
                repository.ask(&["rev-parse", flag]).context("git cannot find its folder")?;
            Ok(repository.top.join(String::from_utf8(said)?.trim_end_matches('\n')))
        };
        let shared = folder("--git-common-dir")?;
        let copy = self.inside(&repository.top).join(".git");
        self.ensure_it_holds(&copy)?;
        // A linked work tree keeps its own `HEAD` and index apart from the shared folder.
        let linked = Some(folder("--git-dir")?).filter(|folder| *folder != shared);
        for original in [&shared].into_iter().chain(&linked) {
            let is_wanted = |entry: &DirEntry| {
                let is_left_out = LEFT_OUT.iter().any(|name| entry.file_name() == *name);
                !(entry.depth() == 1 && is_left_out || entry.path_is_symlink())
            };
            copy_tree(original, &copy, is_wanted, stop)?;
        }
        let info = copy.join("objects/info");
        fs::create_dir_all(&info)?;
        fs::write(info.join("alternates"), format!("{}\n", shared.join("objects").display()))?;
        forget_work_tree(repository, &copy);
        Ok(())
    }
}

/// A submodule's settings name its work tree, which is the user's and not the copy.
fn forget_work_tree(repository: &Repository, copy: &Path) {
    for file in ["config", "config.worktree"].map(|name| copy.join(name)) {
        // git fails if the setting is not there, which is just as good.
        repository.ask(&["config", "--file", &file.to_string_lossy(), "--unset", "core.worktree"]);
    }
}
