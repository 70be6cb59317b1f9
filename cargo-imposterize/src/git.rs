//! Asking git, with commands that change nothing of the user's.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub struct Repository {
    pub top: PathBuf,
}

impl Repository {
    pub fn around(folder: &Path) -> Option<Self> {
        let top = Repository { top: folder.to_owned() }.ask(&["rev-parse", "--show-toplevel"])?;
        Some(Repository { top: String::from_utf8(top).ok()?.trim_end_matches('\n').into() })
    }

    /// `None` if git fails.
    pub fn ask(&self, arguments: &[&str]) -> Option<Vec<u8>> {
        let mut git = Command::new("git");
        git.arg("--no-optional-locks").args(arguments).current_dir(&self.top).stdin(Stdio::null());
        git.output().ok().filter(|output| output.status.success()).map(|output| output.stdout)
    }

    /// For a command that was given `-z`.
    pub fn list(&self, arguments: &[&str]) -> Option<Vec<String>> {
        let said = String::from_utf8_lossy(&self.ask(arguments)?).into_owned();
        Some(said.split_terminator('\0').map(str::to_owned).collect())
    }
}
