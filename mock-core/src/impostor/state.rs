//! What all clones of an impostor share.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::past::Past;
use super::refusal::end_streak;
use super::{Entry, MockType, Policy, Shelf, Table};
use crate::lines::{Line, Name};
use crate::ownership::{Attachments, MockInfo, Report};
use crate::serial::next_serial;
use crate::signal;

/// Is dropped with the last clone.
pub(crate) struct Impostor {
    pub serial: u64,
    pub info: Arc<MockInfo>,
    pub policy: Policy,
    /// `None` unless it records.
    pub past: Option<Arc<Past>>,
    pub shelf: Shelf,
    pub attachments: Attachments,
    /// A call works on a snapshot, so no lock is held while matchers run.
    table: Mutex<Arc<Table>>,
}

impl Impostor {
    pub fn new(mock: &MockType, given_name: Option<String>) -> Arc<Self> {
        end_streak();
        Self::with_past(mock, given_name, mock.records.then(Arc::default))
    }

    pub(super) fn with_past(
        mock: &MockType,
        given_name: Option<String>,
        past: Option<Arc<Past>>,
    ) -> Arc<Self> {
        let name = Name {
            type_name: mock.name,
            given: given_name.map_or_else(OnceLock::new, OnceLock::from),
            alive: AtomicBool::new(true),
        };
        Arc::new(Impostor {
            serial: next_serial(),
            info: MockInfo::new(Arc::new(name), mock.raise),
            policy: mock.policy,
            past,
            shelf: Shelf::default(),
            attachments: Attachments::default(),
            table: Mutex::new(Arc::new(Table::new(mock.policy))),
        })
    }

    pub fn name(&self) -> &Arc<Name> {
        &self.info.name
    }

    pub fn table(&self) -> Arc<Table> {
        Arc::clone(&self.table.lock())
    }

    /// Whatever holds user values must be returned by `change`, to be dropped outside the lock.
    pub fn change_table<T>(&self, change: impl FnOnce(&mut Table) -> T) -> T {
        change(Arc::make_mut(&mut self.table.lock()))
    }

    /// Takes out a line with its block, as if that had never been stated.
    pub fn withdraw(&self, line: &Line) {
        line.cleared.store(true, SeqCst);
        drop(self.change_table(|table| table.remove(line)));
    }

    /// For a line that has just been verified: takes out what no call can reach any more.
    ///
    /// A line on `statics()` hides older ones only for a while, so it is not `lasting`.
    pub fn tidy_after(&self, line: &Arc<Line>, lasting: bool) -> Vec<Arc<Entry>> {
        self.change_table(|table| match line.is_used_up() {
            true => Vec::from_iter(table.spend(line)),
            false if lasting => table.remove_hidden_by(line),
            false => Vec::new(),
        })
    }

    /// For a line that has had its last call after it was verified, as a helper's `at_most` does.
    /// It stays if it is to keep further calls from a catch-all, or from a spy's real object.
    pub(super) fn spend_unless_limit(&self, line: &Arc<Line>) {
        let may_be_a_spy = self.past.is_some();
        let spent = self.change_table(|table| {
            let is_limit = may_be_a_spy || table.catch_alls.last_of_block(line.block).is_some();
            (!is_limit).then(|| table.spend(line))
        });
        drop(spent);
    }
}

impl Drop for Impostor {
    fn drop(&mut self) {
        self.name().alive.store(false, SeqCst);
        signal::notify();
        // The owner of its `in m;` blocks goes first, and makes one report of everything.
        drop(std::mem::take(&mut self.attachments));
        if let Some(report) = Report::of(self.info.unguarded_failures(None)) {
            report.log(&self.info.maker);
            report.raise_or_print(None);
        }
    }
}
