//! Finds the files that have changed, in the workspace and wherever else the build reads.
//!
//! An event is only a reason to look. What counts is a difference in the files, whichever way an
//! editor has made it.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use anyhow::{Context, Result};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::scope::Scope;
use crate::cargo::Inputs;
use crate::console::{detail, warn};

/// Long enough for an editor to finish saving.
const SETTLING: Duration = Duration::from_millis(50);

pub struct Tree {
    pub scope: Scope,
    watcher: RecommendedWatcher,
    events: Receiver<()>,
    files: BTreeMap<PathBuf, Version>,
    has_warned: bool,
}

#[derive(Clone, Copy)]
struct Version {
    modified: Option<SystemTime>,
    length: u64,
    /// A hash of the file's bytes, if the build may read them.
    content: Option<u64>,
    is_input: bool,
}

pub struct Change {
    pub path: PathBuf,
    /// Set if the build reads the file, or may well do so.
    pub is_input: bool,
    pub is_only_touched: bool,
}

impl Tree {
    pub fn watch(scope: Scope) -> Result<Self> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                let _ = sender.send(());
            }
        });
        let watcher = watcher.context("cannot watch the workspace")?;
        let mut tree = Tree { scope, watcher, events, files: BTreeMap::new(), has_warned: false };
        tree.look();
        Ok(tree)
    }

    /// Waits a moment for an event, and gives the changes if there was one.
    pub fn news(&mut self) -> Vec<Change> {
        if self.events.recv_timeout(SETTLING).is_err() {
            return Vec::new();
        }
        thread::sleep(SETTLING);
        self.events.try_iter().for_each(drop);
        self.look()
    }

    /// Watches what a build has read from now on. Some of those files were not known to be its inputs
    /// when it `began`, so the ones that are newer than that count as changed.
    pub fn follow(&mut self, inputs: Inputs, began: SystemTime) -> Vec<Change> {
        let before = self.files.clone();
        self.scope.follow(inputs);
        let mut changes = self.look();
        // A file that has only entered or left the scope has not changed.
        changes.retain(|Change { path, .. }| {
            before.contains_key(path) == self.files.contains_key(path) || !path.exists()
        });
        for (path, version) in
            self.files.iter().filter(|(_, version)| version.modified > Some(began))
        {
            if before.get(path).is_none_or(|old| version.is_input && !old.is_input) {
                let is_input = version.is_input;
                changes.push(Change { path: path.clone(), is_input, is_only_touched: false });
            }
        }
        detail("Watching", format!("{} files", self.files.len()));
        changes
    }

    /// Compares the files with those of the last look, and starts to watch the folders that are new.
    pub fn look(&mut self) -> Vec<Change> {
        let listing = self.scope.list();
        for folder in &listing.folders {
            if let Err(error) = self.watcher.watch(folder, RecursiveMode::NonRecursive)
                && folder.exists()
                && !std::mem::replace(&mut self.has_warned, true)
            {
                warn(format!("cannot watch {}: {error}", folder.display()));
            }
        }
        let mut before = std::mem::take(&mut self.files);
        let mut changes = Vec::new();
        for (path, is_input) in listing.files {
            let Ok(about) = path.metadata() else { continue };
            let old = before.remove(&path);
            let modified = about.modified().ok();
            let same = old.filter(|old| old.modified == modified && old.length == about.len());
            let is_hashed = is_input || super::saves::is_rust(&path);
            let content = same.and_then(|same| same.content);
            let content = content.or_else(|| is_hashed.then(|| content_of(&path)).flatten());
            if same.is_none() {
                let is_only_touched =
                    content.is_some() && old.is_some_and(|old| old.content == content);
                changes.push(Change { path: path.clone(), is_input, is_only_touched });
            }
            self.files.insert(path, Version { modified, length: about.len(), content, is_input });
        }
        for (path, Version { is_input, .. }) in before {
            changes.push(Change { path, is_input, is_only_touched: false });
        }
        changes.retain(|change| !self.scope.is_our_log(&change.path));
        changes
    }
}

fn content_of(path: &Path) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    fs::read(path).ok()?.hash(&mut hasher);
    Some(hasher.finish())
}
