//! The failures of the whole process that have not ended yet, each with its mock and its tests.

use std::sync::Arc;

use parking_lot::Mutex;

use super::last_resort::{self, Unheard};
use super::{Failure, MockInfo, Test};
use crate::signal;

/// The failures of one test's mocks past this number are counted, but share one short text.
const MOST_TEXTS: usize = 100;
const FURTHER_FAILURE: &str = "unexpected call: one of very many, whose reports were not kept";

/// The pending failures, oldest first. Guards close under this lock too, so that a last clone and a
/// guard never both leave a failure to the other, nor both end it.
pub(super) static PENDING: Mutex<Vec<Pending>> = Mutex::new(Vec::new());

#[derive(Clone)]
pub(super) struct Pending {
    pub failure: Failure,
    /// `None` for a failure that `take_failures` must not find, such as a `Mockery`'s report.
    pub mock: Option<Arc<MockInfo>>,
    pub tests: Vec<Arc<Test>>,
    /// The name of the thread that made the call, if that could be a test's.
    pub caller_name: Option<String>,
    /// Set while the failure is to fail the run, should it still be pending at exit.
    pub unheard: Option<Unheard>,
    /// How many failures this entry stands for. That is one, except past `MOST_TEXTS`.
    repeats: usize,
}

impl Pending {
    pub fn new(failure: Failure, mock: Option<&Arc<MockInfo>>, tests: Vec<Arc<Test>>) -> Self {
        let raise = failure.raise.or(mock.map(|mock| mock.raise));
        let failure = Failure { raise, ..failure };
        Pending {
            failure,
            mock: mock.cloned(),
            tests,
            caller_name: None,
            unheard: None,
            repeats: 1,
        }
    }

    pub fn is_of(&self, mock: &MockInfo) -> bool {
        self.mock.as_deref().is_some_and(|failed| std::ptr::eq(failed, mock))
    }

    pub fn is_of_a_mock_made_by(&self, test: &Test) -> bool {
        self.mock.as_ref().is_some_and(|mock| mock.maker.is(test))
    }

    pub fn is_among(&self, failures: &[Failure]) -> bool {
        failures.iter().any(|failure| failure.id == self.failure.id)
    }

    pub fn belongs_to(&self, test: &Test) -> bool {
        self.tests.iter().any(|other| other.is(test))
    }

    /// Whether a guard is still to report the failure.
    pub fn is_guarded(&self) -> bool {
        self.tests.iter().any(|test| test.is_guarded())
    }

    pub fn add_test(&mut self, test: &Arc<Test>) {
        if !self.belongs_to(test) {
            self.tests.push(Arc::clone(test));
        }
    }

    /// The failure, once for each time that it has happened.
    pub fn failures(&self) -> impl Iterator<Item = Failure> + use<> {
        std::iter::repeat_n(self.failure.clone(), self.repeats)
    }

    pub fn add(mut self) {
        let mut pending = PENDING.lock();
        let mut overflow = None;
        if let Some(mock) = &self.mock {
            let of_same_test = pending.iter().filter(|old| old.is_of_a_mock_made_by(&mock.maker));
            if of_same_test.count() >= MOST_TEXTS {
                self.failure.text = FURTHER_FAILURE.into();
                let is_overflow =
                    |old: &Pending| old.is_of(mock) && old.failure.text == self.failure.text;
                overflow = pending.iter().position(is_overflow);
            }
        }
        match overflow.map(|index| &mut pending[index]) {
            Some(overflow) => {
                overflow.repeats += 1;
                overflow.unheard = overflow.unheard.take().or(self.unheard);
                self.tests.iter().for_each(|test| overflow.add_test(test));
            }
            None => pending.push(self),
        }
        drop(pending);
        signal::notify();
        last_resort::arm();
    }
}

/// Ends the failures that `is_wanted` picks, and gives them.
pub(super) fn take(is_wanted: impl Fn(&Pending) -> bool) -> Vec<Failure> {
    let mut pending = PENDING.lock();
    let (taken, kept): (Vec<_>, _) = std::mem::take(&mut *pending).into_iter().partition(is_wanted);
    *pending = kept;
    drop(pending);
    taken.iter().flat_map(Pending::failures).collect()
}

/// Gives the failures that `is_wanted` picks, and leaves them pending.
pub(super) fn find(is_wanted: impl Fn(&Pending) -> bool) -> Vec<Failure> {
    PENDING.lock().iter().filter(|pending| is_wanted(pending)).flat_map(Pending::failures).collect()
}

/// Whether any pending failure is one that `is_wanted` picks.
pub(crate) fn is_pending(is_wanted: impl Fn(&Failure) -> bool) -> bool {
    PENDING.lock().iter().any(|pending| is_wanted(&pending.failure))
}

/// Ends the failures that `test` has had since the serial `start`, and that only the last resort
/// would still report, because their mock has gone.
pub(crate) fn take_abandoned(test: &Test, start: u64) -> Vec<Failure> {
    take(|pending| {
        pending.failure.id > start
            && pending.belongs_to(test)
            && !pending.is_guarded()
            && pending.mock.as_ref().is_none_or(|mock| !mock.name.is_alive())
    })
}
