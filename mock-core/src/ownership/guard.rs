//! A guard reports its test's pending failures when it ends.
//!
//! A block's hidden guard, a `Mockery` and a supervised run each hold one.

use std::sync::Arc;

use super::last_resort::Unheard;
use super::pending::{PENDING, Pending};
use super::{Failure, MockInfo, Test};
use crate::serial::next_serial;

pub(crate) struct Guard {
    pub test: Arc<Test>,
    serial: u64,
}

impl Guard {
    /// Guards the test that this thread works for. On a pool, each guard is a test of its own.
    pub fn open() -> Self {
        let current = Test::current();
        Guard::of(if current.is_pool() { Test::task_on(current) } else { current })
    }

    pub fn of(test: Arc<Test>) -> Self {
        let mut state = test.state.lock();
        let serial = next_serial();
        if state.guards.is_empty() {
            state.guarded_since = serial;
        }
        state.guards.push(serial);
        drop(state);
        Guard { test, serial }
    }

    /// The test's failures so far. They stay pending if the test has an older guard.
    pub fn check(&self) -> Vec<Failure> {
        failures(&self.collect(|| self.test.state.lock().guards.first() == Some(&self.serial)))
    }

    /// The test's failures so far. They stay pending if the test has any other guard.
    ///
    /// A block on a worker or in a task speaks only for its own mocks. So the failures of a mock that
    /// `is_foreign` to it stay pending for their maker, if the block's panic would miss that test.
    pub fn close(&self, is_foreign: impl Fn(&MockInfo) -> bool) -> Vec<Failure> {
        let collected = self.collect(|| {
            let guards = &mut self.test.state.lock().guards;
            if let Some(index) = guards.iter().rposition(|&guard| guard == self.serial) {
                guards.remove(index);
            }
            guards.is_empty()
        });
        for pending in collected.iter().filter(|pending| !pending.is_guarded()) {
            if let Some(mock) = pending.mock.as_ref().filter(|mock| is_foreign(mock)) {
                mock.keep_for_maker(pending);
            }
        }
        failures(&collected)
    }

    /// Ends a supervised run, and takes its failures whatever guards it has leaked.
    pub fn close_for_good(&self) -> Vec<Failure> {
        self.test.end();
        failures(&self.collect(|| true))
    }

    /// Gives the test's pending failures as they were, and ends those that no other guard waits for.
    ///
    /// `is_outermost` runs under the lock of the pending failures, so that none can come in between.
    fn collect(&self, is_outermost: impl FnOnce() -> bool) -> Vec<Pending> {
        let mut all = PENDING.lock();
        let is_outermost = is_outermost();
        let mut collected = Vec::new();
        all.retain_mut(|pending| {
            if !pending.belongs_to(&self.test) {
                return true;
            }
            collected.push(pending.clone());
            pending.failure.was_shown = true;
            pending.unheard = None;
            if is_outermost {
                self.release(pending);
            }
            !is_outermost || pending.is_guarded()
        });
        collected
    }

    /// Makes a failure no longer this test's.
    fn release(&self, pending: &mut Pending) {
        // A rule may retry, so what happened during a supervised run is not for the code around it.
        let happened_inside = pending.failure.id > self.serial;
        pending.tests.retain(|test| {
            !(test.is(&self.test) || happened_inside && self.test.runs_inside(test))
        });
    }

    /// Lets go of the failures that another test has already reported.
    pub fn forget_shown_failures(&self) {
        PENDING.lock().retain_mut(|pending| {
            if !pending.failure.was_shown || !pending.belongs_to(&self.test) {
                return true;
            }
            pending.tests.retain(|test| !test.is(&self.test));
            pending.is_guarded()
        });
    }

    /// Whether a mock has raised a report in this guard's test since the guard was opened.
    pub fn has_seen_a_report(&self) -> bool {
        self.test.state.lock().last_report > self.serial
    }

    /// Leaves a failure of `mock` to the test's other guards, if it has any.
    pub fn leave_to_outer_guards(&self, failure: Failure, mock: &Arc<MockInfo>) {
        if self.test.is_guarded() {
            Pending::new(failure, Some(mock), vec![Arc::clone(&self.test)]).add();
        }
    }

    /// Keeps the failures of a `Mockery` pending if it ends where a panic would miss its test.
    pub fn keep_if_unheard(&self, failures: &[Failure]) {
        // A `Mockery` that was made on a pool is meant to fail its task, wherever that task runs.
        if failures.is_empty() || self.test.is_task() {
            return;
        }
        let Some(unheard) = Unheard::here(&[&self.test]) else { return };
        let is_pending = |failure: &Failure| {
            let all = PENDING.lock();
            all.iter()
                .any(|pending| pending.failure.id == failure.id && pending.belongs_to(&self.test))
        };
        for failure in failures.iter().filter(|failure| !is_pending(failure)) {
            let mut pending = Pending::new(failure.clone(), None, vec![Arc::clone(&self.test)]);
            pending.unheard = Some(unheard.clone());
            pending.add();
        }
    }
}

fn failures(collected: &[Pending]) -> Vec<Failure> {
    collected.iter().flat_map(Pending::failures).collect()
}
