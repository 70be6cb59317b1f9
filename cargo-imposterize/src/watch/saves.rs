//! Decides whether a changed file is a person's save, or only the effect of a run.
//!
//! Nothing says who has written a file. What changes between runs is a person's. What changes during
//! a run may be the run's own doing, and must then not start run after run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::tree::Change;
use crate::console::detail;

/// A file that the build reads may make this many runs in a row stale.
const MOST_DROPS: usize = 4;
/// After this many, the next run waits a little, to see whether a person goes on saving.
const DROPS_BEFORE_A_PAUSE: usize = 2;

#[derive(Default)]
pub struct Saves {
    /// The files that have changed between runs.
    edited: BTreeSet<PathBuf>,
    /// The files that seem to be written by each run.
    written: BTreeSet<PathBuf>,
    /// How many runs each file has made stale, since one has ended or a save came between two.
    drops: BTreeMap<PathBuf, usize>,
    /// Set if one of those files is not read by the build.
    has_dropped_for_data: bool,
    /// A file of the build that has changed during this run, and was not taken for a save.
    passed_over: Option<PathBuf>,
}

impl Saves {
    pub fn between_runs(&mut self, changes: Vec<Change>) -> Option<PathBuf> {
        let first = changes.first()?.path.clone();
        detail("Decided", format!("that {} was saved: it changed between runs", first.display()));
        for change in changes {
            self.written.remove(&change.path);
            self.edited.insert(change.path);
        }
        self.forget_drops();
        Some(first)
    }

    /// The file that makes the current run stale, if any does.
    pub fn during_a_run(&mut self, mut changes: Vec<Change>) -> Option<PathBuf> {
        changes.sort_by_key(|change| !change.is_input);
        for change in changes {
            let path = change.path.display();
            if let Some(reason) = self.why_it_is_no_save(&change) {
                detail("Decided", format!("that {path} was not saved: {reason}"));
                continue;
            }
            detail("Decided", format!("that {path} was saved, and so the run is stale"));
            *self.drops.entry(change.path.clone()).or_default() += 1;
            self.has_dropped_for_data |= !change.is_input;
            return Some(change.path);
        }
        None
    }

    fn why_it_is_no_save(&mut self, change: &Change) -> Option<&'static str> {
        let path = &change.path;
        let drops = self.drops.get(path).copied().unwrap_or(0);
        let is_likely_a_persons = is_rust(path) || self.edited.contains(path);
        if change.is_only_touched {
            Some("its content is the same")
        } else if path.ends_with("Cargo.lock") || !change.is_input && !is_likely_a_persons {
            Some("the build does not read it, and a test may have written it")
        } else if self.written.contains(path)
            || drops >= if change.is_input { MOST_DROPS } else { 1 }
        {
            self.written.insert(path.clone());
            if change.is_input {
                self.passed_over = Some(path.clone());
            }
            Some("each run seems to write it")
        } else if !change.is_input && self.has_dropped_for_data {
            // A test may give its files new names each time.
            Some("the last run was dropped for such a file too")
        } else {
            None
        }
    }

    pub fn needs_a_pause(&self) -> bool {
        self.drops.values().any(|&drops| drops >= DROPS_BEFORE_A_PAUSE)
    }

    /// Notes that a run has ended. Gives a file whose change may have made the verdict stale.
    pub fn run_has_ended(&mut self) -> Option<PathBuf> {
        self.forget_drops();
        self.passed_over.take()
    }

    fn forget_drops(&mut self) {
        self.drops.clear();
        self.has_dropped_for_data = false;
    }
}

pub fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn change(path: &str, is_input: bool) -> Vec<Change> {
        vec![Change { path: path.into(), is_input, is_only_touched: false }]
    }

    /// Changes a file in run after run, and counts the runs that are dropped before one ends.
    fn dropped_runs(saves: &mut Saves, change: impl Fn(usize) -> Vec<Change>) -> usize {
        (0..100).take_while(|&run| saves.during_a_run(change(run)).is_some()).count()
    }

    #[test]
    fn no_file_that_each_run_writes_makes_a_loop() {
        let dropped =
            |path, is_input| dropped_runs(&mut Saves::default(), |_| change(path, is_input));
        assert_eq!(dropped("query.sql", true), MOST_DROPS);
        assert_eq!(dropped("generated.rs", false), 1);
        assert_eq!(dropped("output.txt", false), 0);
        assert_eq!(
            dropped_runs(&mut Saves::default(), |run| change(&format!("{run}.rs"), false)),
            1
        );
    }

    #[test]
    fn a_verdict_that_may_be_stale_names_its_file_and_a_save_restores_trust() {
        let mut saves = Saves::default();
        dropped_runs(&mut saves, |_| change("lib.rs", true));
        assert_eq!(saves.run_has_ended(), Some("lib.rs".into()));
        assert_eq!(dropped_runs(&mut saves, |_| change("lib.rs", true)), 0);
        saves.run_has_ended();
        saves.between_runs(change("lib.rs", true));
        assert_eq!(dropped_runs(&mut saves, |_| change("lib.rs", true)), MOST_DROPS);
    }

    #[test]
    fn a_data_file_that_a_person_has_saved_counts_during_a_run_too() {
        let mut saves = Saves::default();
        saves.between_runs(change("data.txt", false));
        assert_eq!(saves.during_a_run(change("data.txt", false)), Some("data.txt".into()));
    }
}
