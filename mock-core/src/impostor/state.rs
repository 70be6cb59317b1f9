//! What all clones of an impostor share.

use std::any::Any;
use std::panic::Location;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock};
use std::thread;

use crate::lock::Mutex;

use super::Shelf;
use super::tables::Tables;
use super::{Journal, MockType, Table, print_while_panicking, reports_of, signal};
use crate::lines::{Name, next_serial};
use crate::lists::Listing;
use crate::report::{Cause, Failure, Problem, joined, place};

/// Panics with a report. Generated code supplies it, so that the panic is located in the user's file.
pub type Raise = fn(String) -> !;

/// Is dropped with the last clone.
pub(crate) struct Impostor {
    pub name: Arc<Name>,
    /// Tells its calls from other impostors' when mixed with a method's address.
    pub(super) mark: usize,
    pub journal: Arc<Journal>,
    pub raise: Raise,
    pub records: bool,
    pub shelf: Shelf,
    pub(super) tables: Tables,
    /// What higher layers keep for as long as the impostor lives, one of each type.
    attachments: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Impostor {
    pub fn new(mock: &MockType, given_name: Option<String>) -> Arc<Self> {
        Arc::new(Impostor {
            name: Arc::new(Name {
                type_name: mock.name,
                given: given_name.map_or_else(OnceLock::new, OnceLock::from),
                alive: AtomicBool::new(true),
                watchers: AtomicUsize::new(0),
            }),
            mark: (next_serial() as usize) << 20,
            journal: Journal::current(),
            raise: mock.raise,
            records: mock.records,
            shelf: Shelf::default(),
            tables: Tables::new(),
            attachments: Mutex::default(),
        })
    }

    pub fn table(&self) -> Arc<Table> {
        self.tables.newest()
    }

    /// Whatever holds user values must be returned by `change`, to be dropped outside the lock.
    pub fn change_table<T>(&self, change: impl FnOnce(&mut Table) -> T) -> T {
        self.tables.change(change)
    }

    pub fn attachment<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        let mut attachments = self.attachments.lock();
        let known = attachments.iter().find_map(|known| Arc::clone(known).downcast().ok());
        known.unwrap_or_else(|| {
            let made = Arc::new(make());
            attachments.push(Arc::<T>::clone(&made));
            made
        })
    }

    pub fn is_watched(&self) -> bool {
        self.journal.is_watched() || self.name.watchers.load(SeqCst) > 0
    }

    pub fn remember(&self, report: &str) {
        self.journal.remember(&self.name, report, self.raise);
    }

    /// Remembers a refused call, and returns its report.
    pub fn remember_call(&self, call: &str, at: String, cause: Cause) -> String {
        let problem = Problem::UnexpectedCall {
            call: format!("{}.{call}", self.name.text()),
            place: at,
            cause,
        };
        let mut tested_on = self.table().journals();
        tested_on.push(Arc::clone(&self.journal));
        let surroundings = Journal::surroundings(&tested_on.iter().list());
        let report = Failure { problem, surroundings }.render();
        self.remember(&report);
        report
    }

    /// Fails a call that was accepted, but that cannot be completed.
    #[track_caller]
    pub fn fail(&self, call: &str, why: String) -> ! {
        let cause = Cause::Unanswered { line: None, why };
        std::panic::panic_any(self.remember_call(call, place(Location::caller()), cause))
    }
}

impl Drop for Impostor {
    fn drop(&mut self) {
        self.name.alive.store(false, SeqCst);
        signal::notify();
        self.attachments.get_mut().clear();
        if self.is_watched() {
            return;
        }
        let failures = self.journal.take_failures(Some(&self.name));
        if thread::panicking() {
            print_while_panicking(&failures);
        } else if !failures.is_empty() {
            (self.raise)(joined(&reports_of(&failures)));
        }
    }
}
