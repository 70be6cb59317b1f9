//! Decides which failures a block's guard or a `Mockery` raises as it ends, and which it leaves to others.

use std::sync::Arc;
use std::thread;

use super::stated::{Stated, Unmet, unmet};
use super::supervisor::Supervision;
use crate::ownership::{Context, Failure, Guard, MockInfo, is_pending};

/// The guard of a scope in the user's code: a block's hidden one, or a `Mockery`.
pub(super) struct ScopeGuard {
    pub guard: Guard,
    /// A `Mockery` is a value, so unlike a block's guard it may be moved away from its test.
    pub is_mockery: bool,
    /// The mock in whose answer the guard was opened.
    answering: Option<Arc<MockInfo>>,
}

impl ScopeGuard {
    pub fn open(is_mockery: bool) -> Self {
        ScopeGuard { guard: Guard::open(), is_mockery, answering: Context::current().answering }
    }

    /// Closes the guard, and gives the failures to raise.
    pub fn end(&self, stated: &[Stated]) -> Vec<Failure> {
        let is_named = |mock: &MockInfo| stated.iter().any(|one| std::ptr::eq(&*one.mock, mock));
        let mut failures = self.guard.close(|mock| !self.is_mockery && !is_named(mock));
        let earlier = failures.len();
        let unmet = unmet(stated, failures.is_empty());
        if let Some(unmet) = unmet.as_ref().filter(|_| thread::panicking()) {
            self.leave_cut_short(unmet, &failures);
        }
        failures.extend(unmet.map(|unmet| unmet.failure));

        let answering = self.answering.clone().or_else(|| Context::current().answering);
        if self.is_mockery && answering.is_none() && !self.is_deferred() {
            self.guard.keep_if_unheard(&failures);
        }
        if thread::panicking() {
            failures.truncate(earlier);
        }
        match answering {
            Some(mock) => leave_to_test_of(&mock, failures),
            None if failures.is_empty() => failures,
            None => self.after_a_failure(failures, earlier),
        }
    }

    /// Handles expectations that a panic has left unmet. They are still due if the test catches that
    /// panic and goes on, unless it was the report of a mock, of which they are only an effect.
    fn leave_cut_short(&self, Unmet { failure, mock, .. }: &Unmet, earlier: &[Failure]) {
        let follows_a_report =
            self.guard.has_seen_a_report() || earlier.iter().any(|failure| !failure.is_cut_short);
        if !follows_a_report {
            self.guard.leave_to_outer_guards(failure.clone(), mock);
        } else if let Some(supervision) = Supervision::of(&self.guard.test) {
            supervision.note_effect(failure.clone());
        }
    }

    fn is_deferred(&self) -> bool {
        Supervision::of(&self.guard.test).is_some_and(|supervision| supervision.defers())
    }

    /// The first `earlier` of the `failures` were pending, and the rest are the guard's own.
    fn after_a_failure(&self, mut failures: Vec<Failure>, earlier: usize) -> Vec<Failure> {
        self.guard.test.end_unless_guarded();
        match Supervision::of(&self.guard.test) {
            // The supervisor reports the pending failures itself, so they need not be printed here.
            Some(supervision) if thread::panicking() || supervision.defers() => {
                supervision.defer(failures.split_off(earlier));
                Vec::new()
            }
            _ => failures,
        }
    }

    /// Commits or discards the test's pending writes, if this was its outermost guard.
    pub fn settle_writes(&self, has_passed: bool) -> Result<(), String> {
        let test = &self.guard.test;
        if test.is_guarded() || test.is_supervised() {
            return Ok(());
        }
        if has_passed && !thread::panicking() {
            return test.writes.commit();
        }
        test.writes.discard();
        Ok(())
    }
}

/// Handles a guard that ends in an answer of `mock`. The code under test may swallow its panic, so
/// its failures become pending. Those that already are pending are not raised into that code.
fn leave_to_test_of(mock: &Arc<MockInfo>, mut failures: Vec<Failure>) -> Vec<Failure> {
    failures.retain(|failure| !is_pending(|pending| pending.id == failure.id));
    for failure in &failures {
        mock.add_failure(failure.clone());
    }
    failures
}
