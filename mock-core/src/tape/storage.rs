//! Replacing a tape's file, and keeping other recordings from it meanwhile.

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use fs4::{FileExt, TryLockError};

use crate::serial::next_serial;

const MOST_LINKS: usize = 40;

/// The file that `path` leads to, also if that does not exist yet, so that a link stays a link.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = path.with_file_name("").join(target);
    }
    match (fs::canonicalize(&path), path.parent().zip(path.file_name())) {
        (Ok(whole), _) => whole,
        (_, Some((folder, name))) => resolved(folder).join(name),
        _ => path,
    }
}

/// The file is whole before it takes the tape's name, so an old tape outlasts any failure.
pub(super) fn write(path: &Path, text: &str) -> io::Result<()> {
    if path.is_symlink() {
        return Err(io::Error::other("its symbolic links run in a circle"));
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_extension(format!("{}-{}.draft", std::process::id(), next_serial()));
    let write_draft = || {
        let mut file = File::create(&draft)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()?;
        if let Ok(old) = fs::metadata(path) {
            file.set_permissions(old.permissions())?;
        }
        drop(file);
        fs::rename(&draft, path)
    };
    write_draft().inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// The sole right to record a tape, among all processes, since a runner may give each test its own.
///
/// It is a lock on a file in the temporary folder, which the system lifts if the process is killed.
pub(super) struct Claim(Option<(PathBuf, File)>);

impl Claim {
    /// `None` if another recording has it. Where no lock can be had, each recording has the right.
    pub fn on(tape: &Path) -> Option<Self> {
        let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(tape);
        let path = std::env::temp_dir().join(format!("imposterize-tape-{hash:x}.lock"));
        let Ok(file) = OpenOptions::new().append(true).create(true).open(&path) else {
            return Some(Claim(None));
        };
        match FileExt::try_lock(&file) {
            Ok(()) => Some(Claim(Some((path, file)))),
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Error(_)) => Some(Claim(None)),
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some((path, _locked)) = self.0.take() {
            drop(fs::remove_file(path));
        }
    }
}
