//! When the file that holds a test was last changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::history::Moment;
use crate::cargo::Binary;
use crate::files::modified;
use crate::source::{ModuleFile, module_files};

/// The files of one binary, by the paths of their modules.
pub struct Changes(HashMap<String, (PathBuf, Moment)>);

impl Changes {
    /// It knows no file at all if none is newer than `since`, which spares reading them.
    pub fn in_binary(binary: &Binary, root: &Path, since: Moment) -> Self {
        let time_of = |path: &Path| modified(path).map(Moment::of).unwrap_or_default();
        let sources = binary.sources(root);
        if !sources.is_empty() && sources.iter().all(|source| time_of(source) <= since) {
            return Changes(HashMap::new());
        }
        let mut files = module_files(binary.target.src_path.as_std_path());
        // Of the files that `cfg` chooses between, the newest is to stay.
        files.sort_by_cached_key(|file| time_of(&file.path));
        let each = files.into_iter().map(|ModuleFile { module, path }| {
            let shown = path.strip_prefix(root).unwrap_or(&path).to_owned();
            (module.join("::"), (shown, time_of(&path)))
        });
        Changes(each.collect())
    }

    /// The file of `test`, if that has changed.
    pub fn since(&self, moment: Moment, test: &str) -> Option<&Path> {
        let modules = test.rmatch_indices("::").map(|(end, _)| &test[..end]);
        let (path, changed) = modules.chain([""]).find_map(|module| self.0.get(module))?;
        (*changed > moment).then_some(path)
    }
}
