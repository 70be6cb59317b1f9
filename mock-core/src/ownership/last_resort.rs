//! Fails the whole run for a failure whose panic could not reach its test.
//!
//! Such a failure stays pending, so a later guard or `take_failures` can still end it in the usual
//! way. Only what is left when the process exits fails the run.

use std::collections::BTreeMap;

use super::pending::{PENDING, Pending};
use super::{Failure, Test};
use crate::report::joined;
use crate::{exit, guesses, harness};

/// Why a failure's panic does not fail its test.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    OtherThread,
    Task,
    /// The test's thread is dropping its thread-locals, when the test already has its verdict.
    ThreadLocal,
    /// The test made a wrong call on another test's mock, and may have caught the panic.
    SharedMock,
    /// A guard was to report the failure, and is still open as the process exits.
    OpenGuard,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Unheard {
    pub test_name: Option<String>,
    pub reason: Reason,
}

impl Unheard {
    /// Says why a panic on this thread would miss `tests`. `None` if it would fail a test, unless
    /// that test catches it itself.
    pub fn here(tests: &[&Test]) -> Option<Self> {
        let is_own_thread = tests.iter().all(|test| test.thread.is_current());
        let reason = if !is_own_thread && !guesses::is_thread_of_a_test() {
            Reason::OtherThread
        } else if guesses::is_thread_ending() {
            Reason::ThreadLocal
        } else if guesses::is_in_task() {
            Reason::Task
        } else {
            return None;
        };
        let test_name = tests.iter().find_map(|test| test.name.clone());
        Some(Unheard { test_name, reason })
    }

    /// Applies to a failure that nobody has shown yet, and whose guard has not ended by now.
    fn behind_open_guard(pending: &Pending) -> Option<Self> {
        (!pending.failure.was_shown && pending.is_guarded()).then(|| Unheard {
            test_name: pending.tests.iter().find_map(|test| test.name.clone()),
            reason: Reason::OpenGuard,
        })
    }

    fn report(&self, failures: &[Failure]) -> String {
        let test = match &self.test_name {
            Some(name) => format!("the test `{name}`"),
            None => "a test".to_owned(),
        };
        let cause = match self.reason {
            Reason::OtherThread => "The failure came up on another thread than the test's own",
            Reason::Task => "The failure came up in a spawned task, whose executor catches panics",
            Reason::ThreadLocal => {
                "The block's owner was kept in a `thread_local!`, past the test's end"
            }
            Reason::SharedMock => {
                "The mock is shared with another test, and this test holds no block"
            }
            Reason::OpenGuard => {
                "A `Mockery` or a block was to report the failure, but it has never ended"
            }
        };
        let texts: Vec<&str> = failures.iter().map(|failure| &*failure.text).collect();
        format!(
            "error: {test} has a failure that it may not have seen, so the run fails\n\n{}\n\n\
             {cause}.\n\
             Put `#[rules]` on the test, and the test itself fails instead, if it has not anyway.\n\
             If the failure is wanted, keep a clone of the mock, and call `take_failures` on it.",
            joined(&texts)
        )
    }
}

/// Has the pending failures looked through at exit. Call it with no lock held.
pub(super) fn arm() {
    if exit::check_at_exit(report_at_exit) {
        return;
    }
    // The system calls nothing at exit, so the run cannot wait for its other tests.
    if let Some(report) = report(|pending| pending.unheard.clone()) {
        exit::fail_now(&report);
    }
}

fn report_at_exit() -> Option<String> {
    report(|pending| pending.unheard.clone().or_else(|| Unheard::behind_open_guard(pending)))
}

/// Lists, test by test, the pending failures for which `why_unheard` has a reason.
fn report(why_unheard: impl Fn(&Pending) -> Option<Unheard>) -> Option<String> {
    let mut by_test = BTreeMap::<Unheard, Vec<Failure>>::new();
    for pending in PENDING.lock().iter() {
        if let Some(unheard) = why_unheard(pending) {
            by_test.entry(unheard).or_default().extend(pending.failures());
        }
    }
    // A `#[should_panic]` test may well have passed the panic on, with `join().unwrap()`.
    by_test.retain(|unheard, _| !unheard.test_name.as_deref().is_some_and(harness::should_panic));
    let reports: Vec<_> =
        by_test.iter().map(|(unheard, failures)| unheard.report(failures)).collect();
    (!reports.is_empty()).then(|| reports.join("\n\n"))
}
