//! Telling a save from all else that happens in the workspace's folders.
//!
//! An event is only a reason to look. What counts is a difference in the files that git does not
//! ignore, whichever way an editor has made it.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use anyhow::{Context, Result};
use ignore::{DirEntry, WalkBuilder};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use crate::cargo::Workspace;
use crate::console::warn;

/// Long enough for an editor to finish saving.
const SETTLING: Duration = Duration::from_millis(50);

pub struct Tree {
    root: PathBuf,
    walk: WalkBuilder,
    watcher: RecommendedWatcher,
    events: Receiver<()>,
    files: BTreeMap<PathBuf, Version>,
    /// Files that have changed while nothing ran, and so are a person's.
    edited: BTreeSet<PathBuf>,
    has_warned: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Version {
    stamp: (Option<SystemTime>, u64),
    /// A hash of its bytes, if it is a source.
    content: Option<u64>,
}

struct Change {
    path: PathBuf,
    is_only_touched: bool,
}

impl Tree {
    /// `report` is a file that each run writes.
    pub fn watch(workspace: &Workspace, report: Option<&Path>) -> Result<Self> {
        let (sender, events) = channel();
        let watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            if !event.is_ok_and(|event| event.kind.is_access()) {
                let _ = sender.send(());
            }
        });
        let watcher = watcher.context("cannot watch the workspace")?;
        let root = workspace.root().to_owned();
        let ours = [
            Some(workspace.target_folder()),
            Some(workspace.metadata.target_directory.clone().into()),
            report.map(|report| workspace.folder.join(report)),
        ];
        let mut walk = WalkBuilder::new(&root);
        for outside in workspace.path_dependencies().filter(|path| !path.starts_with(&root)) {
            walk.add(outside);
        }
        walk.hidden(false).require_git(false).follow_links(true).filter_entry(move |entry| {
            !ours.iter().flatten().any(|own| own == entry.path()) && !is_a_tools(entry)
        });
        let (files, edited) = Default::default();
        let mut tree = Tree { root, walk, watcher, events, files, edited, has_warned: false };
        tree.look();
        Ok(tree)
    }

    /// It waits for a moment at most.
    pub fn saved_while_idle(&mut self) -> Option<PathBuf> {
        let changes = self.has_news().then(|| self.look())?;
        self.edited.extend(changes.iter().map(|change| change.path.clone()));
        changes.first().map(|change| self.shown(change))
    }

    pub fn saved_during_a_run(&mut self) -> Option<PathBuf> {
        self.has_news().then(|| self.saved_by_the_end_of_a_run())?
    }

    /// A run writes files too, so only sources count, and files that a person is known to edit.
    pub fn saved_by_the_end_of_a_run(&mut self) -> Option<PathBuf> {
        let mut changes = self.look().into_iter().filter(|change| !change.is_only_touched);
        let is_a_persons =
            |path: &Path| self.edited.contains(path) && !path.ends_with("Cargo.lock");
        let change =
            changes.find(|change| is_source(&change.path) || is_a_persons(&change.path))?;
        // If it was the run after all, it is not to happen again.
        self.edited.remove(&change.path);
        Some(self.shown(&change))
    }

    fn has_news(&self) -> bool {
        let has_news = self.events.recv_timeout(SETTLING).is_ok();
        if has_news {
            thread::sleep(SETTLING);
            self.events.try_iter().for_each(drop);
        }
        has_news
    }

    fn shown(&self, change: &Change) -> PathBuf {
        change.path.strip_prefix(&self.root).unwrap_or(&change.path).to_owned()
    }

    /// It also starts to watch the folders that are new.
    fn look(&mut self) -> Vec<Change> {
        let (mut before, mut changes) = (std::mem::take(&mut self.files), Vec::new());
        for entry in self.walk.build().flatten() {
            let (Ok(about), path) = (entry.metadata(), entry.into_path()) else { continue };
            if about.is_dir() {
                if let Err(error) = self.watcher.watch(&path, RecursiveMode::NonRecursive)
                    && path.exists()
                    && !std::mem::replace(&mut self.has_warned, true)
                {
                    warn(format!("cannot watch {}: {error}", path.display()));
                }
            } else if about.is_file() && !self.files.contains_key(&path) {
                let (old, stamp) = (before.remove(&path), (about.modified().ok(), about.len()));
                let new = old.filter(|old| old.stamp == stamp);
                let new = new.unwrap_or_else(|| Version { stamp, content: content_of(&path) });
                if old != Some(new) {
                    let is_only_touched =
                        new.content.is_some() && old.is_some_and(|old| old.content == new.content);
                    changes.push(Change { path: path.clone(), is_only_touched });
                }
                self.files.insert(path, new);
            }
        }
        changes.extend(before.into_keys().map(|path| Change { path, is_only_touched: false }));
        changes
    }
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
        || ["Cargo.toml", ".cargo/config.toml"].iter().any(|name| path.ends_with(name))
}

fn content_of(path: &Path) -> Option<u64> {
    let mut hasher = DefaultHasher::new();
    is_source(path).then(|| fs::read(path).ok())??.hash(&mut hasher);
    Some(hasher.finish())
}

/// What git, an editor or another build keeps for itself.
fn is_a_tools(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    name.starts_with(['.', '#']) && !matches!(&*name, ".cargo" | ".config" | ".env")
        || name.ends_with('~')
        || entry.file_type().is_some_and(|kind| kind.is_dir())
            && entry.path().join("CACHEDIR.TAG").exists()
}
