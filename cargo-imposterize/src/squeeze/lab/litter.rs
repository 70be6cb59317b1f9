//! What a test does to the files of the scratch copy. The user's tree has none of it, so no later
//! run may meet it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use ignore::WalkBuilder;

use super::Lab;

impl Lab {
    /// It is also the one that cargo names in `CARGO_TARGET_TMPDIR`.
    pub fn emptied_temporary_folder(&self) -> Result<PathBuf> {
        let folder = self.copy.target_folder().join("tmp");
        if folder.exists() {
            remove(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    /// Undoes what `run` does to the files, and says whether that was anything.
    pub fn tidily<T>(&self, run: impl FnOnce() -> Result<T>) -> Result<(T, bool)> {
        let before = Inventory::of(&self.copy.tree());
        let result = run()?;
        let after = Inventory::of(&self.copy.tree());
        let (left, lost) = (after.unlike(&before), before.unlike(&after));
        left.iter().rev().try_for_each(|path| remove(path))?;
        for path in &lost {
            match self.current.get(*path) {
                Some(content) => self.copy.put(path, content.as_deref())?,
                // A build may have made it.
                None if self.copy.original(path).symlink_metadata().is_err() => {}
                None => self.copy.copy_again(path)?,
            }
        }
        Ok((result, !left.is_empty() || !lost.is_empty()))
    }
}

/// A folder has no stamp, since that would change with its entries.
type Stamp = Option<(u64, SystemTime)>;

/// All that a folder holds at one time. Links are not followed, as they may lead to the user's files.
struct Inventory(BTreeMap<PathBuf, Stamp>);

impl Inventory {
    fn of(folder: &Path) -> Self {
        let entries = WalkBuilder::new(folder).standard_filters(false).build().flatten();
        let stamped = entries.map(|entry| {
            let about = entry.metadata().ok().filter(|about| !about.is_dir());
            (entry.into_path(), about.and_then(|about| Some((about.len(), about.modified().ok()?))))
        });
        Inventory(stamped.collect())
    }

    /// What `other` lacks or has otherwise, each folder before its entries.
    fn unlike<'i>(&'i self, other: &Inventory) -> Vec<&'i Path> {
        let unlike = self.0.iter().filter(|(path, stamp)| other.0.get(*path) != Some(stamp));
        unlike.map(|(path, _)| &**path).collect()
    }
}

fn remove(path: &Path) -> Result<()> {
    let is_folder = path.is_dir() && !path.is_symlink();
    let removal = if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removal.with_context(|| format!("cannot remove {}, which the test has left", path.display()))
}
