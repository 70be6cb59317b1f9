//! The promise of a guard, a `Mockery` or a supervisor to report its test's failures.

use std::sync::Arc;

use super::ledger::{self, Findings, LEDGER, Remembered};
use super::test::Kind;
use super::{Reporter, Test};
use crate::serial::next_serial;

pub(crate) struct Watch {
    pub test: Arc<Test>,
    serial: u64,
}

impl Watch {
    /// Watches the test that this thread works for.
    pub fn open() -> Self {
        let current = Test::current();
        if !current.is_pool() {
            return Watch::of(current);
        }
        let task = Test::new(Kind::Task { _pool: Arc::clone(&current) });
        current.heirs.insert(&task);
        Watch::of(task)
    }

    pub fn of(test: Arc<Test>) -> Self {
        let mut state = test.state.lock();
        let serial = next_serial();
        if state.watches.is_empty() {
            state.watched_since = serial;
        }
        state.watches.push(serial);
        drop(state);
        Watch { test, serial }
    }

    /// The failures so far. They stay for an older watch, if there is one.
    pub fn check(&self) -> Findings {
        self.collect(|| self.test.state.lock().watches.first() == Some(&self.serial))
    }

    /// The failures so far. They stay for any other watch.
    pub fn close(&self) -> Findings {
        self.collect(|| {
            let watches = &mut self.test.state.lock().watches;
            if let Some(at) = watches.iter().rposition(|&watch| watch == self.serial) {
                watches.remove(at);
            }
            watches.is_empty()
        })
    }

    /// Lets go of the failures that another test has reported.
    pub fn forget_what_was_shown(&self) {
        for failure in LEDGER.lock().iter_mut().filter(|failure| failure.is_shown) {
            failure.tests.retain(|test| test.serial != self.test.serial);
        }
    }

    /// Ends a supervised run, and takes its failures whatever guards it has leaked.
    pub fn close_for_good(&self) -> Findings {
        self.test.end();
        self.collect(|| true)
    }

    fn collect(&self, is_outermost: impl FnOnce() -> bool) -> Findings {
        let mut ledger = LEDGER.lock();
        let (is_outermost, mut found) = (is_outermost(), Vec::new());
        ledger.retain_mut(|failure| {
            if !failure.belongs_to(&self.test) {
                return true;
            }
            found.push(failure.clone());
            failure.is_shown = true;
            !is_outermost || self.release(failure)
        });
        Findings(found)
    }

    /// Makes a failure no longer this test's, and says whether another is still to report it.
    fn release(&self, failure: &mut Remembered) -> bool {
        failure.note_spent();
        // A rule may retry, so what happened in a supervised run is not for the code around it.
        let is_ours_alone = failure.serial > self.serial;
        failure.tests.retain(|test| {
            test.serial != self.test.serial && !(is_ours_alone && self.test.runs_inside(test))
        });
        failure.is_watched()
    }

    /// For lines that a panic has left unmet. They fail the test if it goes on after that panic,
    /// unless the panic was a report, of which they are only an effect.
    pub fn leave_unmet(&self, impostor: &Arc<Reporter>, report: &str) {
        if self.test.is_watched() && self.test.spent_since(self.serial).is_none() {
            let mut failure = Remembered::new(impostor, report, vec![Arc::clone(&self.test)]);
            failure.is_aftermath = true;
            ledger::add(failure);
        }
    }

    /// After a failure: what the test has left running is not to fail the next case on its thread.
    pub fn start_afresh(&self) {
        if !self.test.is_watched() {
            self.test.leave();
        }
    }
}
