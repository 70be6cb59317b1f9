//! An impostor as its tests know it, also after it is gone.

use std::sync::Arc;

use super::ledger::{self, Findings, Remembered};
use super::{Test, WeakSet};
use crate::lines::Name;
use crate::this_thread;

/// Panics with a report. Generated code supplies it, so that the panic is located in the user's file.
pub type Raise = fn(String) -> !;

pub(crate) struct Reporter {
    pub name: Arc<Name>,
    pub raise: Raise,
    /// The test that made it.
    pub home: Arc<Test>,
    /// The other tests whose blocks have named it.
    guests: WeakSet<Test>,
}

impl Reporter {
    pub fn new(name: Arc<Name>, raise: Raise) -> Arc<Self> {
        Arc::new(Reporter { name, raise, home: Test::current(), guests: WeakSet::default() })
    }

    pub fn tests(&self) -> Vec<Arc<Test>> {
        let mut tests = self.guests.members();
        tests.push(Arc::clone(&self.home));
        tests
    }

    /// Lets `test` hear of its failures, also of those so far.
    pub fn introduce_to(&self, test: &Arc<Test>) {
        if Arc::ptr_eq(test, &self.home) {
            return;
        }
        self.guests.insert(test);
        // Who names an impostor from before a failure has caught that, and is still the same test.
        let goes_on = test.is_sequel_to(&self.home);
        if goes_on {
            self.home.heirs.insert(test);
        }
        ledger::share_with(test, |failure| {
            failure.is_of(self) || goes_on && Arc::ptr_eq(&failure.impostor.home, &self.home)
        });
    }

    /// The tests that a failure belongs to, if it happens now on this thread.
    fn audience(&self) -> Vec<Arc<Test>> {
        let (mut tests, caller) = (self.tests(), Test::current());
        // On a pool, only a block can tell which of the open tasks an impostor belongs to.
        if !(self.home.is_pool() && tests.iter().any(|test| test.is_watched())) {
            tests.extend(self.home.heirs.members());
        }
        if tests.iter().any(|test| test.is_stranger_to(&caller)) && this_thread::is_run_by_harness()
        {
            tests.retain(|test| !test.is_stranger_to(&caller));
        }
        if !caller.is_sequel_to(&self.home) {
            tests.push(caller);
        }
        tests
    }

    pub fn is_watched(&self) -> bool {
        self.audience().iter().any(|test| test.is_watched())
    }

    pub fn remember(self: &Arc<Self>, report: &str) {
        ledger::add(Remembered::new(self, report, self.audience()));
    }

    #[cfg(feature = "tape")]
    pub fn has_failures(&self) -> bool {
        ledger::any(|failure| failure.is_of(self))
    }

    pub fn take_failures(&self) -> Findings {
        ledger::take(|failure| failure.is_of(self))
    }

    /// Takes the failures that no guard is going to report.
    pub fn spend_unwatched_failures(&self) -> Findings {
        ledger::spend(|failure| failure.is_of(self) && !failure.is_watched())
    }
}
