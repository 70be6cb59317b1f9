//! When a recording becomes the tape: not before its test has passed, if that can be known.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::storage::{self, Claim};
use crate::ownership::{PendingWrite, Test};

/// The latest recording of each file that waits for its test's verdict.
static WAITING: Mutex<BTreeMap<PathBuf, Weak<Recording>>> = Mutex::new(BTreeMap::new());

pub(super) struct Recording {
    path: PathBuf,
    /// As the test wrote it.
    shown: PathBuf,
    state: Mutex<State>,
}

enum State {
    Running {
        _claim: Claim,
    },
    /// It is to replace an old tape.
    Waiting(String),
    /// There was no old tape to lose, so it has been written, and goes again if the test fails.
    OnTrial,
    Over,
}

impl Recording {
    pub fn start(path: &Path, shown: &Path) -> Result<Arc<Self>, String> {
        let path = storage::resolved(path);
        let claim = Claim::on(&path).ok_or_else(|| {
            format!(
                "the tape {} is being recorded by another spy; give each spy a path of its own",
                shown.display()
            )
        })?;
        let state = Mutex::new(State::Running { _claim: claim });
        let recording = Arc::new(Recording { path, shown: shown.to_owned(), state });
        let test = Test::current();
        // A run that has timed out has failed, whatever it goes on to do.
        if test.is_over() {
            recording.discard();
        }
        test.writes.add(Arc::<Self>::clone(&recording));
        Ok(recording)
    }

    /// What a replay is to read in place of the file.
    pub fn unwritten_text(path: &Path) -> Option<String> {
        let recording = WAITING.lock().get(&storage::resolved(path))?.upgrade()?;
        match &*recording.state.lock() {
            State::Waiting(text) => Some(text.clone()),
            _ => None,
        }
    }

    /// `tests` are those that know the spy.
    pub fn finish(self: &Arc<Self>, text: String, tests: &[Arc<Test>]) -> Result<(), String> {
        let guarded: Vec<_> = tests.iter().filter(|test| test.is_guarded()).collect();
        let mut state = self.state.lock();
        if !matches!(*state, State::Running { .. }) {
            return Ok(());
        }
        if guarded.is_empty() || !self.path.exists() {
            self.write(&text)?;
            *state = if guarded.is_empty() { State::Over } else { State::OnTrial };
        } else {
            *state = State::Waiting(text);
            WAITING.lock().insert(self.path.clone(), Arc::downgrade(self));
        }
        drop(state);
        guarded.iter().for_each(|test| test.writes.add(Arc::<Self>::clone(self)));
        Ok(())
    }

    /// The spy is gone. Unless it has finished, nothing is written.
    pub fn stop(&self) {
        let mut state = self.state.lock();
        if matches!(*state, State::Running { .. }) {
            *state = State::Over;
        }
    }

    fn write(&self, text: &str) -> Result<(), String> {
        storage::write(&self.path, text)
            .map_err(|error| format!("the tape {} was not written: {error}", self.shown.display()))
    }
}

impl PendingWrite for Recording {
    fn commit(&self) -> Result<(), String> {
        let mut state = self.state.lock();
        if matches!(*state, State::Running { .. }) {
            return Ok(());
        }
        match std::mem::replace(&mut *state, State::Over) {
            // If the old tape has gone meanwhile, the test has cleaned up after itself.
            State::Waiting(text) if self.path.exists() => self.write(&text),
            _ => Ok(()),
        }
    }

    fn discard(&self) {
        if let State::OnTrial = std::mem::replace(&mut *self.state.lock(), State::Over) {
            drop(std::fs::remove_file(&self.path));
        }
    }

    fn is_open(&self) -> bool {
        !matches!(*self.state.lock(), State::Over)
    }
}
