//! A test, as far as a library can tell one: a supervised run, or else what one thread does.

use std::any::Any;
use std::sync::Arc;

use parking_lot::Mutex;

use super::journal::Journal;
use super::{Attachments, PendingWrites, WeakSet};
use crate::report::Surroundings;
use crate::serial::next_serial;
use crate::this_thread::Thread;
use crate::{guesses, signal};

/// A test lives as long as one of its mocks, blocks or pending failures.
pub(crate) struct Test {
    pub serial: u64,
    pub journal: Journal,
    pub attachments: Attachments,
    pub writes: PendingWrites,
    /// The name of the test's thread, if the harness could have given it that.
    pub name: Option<String>,
    /// The thread on which the test began.
    pub thread: Thread,
    /// The tests that use every mock that this one makes: those that hold a suite's shared value,
    /// the tasks on a pool, or a test that goes on with its old mocks after catching a report.
    pub(super) users: WeakSet<Test>,
    pub(super) state: Mutex<State>,
    extent: Extent,
}

/// Which code counts as the test.
enum Extent {
    /// The test is all that a thread does, until an outermost guard fails there.
    Thread,
    /// A pool's thread may work for many tests, so it is never guarded itself.
    Pool,
    /// The test is the life of one guard on a pool.
    Task { _pool: Arc<Test> },
    /// The test is one run of a body under `#[rules]`, `#[theory]`, `#[suite]` or a `Runner`.
    Supervised { outer: Option<Arc<Test>> },
}

#[derive(Default)]
pub(super) struct State {
    /// The serials of the test's open guards, oldest first.
    pub guards: Vec<u64>,
    /// The serial at which the test last went from no guard to one.
    pub guarded_since: u64,
    /// The serial at which a report of a mock was last raised in the test.
    pub last_report: u64,
    /// Set when a supervised run has ended, whatever guards it has leaked.
    is_over: bool,
    /// Set when the outermost guard has failed, so that the thread has gone on to a new test.
    has_failed: bool,
}

impl Test {
    fn new(name: Option<String>, extent: Extent) -> Arc<Self> {
        Arc::new(Test {
            serial: next_serial(),
            journal: Journal::default(),
            attachments: Attachments::default(),
            writes: PendingWrites::default(),
            name,
            thread: Thread::current(),
            users: WeakSet::default(),
            state: Mutex::default(),
            extent,
        })
    }

    pub(super) fn of_this_thread() -> Arc<Self> {
        let extent = if guesses::is_pool_thread() { Extent::Pool } else { Extent::Thread };
        Test::new(guesses::test_name(), extent)
    }

    pub(super) fn task_on(pool: Arc<Test>) -> Arc<Self> {
        let task = Test::new(None, Extent::Task { _pool: Arc::clone(&pool) });
        pool.users.insert(&task);
        task
    }

    pub fn supervised() -> Arc<Self> {
        Test::new(guesses::test_name(), Extent::Supervised { outer: Test::existing() })
    }

    /// Creates the test as which a `#[shared]` value is built. It has no name and no test around
    /// it, because it outlasts the test that happens to need the value first.
    pub fn for_shared_value() -> Arc<Self> {
        Test::new(None, Extent::Supervised { outer: None })
    }

    pub fn is(&self, other: &Test) -> bool {
        self.serial == other.serial
    }

    /// Finds a value that is attached to this test, or to a test that it runs inside.
    pub fn attached_around<T: Any + Send + Sync>(&self) -> Option<Arc<T>> {
        self.attachments.get().or_else(|| self.outer()?.attached_around())
    }

    fn outer(&self) -> Option<&Test> {
        match &self.extent {
            Extent::Supervised { outer } => outer.as_deref(),
            _ => None,
        }
    }

    pub(super) fn runs_inside(&self, other: &Test) -> bool {
        self.outer().is_some_and(|outer| outer.is(other) || outer.runs_inside(other))
    }

    /// Whether this test came after `earlier` on the same thread, as the next case of a property does.
    pub(super) fn follows(&self, earlier: &Test) -> bool {
        matches!((&self.extent, &earlier.extent), (Extent::Thread, Extent::Thread))
            && self.thread.is_same(&earlier.thread)
            && !self.is(earlier)
    }

    pub fn is_supervised(&self) -> bool {
        matches!(self.extent, Extent::Supervised { .. })
    }

    pub(super) fn is_pool(&self) -> bool {
        matches!(self.extent, Extent::Pool)
    }

    pub(super) fn is_task(&self) -> bool {
        matches!(self.extent, Extent::Task { .. })
    }

    /// Whether a guard is still to report the test's failures.
    pub fn is_guarded(&self) -> bool {
        let state = self.state.lock();
        !state.guards.is_empty() && !state.is_over
    }

    pub fn guarded_since(&self) -> Option<u64> {
        self.is_guarded().then(|| self.state.lock().guarded_since)
    }

    /// Whether a supervised run has ended.
    pub fn is_over(&self) -> bool {
        self.state.lock().is_over
    }

    /// Whether the test is known to be still waiting for its verdict. A pool never is, since its
    /// tasks may go on calling mocks after the tests that spawned them have ended.
    pub(super) fn is_running(&self) -> bool {
        let state = self.state.lock();
        !state.is_over && !state.has_failed && !self.is_pool() && self.thread.is_running()
    }

    pub(super) fn end(&self) {
        self.state.lock().is_over = true;
        signal::notify();
    }

    /// Notes that a guard has failed. If it was the outermost, the thread goes on to a new test, so
    /// that what one case of a property has left running cannot fail the next case.
    pub fn end_unless_guarded(&self) {
        if !self.is_guarded() && self.leave() {
            self.state.lock().has_failed = true;
        }
    }

    /// The expectations and calls of some tests, each in the order in which they came.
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
