//! What earlier runs have shown. It is a cache: losing it costs only the order.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::model::{Name, Outcome, Test};
use crate::cargo::Workspace;
use crate::console::warn;
use crate::files;

/// A test that has not run for so long is probably gone.
const MEMORY: Duration = Duration::from_secs(90 * 24 * 60 * 60);

/// By binary, and then by test.
#[derive(Default, Serialize, Deserialize)]
pub struct History(BTreeMap<String, BTreeMap<String, Record>>);

/// Its times are those at which a run began, before its build.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Record {
    pub ran: Moment,
    pub failed: Option<Moment>,
    pub micros: u64,
}

/// In microseconds since 1970.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment(u64);

impl Moment {
    pub fn of(time: SystemTime) -> Self {
        Moment(time.duration_since(UNIX_EPOCH).map_or(0, micros))
    }

    pub fn age(self) -> Duration {
        Duration::from_micros(Moment::of(SystemTime::now()).0.saturating_sub(self.0))
    }
}

fn micros(duration: Duration) -> u64 {
    duration.as_micros().try_into().unwrap_or(u64::MAX)
}

fn path(workspace: &Workspace) -> PathBuf {
    workspace.cache().join("history.json")
}

impl History {
    pub fn load(workspace: &Workspace) -> Self {
        let path = path(workspace);
        History::read(&path).unwrap_or_else(|error| {
            warn(format!(
                "cannot read the history {}, so it starts afresh: {error}",
                path.display()
            ));
            History::default()
        })
    }

    fn read(path: &Path) -> Result<Self> {
        match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(History::default()),
            bytes => Ok(serde_json::from_slice(&bytes?)?),
        }
    }

    pub fn of(&self, test: &Test<'_>) -> Option<Record> {
        self.0.get(&test.binary.id)?.get(&test.listed.name).copied()
    }

    /// It reads the file again under a lock, so that two runs at once both count.
    pub fn add(workspace: &Workspace, outcomes: &[Outcome], began: SystemTime) -> Result<()> {
        let (path, ran) = (path(workspace), Moment::of(began));
        let _lock = fs::create_dir_all(workspace.cache())
            .and_then(|()| File::create(path.with_extension("lock")))
            .inspect(|file| drop(file.lock()))
            .with_context(|| format!("the history is not kept: cannot write {}", path.display()))?;
        let mut history = History::read(&path).unwrap_or_default();
        for outcome in outcomes.iter().filter(|outcome| outcome.name.is_listed()) {
            let Name { binary, test } = outcome.name.clone();
            let record = history.0.entry(binary).or_default().entry(test).or_default();
            let failed = if outcome.has_passed() { record.failed } else { Some(ran) };
            // The tests of one process are not timed.
            let time =
                if outcome.duration.is_zero() { record.micros } else { micros(outcome.duration) };
            *record = Record { ran, failed, micros: time };
        }
        history.0.values_mut().for_each(|tests| tests.retain(|_, own| own.ran.age() < MEMORY));
        files::replace(&path, &serde_json::to_string(&history)?).context("the history is not kept")
    }
}
