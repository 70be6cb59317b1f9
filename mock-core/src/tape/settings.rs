//! Where a tape is, what stays out of it, and whether it is recorded or replayed.

use std::env;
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

    pub(super) fn full_path(&self) -> PathBuf {
        PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join(&self.path)
    }

    pub(super) fn is_to_be_recorded(&self) -> Result<bool, String> {
        let setting = |name| env::var_os(name).unwrap_or_default().to_string_lossy().to_lowercase();
        let (mode, shown) = (setting("IMPOSTERIZE_TAPE"), self.path.display());
        let forbidden_by = match mode.as_str() {
            "record" => return Ok(true),
            "replay" => Some("IMPOSTERIZE_TAPE=replay"),
            "" => matches!(setting("CI").as_str(), "true" | "1").then_some("CI=true"),
            other => {
                return Err(format!(
                    "IMPOSTERIZE_TAPE is {other:?}, but it can only be `record` or `replay`"
                ));
            }
        };
        match (self.full_path().try_exists(), forbidden_by) {
            (Ok(false), Some(setting)) => Err(format!(
                "the tape {shown} does not exist, and {setting} forbids recording it; \
                 run the test with IMPOSTERIZE_TAPE=record, and commit the file",
            )),
            (Ok(exists), _) => Ok(!exists),
            (Err(error), _) => Err(format!("cannot reach the tape {shown}: {error}")),
        }
    }
}

impl<P: AsRef<Path>> From<P> for Tape {
    fn from(path: P) -> Self {
        Tape::at(path)
    }
}
