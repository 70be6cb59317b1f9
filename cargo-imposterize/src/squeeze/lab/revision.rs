//! How a git revision differs from the user's tree.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Content;
use crate::git::Repository;

pub struct Revision {
    pub name: String,
    /// What it has for each file that differs.
    pub files: BTreeMap<PathBuf, Content>,
}

impl Revision {
    pub fn named(name: &str, repository: Option<&Repository>) -> Result<Self> {
        let git = repository.with_context(|| {
            format!("there is no revision `{name}`, since this is no git repository")
        })?;
        let wanted = format!("{name}^{{commit}}");
        let commit = git.ask(&["rev-parse", "--verify", "--end-of-options", &wanted]);
        let commit = commit.with_context(|| format!("git knows no revision `{name}`"))?;
        let commit = String::from_utf8_lossy(&commit).trim().to_owned();
        let changed = git.list(&["diff-index", "--name-only", "--no-renames", "-z", &commit, "--"]);
        let new = git.list(&["ls-files", "--others", "--exclude-standard", "-z"]);
        let (changed, new) =
            changed.zip(new).with_context(|| format!("git cannot compare with `{name}`"))?;
        let old = |path: &String| git.ask(&["cat-file", "--filters", &format!("{commit}:{path}")]);
        let new = new.iter().filter(|path| !path.split('/').any(|part| part == "target"));
        let files =
            new.map(|path| (path, None)).chain(changed.iter().map(|path| (path, old(path))));
        let files = files.map(|(path, old)| (git.top.join(path), old)).filter(|(path, old)| {
            let is_untracked_lock = old.is_none() && path.ends_with("Cargo.lock");
            !is_untracked_lock && !path.is_symlink() && std::fs::read(path).ok() != *old
        });
        Ok(Revision { name: name.to_owned(), files: files.collect() })
    }
}
