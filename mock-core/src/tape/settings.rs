//! Where a tape is, what stays out of it, and whether it is recorded or replayed.

use std::env;
use std::panic::Location;
use std::path::{Path, PathBuf};

/// A tape's path, with options. `SpyAccount::taped` takes this or a plain path.
///
/// ```
/// let tape = imposterize::Tape::at("tests/tapes/login.jsonl").redact("token");
/// ```
#[derive(Clone, Debug)]
pub struct Tape {
    pub(super) path: PathBuf,
    pub(super) redacted: Vec<String>,
}

impl Tape {
    /// The tape at `path`. A relative path starts at the package's root.
    #[must_use]
    pub fn at(path: impl AsRef<Path>) -> Self {
        Tape { path: path.as_ref().to_owned(), redacted: Vec::new() }
    }

    /// Keeps every argument of this name out of the file. On replay, any value matches it.
    #[must_use]
    pub fn redact(mut self, argument: impl Into<String>) -> Self {
        self.redacted.push(argument.into());
        self
    }

    pub(super) fn full_path(
        &self,
        package: Option<&str>,
        caller: &Location<'_>,
    ) -> Result<PathBuf, String> {
        if self.path.is_absolute() {
            return Ok(self.path.clone());
        }
        let root = package_root(&self.path, package.map(Path::new), Path::new(caller.file()));
        root.map(|root| root.join(&self.path)).ok_or_else(|| {
            format!(
                "cannot find the package that the tape {} belongs to; \
                 set CARGO_MANIFEST_DIR to its folder",
                self.path.display()
            )
        })
    }

    pub(super) fn is_to_be_recorded(&self, full_path: &Path) -> Result<bool, String> {
        let setting = |name| env::var_os(name).unwrap_or_default().to_string_lossy().to_lowercase();
        let (mode, ci, shown) = (setting("IMPOSTERIZE_TAPE"), setting("CI"), self.path.display());
        let forbidden_by = match mode.as_str() {
            "record" => return Ok(true),
            "replay" => Some("IMPOSTERIZE_TAPE=replay".to_owned()),
            "" => (!["", "0", "false"].contains(&ci.as_str())).then(|| format!("CI={ci}")),
            other => {
                return Err(format!(
                    "IMPOSTERIZE_TAPE is {other:?}, but it can only be `record` or `replay`"
                ));
            }
        };
        match (full_path.try_exists(), forbidden_by) {
            (Ok(false), Some(setting)) => Err(format!(
                "the tape {shown} does not exist, and {setting} forbids recording it; \
                 run the test with IMPOSTERIZE_TAPE=record, and commit the file",
            )),
            (Ok(exists), _) => Ok(!exists),
            (Err(error), _) => Err(format!("cannot reach the tape {shown}: {error}")),
        }
    }
}

/// Cargo tells it to a test that it runs. Otherwise it is the package that has the calling file,
/// which need not be the one that has the trait.
fn package_root(tape: &Path, of_trait: Option<&Path>, caller: &Path) -> Option<PathBuf> {
    if let Some(root) = env::var_os("CARGO_MANIFEST_DIR") {
        return Some(root.into());
    }
    let is_package = |folder: &&Path| folder.join("Cargo.toml").is_file();
    let (binary, here) = (env::current_exe().ok(), env::current_dir().ok());
    // A relative name starts at the workspace's root, which is above one of these.
    let starts = [of_trait, binary.as_deref(), here.as_deref()];
    let folders = starts.into_iter().flatten().flat_map(Path::ancestors).filter(is_package);
    let file = folders.map(|folder| folder.join(caller)).find(|file| file.is_file());
    let of_caller = file.as_ref().and_then(|file| file.ancestors().find(is_package));
    let built_in = of_caller.or(of_trait.filter(is_package).filter(|_| caller.is_absolute()));
    // A binary that has been moved has only the folder that it is run in.
    let has_tape = |folder: &&Path| folder.join(tape).exists();
    let found = built_in.filter(has_tape).or(here.as_deref().filter(has_tape));
    found.or(built_in).map(Path::to_owned)
}

impl<P: AsRef<Path>> From<P> for Tape {
    fn from(path: P) -> Self {
        Tape::at(path)
    }
}
