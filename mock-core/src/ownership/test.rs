//! A test, as far as a library can tell one: what a thread, a task or a supervised run does.

use std::any::Any;
use std::sync::Arc;
use std::thread::{self, ThreadId};

use parking_lot::Mutex;

use super::journal::Journal;
use super::{Attachments, Stakes, WeakSet};
use crate::report::Surroundings;
use crate::serial::next_serial;
use crate::{signal, this_thread};

/// Lasts as long as one of its impostors, blocks or failures.
pub(crate) struct Test {
    pub serial: u64,
    pub journal: Journal,
    pub attachments: Attachments,
    pub stakes: Stakes,
    pub(super) kind: Kind,
    /// That of its thread, if that is a test's.
    pub(super) name: Option<String>,
    /// The tests that also hear of its impostors: a pool's tasks, or the sequel to a failed case.
    pub(super) heirs: WeakSet<Test>,
    pub(super) state: Mutex<State>,
}

pub(super) enum Kind {
    Thread(ThreadId),
    /// A thread that may serve many tests. Each guard on it is a `Task`.
    Pool,
    Task {
        _pool: Arc<Test>,
    },
    /// One run of a body under `#[rules]` or `#[theory]`.
    Supervised {
        outer: Option<Arc<Test>>,
    },
}

#[derive(Default)]
pub(super) struct State {
    /// The serials of its open [`Watch`](super::Watch)es, oldest first.
    pub watches: Vec<u64>,
    /// When it last went from no watch to one.
    pub watched_since: u64,
    /// Set when a supervised run has ended, whatever guards it has leaked.
    pub is_over: bool,
    /// The last report to have been raised and forgotten, and when.
    pub last_spent: Option<(u64, String)>,
}

impl Test {
    pub(super) fn new(kind: Kind) -> Arc<Self> {
        Test::named(this_thread::test_name(), kind)
    }

    fn named(name: Option<String>, kind: Kind) -> Arc<Self> {
        Arc::new(Test {
            serial: next_serial(),
            journal: Journal::default(),
            attachments: Attachments::default(),
            stakes: Stakes::default(),
            kind,
            name,
            heirs: WeakSet::default(),
            state: Mutex::default(),
        })
    }

    pub(super) fn of_this_thread() -> Arc<Self> {
        let is_pool = this_thread::is_pool_worker();
        Test::new(if is_pool { Kind::Pool } else { Kind::Thread(thread::current().id()) })
    }

    pub fn supervised() -> Arc<Self> {
        Test::new(Kind::Supervised { outer: Test::existing() })
    }

    /// It is a stranger to no test, and runs inside none.
    pub fn for_shared_value() -> Arc<Self> {
        Test::named(None, Kind::Supervised { outer: None })
    }

    /// What is attached to it, or to a test that it runs inside.
    pub fn attached_around<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.attachments.get().or_else(|| match &self.kind {
            Kind::Supervised { outer } => outer.as_ref()?.attached_around(),
            _ => None,
        })
    }

    pub fn is_supervised(&self) -> bool {
        matches!(self.kind, Kind::Supervised { .. })
    }

    pub(super) fn is_pool(&self) -> bool {
        matches!(self.kind, Kind::Pool)
    }

    /// Whether a guard, a `Mockery` or a supervisor is still to report its failures.
    pub fn is_watched(&self) -> bool {
        let state = self.state.lock();
        !state.watches.is_empty() && !state.is_over
    }

    pub fn watched_since(&self) -> Option<u64> {
        self.is_watched().then(|| self.state.lock().watched_since)
    }

    pub fn is_over(&self) -> bool {
        self.state.lock().is_over
    }

    pub(super) fn end(&self) {
        self.state.lock().is_over = true;
        signal::notify();
    }

    /// Whether the two run on threads that are named after different tests.
    pub fn is_stranger_to(&self, other: &Test) -> bool {
        self.name.is_some() && other.name.is_some() && self.name != other.name
    }

    /// Whether its thread has started afresh since `earlier`, after a failure.
    pub(super) fn is_sequel_to(&self, earlier: &Test) -> bool {
        matches!(
            (&self.kind, &earlier.kind),
            (Kind::Thread(ours), Kind::Thread(theirs)) if ours == theirs
        ) && self.serial != earlier.serial
    }

    pub(super) fn runs_inside(&self, other: &Test) -> bool {
        let Kind::Supervised { outer: Some(outer) } = &self.kind else { return false };
        outer.serial == other.serial || outer.runs_inside(other)
    }

    pub fn note_spent(&self, report: &str) {
        if !self.is_pool() {
            self.state.lock().last_spent = Some((next_serial(), report.to_owned()));
        }
    }

    /// A report that has been raised and forgotten since the serial `start`.
    pub fn spent_since(&self, start: u64) -> Option<String> {
        let (when, report) = self.state.lock().last_spent.clone()?;
        (when > start).then_some(report)
    }

    /// The lines and calls of some tests, each in the order in which they came.
    pub fn surroundings(tests: impl IntoIterator<Item = Arc<Test>>) -> Surroundings {
        let mut tests = Vec::from_iter(tests);
        tests.sort_by_key(|test| test.serial);
        tests.dedup_by_key(|test| test.serial);
        let mut all = Surroundings::default();
        for test in &tests {
            test.journal.add_to(&mut all);
        }
        all.lines.sort_by_key(|line| line.serial);
        all.recent_calls.sort_by_key(|call| call.serial);
        all
    }
}
