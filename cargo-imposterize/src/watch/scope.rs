//! Lists the files that `watch` looks at: all that the build reads, and the rest of each package's
//! folder as far as git does not ignore it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::saves::is_rust;
use crate::cargo::{Inputs, Workspace};
use crate::console::{detail, plain_line, plain_text};

/// A log is recognised by so many of its last bytes.
const END_OF_A_LOG: u64 = 64 * 1024;

pub struct Scope {
    root: PathBuf,
    inputs: Inputs,
    /// Until a run's build has succeeded, any Rust file may turn out to be a part of it.
    is_built: bool,
    /// The files and folders that cargo and this program write, and the logs of this program.
    ours: BTreeSet<PathBuf>,
    last_verdict: Option<String>,
}

#[derive(Default)]
pub struct Listing {
    pub folders: BTreeSet<PathBuf>,
    /// Each file, with whether the build reads it.
    pub files: BTreeMap<PathBuf, bool>,
}

impl Scope {
    /// `report` is a file that each run writes.
    pub fn of(workspace: &Workspace, report: Option<&Path>) -> Self {
        let report = report.map(|report| workspace.folder.join(report));
        let ours = [workspace.target_folder(), workspace.build_folder()].into_iter().chain(report);
        let packages = workspace.path_dependencies().map(real_path).collect();
        Scope {
            root: real_path(workspace.root()),
            inputs: Inputs { packages, ..Inputs::default() },
            is_built: false,
            ours: ours.map(|path| real_path(&path)).collect(),
            last_verdict: None,
        }
    }

    pub fn shown(&self, path: &Path) -> String {
        plain_line(&path.strip_prefix(&self.root).unwrap_or(path).to_string_lossy())
    }

    pub fn run_begins(&mut self) {
        self.is_built = false;
    }

    /// A failed build has not read everything, so it only adds to what is known.
    pub fn follow(&mut self, inputs: Inputs) {
        let old = std::mem::take(&mut self.inputs);
        let new = &mut self.inputs;
        new.packages.extend(inputs.packages.iter().map(|path| real_path(path)));
        new.files.extend(inputs.files.iter().map(|path| real_path(path)));
        let added = new.packages.difference(&old.packages).chain(new.files.difference(&old.files));
        for path in added.filter(|path| !path.starts_with(&self.root)) {
            detail("Watching", format!("{}, which the build reads", path.display()));
        }
        if !inputs.is_complete {
            new.packages.extend(old.packages);
            new.files.extend(old.files);
        }
        self.is_built = inputs.is_complete;
    }

    pub fn list(&self) -> Listing {
        let mut listing = Listing::default();
        let outside =
            self.inputs.packages.iter().filter(|package| !package.starts_with(&self.root));
        for package in [&self.root].into_iter().chain(outside) {
            // git reads no `.gitignore` above its repository, and none above a folder that has none.
            let is_in_git = package.ancestors().any(|folder| folder.join(".git").exists());
            let mut walk = self.walk(package);
            walk.git_ignore(true).git_exclude(true).git_global(true);
            walk.require_git(is_in_git).parents(is_in_git);
            listing
                .add_all(&walk, |path| is_rust(path) && !self.is_built || is_read_by_cargo(path));
        }
        let is_ours = |path: &&PathBuf| path.ancestors().any(|above| self.ours.contains(above));
        for path in self.inputs.files.iter().filter(|path| !is_ours(path)) {
            if path.is_dir() {
                listing.add_all(&self.walk(path), |_| true);
            } else {
                // An editor may replace the file, so it is the folder that has to be watched.
                listing.folders.extend(path.ancestors().find(|up| up.is_dir()).map(Path::to_owned));
                listing.files.insert(path.clone(), true);
            }
        }
        listing
    }

    fn walk(&self, folder: &Path) -> WalkBuilder {
        let ours = self.ours.clone();
        let mut walk = WalkBuilder::new(folder);
        walk.standard_filters(false).follow_links(true);
        walk.filter_entry(move |entry| !ours.contains(entry.path()) && !is_a_tools(entry));
        walk
    }

    pub fn note_verdict(&mut self, line: &str) {
        self.last_verdict = Some(plain_text(line));
    }

    /// Whether a file takes this program's output, as with `watch | tee log`. It then has the last
    /// verdict near its end, and is never looked at again.
    pub fn is_our_log(&mut self, path: &Path) -> bool {
        let has_verdict = |verdict: &String| end_of(path).is_some_and(|end| end.contains(verdict));
        if !self.ours.contains(path)
            && !is_rust(path)
            && self.last_verdict.as_ref().is_some_and(has_verdict)
        {
            detail("Decided", format!("that {} is a log of this command", path.display()));
            self.ours.insert(path.to_owned());
        }
        self.ours.contains(path)
    }
}

impl Listing {
    fn add_all(&mut self, walk: &WalkBuilder, is_input: impl Fn(&Path) -> bool) {
        for entry in walk.build().flatten() {
            let Some(kind) = entry.file_type() else { continue };
            if kind.is_dir() {
                self.folders.insert(entry.into_path());
            } else if kind.is_file() {
                *self.files.entry(entry.path().to_owned()).or_default() |= is_input(entry.path());
            }
        }
    }
}

/// Resolves links and `..`, so that one file has one name. The file need not exist.
fn real_path(path: &Path) -> PathBuf {
    let by_folder = || Some(real_path(path.parent()?).join(path.file_name()?));
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.to_owned())
}

fn end_of(path: &Path) -> Option<String> {
    let mut file = File::open(path).ok()?;
    file.seek(SeekFrom::Start(file.metadata().ok()?.len().saturating_sub(END_OF_A_LOG))).ok()?;
    let mut bytes = Vec::new();
    file.take(END_OF_A_LOG).read_to_end(&mut bytes).ok()?;
    Some(plain_text(&String::from_utf8_lossy(&bytes)))
}

fn is_read_by_cargo(path: &Path) -> bool {
    ["Cargo.toml", ".cargo/config.toml"].iter().any(|name| path.ends_with(name))
}

/// Whether an entry is one that git, an editor or another build keeps for itself.
fn is_a_tools(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with(['.', '#']) && !matches!(&*name, ".cargo" | ".config" | ".env")
        || name.ends_with('~')
        || entry.file_type().is_some_and(|kind| kind.is_dir())
            && entry.path().join("CACHEDIR.TAG").exists()
}
