//! Fails the whole run for a failure whose panic could not reach its test.
//!
//! Such a failure stays pending, so a later guard or `take_failures` can still end it in the usual
//! way. Only what is left when the process exits fails the run.

use std::collections::BTreeMap;

use super::pending::PENDING;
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

    /// False in a task on the test's own thread, where the test may have put its own `Mockery`.
    pub fn is_outside_the_test(&self) -> bool {
        self.reason != Reason::Task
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
        };
        let texts: Vec<&str> = failures.iter().map(|failure| &*failure.text).collect();
        format!(
            "error: {test} has a failure that it may not have seen, so the run fails\n\n{}\n\n\
             {cause}.\nPut `#[rules]` on the test, and the test itself fails instead. If the failure \
             is wanted, keep a\nclone of the mock, and call `take_failures` on it.",
            joined(&texts)
        )
    }
}

/// Has the pending failures looked through at exit. Call it with no lock held.
pub(super) fn arm() {
    exit::check_at_exit(report);
}

fn report() -> Option<String> {
    let mut by_test = BTreeMap::<Unheard, Vec<Failure>>::new();
    for pending in PENDING.lock().iter() {
        if let Some(unheard) = &pending.unheard {
            by_test.entry(unheard.clone()).or_default().extend(pending.failures());
        }
    }
    // A `#[should_panic]` test may well have passed the panic on, with `join().unwrap()`.
    by_test.retain(|unheard, _| !unheard.test_name.as_deref().is_some_and(harness::should_panic));
    let reports: Vec<_> =
        by_test.iter().map(|(unheard, failures)| unheard.report(failures)).collect();
    (!reports.is_empty()).then(|| reports.join("\n\n"))
}
