//! Reading and writing files, with errors that name them.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

use anyhow::{Context, Result};

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|about| about.modified()).ok()
}

/// All at once or not at all. The file keeps its permissions, and a link to it stays a link.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let write = || -> io::Result<()> {
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        let permissions = match path.metadata() {
            Ok(old) if old.permissions().readonly() => Err(io::ErrorKind::PermissionDenied)?,
            // A device or a pipe is not ours to replace.
            Ok(old) if !old.is_file() => return fs::write(&path, text),
            old => old.ok().map(|old| old.permissions()),
        };
        fs::create_dir_all(folder)?;
        let mut new =
            tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
        new.write_all(text.as_bytes())?;
        permissions.map(|old| new.as_file().set_permissions(old)).transpose()?;
        new.persist(&path)?;
        Ok(())
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
