//! Decides which tests a mock's failure belongs to, and what a mock reports as it is dropped.

use std::sync::Arc;

use super::last_resort::{self, Reason, Unheard};
use super::pending::{self, PENDING, Pending};
use super::{Context, Failure, Raise, Report, Test, WeakSet};
use crate::guesses;
use crate::lines::Name;

/// The part of a mock that failures and expectations refer to. It outlives the mock's last clone.
pub(crate) struct MockInfo {
    pub name: Arc<Name>,
    pub raise: Raise,
    /// The test that made the mock.
    pub maker: Arc<Test>,
    /// The other tests whose blocks have named the mock.
    users: WeakSet<Test>,
}

/// The tests that a failure belongs to, if it happens now on this thread.
struct Blame {
    tests: Vec<Arc<Test>>,
    /// Set if a guarded test was left out, because the call was another test's.
    spares_a_guard: bool,
}

impl MockInfo {
    pub fn new(name: Arc<Name>, raise: Raise) -> Arc<Self> {
        Arc::new(MockInfo { name, raise, maker: Test::current(), users: WeakSet::default() })
    }

    /// The maker, and the tests whose blocks have named the mock.
    pub fn tests(&self) -> Vec<Arc<Test>> {
        [Arc::clone(&self.maker)].into_iter().chain(self.users.members()).collect()
    }

    /// Notes that a block of `test` names the mock, which gives `test` its failures so far too.
    pub fn add_user(&self, test: &Arc<Test>) {
        if test.is(&self.maker) {
            return;
        }
        self.users.insert(test);
        // The test has caught a guard's report and kept using a mock from before it. So this is no
        // new case of a property test, and the test must hear of its other old mocks too.
        let is_same_test = test.follows(&self.maker);
        if is_same_test {
            self.maker.users.insert(test);
        }
        for pending in PENDING.lock().iter_mut().filter(|pending| !pending.failure.was_shown) {
            let is_used =
                pending.is_of(self) || is_same_test && pending.is_of_a_mock_made_by(&self.maker);
            let caller_name = pending.caller_name.as_deref();
            if is_used && !guesses::are_different_tests(caller_name, test.name.as_deref()) {
                pending.add_test(test);
            }
        }
    }

    /// The maker and the users, whether they use this mock or all those of its maker.
    fn maker_and_users(&self) -> Vec<Arc<Test>> {
        let mut tests = self.tests();
        // On a pool, only a block can tell which of the open tasks a mock belongs to.
        let is_claimed = self.maker.is_pool() && tests.iter().any(|test| test.is_guarded());
        if !is_claimed {
            tests.extend(self.maker.users.members());
        }
        tests
    }

    /// A failure belongs to the mock's maker, its users and the `caller`. But where tests share a
    /// mock, a call that one of them makes on its own thread is not the fault of the others.
    fn blame(&self, caller: &Arc<Test>) -> Blame {
        let is_other_test = |test: &Test| {
            guesses::are_different_tests(caller.name.as_deref(), test.name.as_deref())
        };
        let (mut spared, mut tests): (Vec<_>, Vec<_>) =
            self.maker_and_users().into_iter().partition(|test| is_other_test(test));
        if !spared.is_empty() && !guesses::is_thread_of_a_test() {
            // The caller has only its name to show, and may be a worker. That never spares the
            // maker, and spares the users only if a guard of the caller's will report the failure.
            let stays_spared = |test: &Arc<Test>| caller.is_guarded() && !test.is(&self.maker);
            tests.extend(spared.iter().filter(|test| !stays_spared(test)).cloned());
            spared.retain(stays_spared);
        }
        // A mock that a failed case has left behind must not fail the next case on its thread.
        if !caller.follows(&self.maker) {
            tests.push(Arc::clone(caller));
        }
        Blame { tests, spares_a_guard: spared.iter().any(|test| test.is_guarded()) }
    }

    /// The test that is to hear of a wrong call. `None` for a call that comes after its test's end.
    fn running_test(&self) -> Option<Arc<Test>> {
        self.maker_and_users().into_iter().find(|test| test.is_running())
    }

    /// Makes a failure pending, so that it outlasts its own panic.
    pub fn add_failure(self: &Arc<Self>, failure: Failure) {
        let caller = Test::current();
        let Blame { tests, spares_a_guard } = self.blame(&caller);
        let mut pending = Pending::new(failure, Some(self), tests);
        pending.caller_name.clone_from(&caller.name);
        pending.unheard = if pending.is_guarded() {
            None
        } else if spares_a_guard {
            Some(Unheard { test_name: caller.name.clone(), reason: Reason::SharedMock })
        } else {
            let unheard = self.running_test().and_then(|test| self.unheard_for(&test));
            unheard.filter(|unheard| unheard.reason != Reason::ThreadLocal)
        };
        pending.add();
    }

    /// Handles a failure that the mock finds as its last clone is dropped, in expectations that
    /// `stater` has stated. That may happen on any thread, so the caller's panic may not be enough.
    pub fn add_failure_at_drop(self: &Arc<Self>, failure: &Failure, stater: &Arc<Test>) {
        let caller = Test::current();
        let shown = Failure { was_shown: true, ..failure.clone() };
        let mut pending = Pending::new(failure.clone(), Some(self), self.blame(&caller).tests);
        if pending.is_guarded() {
            return pending.add();
        }
        if let Some(unheard) = self.unheard_for(stater) {
            pending.failure = shown;
            pending.unheard = Some(unheard);
            pending.add();
        } else if let Some(answering) = Context::current().answering {
            answering.add_failure(shown);
        }
    }

    /// Makes a failure that a guard is about to raise pending again, if that panic misses the maker.
    pub(super) fn keep_for_maker(&self, ended: &Pending) {
        if !ended.belongs_to(&self.maker) || !self.maker.is_running() {
            return;
        }
        if let Some(unheard) = self.unheard_for(&self.maker) {
            let mut pending = ended.clone();
            pending.failure.was_shown = true;
            pending.tests = vec![Arc::clone(&self.maker)];
            pending.unheard = Some(unheard);
            pending.add();
        }
    }

    /// Why a panic on this thread would miss `stater` or the maker, if it would.
    fn unheard_for(&self, stater: &Test) -> Option<Unheard> {
        // A maker without a name is most likely a worker, which has only made the mock for a test.
        let is_owed_to_maker = self.maker.is_running() && self.maker.name.is_some();
        let unheard = match is_owed_to_maker {
            true => Unheard::here(&[stater, &self.maker]),
            false => Unheard::here(&[stater]),
        }?;
        let test_name = guesses::likelier_test(stater.name.as_deref(), self.maker.name.as_deref());
        Some(Unheard { test_name: test_name.map(str::to_owned), ..unheard })
    }

    /// Gives the failures that no guard is going to report, for the last clone to raise.
    /// They end with that panic only if it reaches their test. `stater` has stated an `in m;` block.
    pub fn unguarded_failures(&self, stater: Option<&Arc<Test>>) -> Vec<Failure> {
        let is_unguarded = |pending: &Pending| pending.is_of(self) && !pending.is_guarded();
        let failures = pending::find(is_unguarded);
        if failures.is_empty() {
            return failures;
        }
        let test = stater.cloned().or_else(|| self.running_test());
        let unheard = self.unheard_for(test.as_deref().unwrap_or(&self.maker));
        let is_heard = unheard.is_none();
        // A call that came after the test's end is not seen. And a mock in a `thread_local!` cannot
        // tell whether its test has caught the call's own panic on purpose.
        let unheard =
            unheard.filter(|unheard| test.is_some() && unheard.reason != Reason::ThreadLocal);

        for pending in PENDING.lock().iter_mut().filter(|pending| pending.is_among(&failures)) {
            pending.failure.was_shown = true;
            pending.unheard = pending.unheard.take().or_else(|| unheard.clone());
        }
        pending::take(|pending| {
            pending.is_among(&failures) && (is_heard || pending.unheard.is_none())
        });
        if unheard.is_some() {
            last_resort::arm();
        }
        failures
    }

    /// The failures that end a wait of `test`, for `mock` or for a state. Those that no guard is going
    /// to report end with the wait's panic, if that reaches their test.
    pub fn failures_for_wait(test: &Test, mock: Option<&MockInfo>) -> Vec<Failure> {
        let failures = pending::find(|pending| {
            pending.belongs_to(test) && !test.is_pool()
                || mock.is_some_and(|mock| pending.is_of(mock))
        });
        let is_unguarded = |pending: &Pending| pending.is_among(&failures) && !pending.is_guarded();
        if !failures.is_empty() && !pending::find(is_unguarded).is_empty() {
            let unheard =
                mock.map_or_else(|| Unheard::here(&[test]), |mock| mock.unheard_for(test));
            if unheard.is_none() {
                pending::take(is_unguarded);
            }
        }
        failures
    }

    #[cfg(feature = "tape")]
    pub fn has_failures(&self) -> bool {
        !pending::find(|pending| pending.is_of(self)).is_empty()
    }

    pub fn take_failures(&self) -> Vec<Failure> {
        pending::take(|pending| pending.is_of(self))
    }
}

/// Gives the text of a report that its finder is about to panic with, as `verify!` does.
///
/// The failures end with that panic, so that a test can catch it on purpose. Inside an answer they
/// stay pending, because there the code under test may swallow the panic.
pub(crate) fn report_at_once(report: impl Into<Report>) -> String {
    let report = report.into();
    if let Some(mock) = Context::current().answering {
        let is_new = |failure: &&Failure| !pending::is_pending(|pending| pending.id == failure.id);
        report.failures.iter().filter(is_new).for_each(|failure| mock.add_failure(failure.clone()));
    }
    report.log(&Test::current());
    report.text
}
