//! Running a test's body more than once on one thread, with nothing carried over.

use std::sync::Arc;

use parking_lot::Mutex;

use super::excuses::abandon;
use super::owner::Owner;
use super::stated::{Stated, Unmet, mark_verified, unmet};
use crate::lines::Line;
use crate::ownership::{Context, Entered, Pot, Test, Watch, WeakSet};
use crate::report::{Failure, Problem};

/// Makes what its thread does a test of its own, and reports what no guard has.
pub(crate) struct Supervisor {
    supervision: Supervision,
    _entered: Entered,
}

/// A supervised run, as any thread can reach it.
#[derive(Clone)]
pub(crate) struct Supervision {
    watch: Arc<Watch>,
    charges: Arc<Charges>,
}

struct Charges {
    /// Those that a leak could keep from verifying their lines.
    owners: WeakSet<Owner>,
    /// The reports of unmet lines, if guards are to leave them here.
    deferred: Option<Mutex<Vec<String>>>,
}

/// Has the supervisor of `test`, if there is one, verify what `owner` has left at the end.
pub(super) fn adopt(test: &Test, owner: &Arc<Owner>) {
    if let Some(charges) = charges_of(test) {
        charges.owners.insert(owner);
    }
}

/// Leaves a guard's report to the supervisor of `test`, if that wants it.
pub(super) fn defer(test: &Test, unmet: Option<&Unmet>) -> bool {
    let charges = charges_of(test);
    let Some(deferred) = charges.as_ref().and_then(|charges| charges.deferred.as_ref()) else {
        return false;
    };
    deferred.lock().extend(unmet.map(|unmet| unmet.report.clone()));
    true
}

fn charges_of(test: &Test) -> Option<Arc<Charges>> {
    test.attachments.get().filter(|_| !test.is_over())
}

impl Supervisor {
    /// With `defers`, guards do not panic, which would replace an `Err` that the test is returning.
    pub fn start(defers: bool) -> Self {
        Supervisor::of(Test::supervised(), defers)
    }

    pub(super) fn of(test: Arc<Test>, defers: bool) -> Self {
        let charges = test.attachments.get_or_insert_with(|| Charges {
            owners: WeakSet::default(),
            deferred: defers.then(Mutex::default),
        });
        Supervision { watch: Arc::new(Watch::of(test)), charges }.resume()
    }

    pub fn supervision(&self) -> Supervision {
        self.supervision.clone()
    }

    /// The reports of the run. After a panic, unmet lines are only an effect of that.
    pub fn finish(self, has_panicked: bool) -> Vec<String> {
        let Supervision { watch, charges } = &self.supervision;
        // An impostor in a `static` may also own the blocks of other tests.
        let is_ours = |one: &Stated| {
            one.origin.serial > watch.test.serial && !one.origin.test.is_stranger_to(&watch.test)
        };
        let owners = charges.owners.members();
        let mut left: Vec<_> = owners.iter().flat_map(|owner| owner.hand_over(is_ours)).collect();
        left.sort_by_key(|one| one.line.serial);
        let unmet = if has_panicked { None } else { unmet(&left, false) };
        let _released = mark_verified(&left);

        let mut reports = self.supervision.end(has_panicked);
        reports.extend(unmet.map(|unmet| unmet.report));
        reports
    }
}

impl Supervision {
    /// Has this thread work for it.
    pub(super) fn resume(&self) -> Supervisor {
        Supervisor { supervision: self.clone(), _entered: Context::of(&self.watch.test).enter() }
    }

    pub(super) fn forget_what_was_shown(&self) {
        self.watch.forget_what_was_shown();
    }

    fn end(&self, has_panicked: bool) -> Vec<String> {
        let failures = self.watch.close_for_good();
        let failures = if has_panicked { failures.without_aftermath() } else { failures };
        let mut reports = failures.reports();
        if let Some(deferred) = &self.charges.deferred {
            reports.append(&mut deferred.lock());
        }
        reports
    }

    /// What the run has at stake.
    pub fn pot(&self) -> Pot {
        let pot = Pot::default();
        pot.0.take_over(&self.watch.test.stakes);
        pot
    }

    /// Ends a run that is stuck, with its failures so far and the lines that are still unmet.
    pub fn give_up(&self) -> Vec<String> {
        self.watch.test.stakes.lose();
        let surroundings = Test::surroundings([Arc::clone(&self.watch.test)]);
        let (lines, mut reports) = (Line::unmet(&surroundings.lines), self.end(false));
        if !lines.is_empty() {
            let problem = Problem::NeverMade { lines, closest: None };
            reports.push(Failure { problem, surroundings }.render());
        }
        reports
    }

    /// Tells apart runs that have called other methods, or the same ones in another order.
    pub fn calls_digest(&self) -> u64 {
        self.watch.test.journal.calls_digest()
    }

    pub fn discard_unmet_lines(&self) {
        abandon(&self.watch.test);
    }
}
