//! A supervised run: a test whose start and end one of our attributes knows exactly.
//!
//! Each run is a test of its own, so a body can run many times with nothing carried over. At its
//! end the supervisor reports what no guard has, also the expectations of owners that have leaked.

use std::sync::Arc;

use parking_lot::Mutex;

use super::assumptions::excuse_all;
use super::owner::Owner;
use super::stated::{Stated, mark_verified, unmet};
use crate::lines::Line;
use crate::ownership::{Context, Entered, Failure, Guard, HeldWrites, Test, WeakSet};
use crate::report::{Diagnosis, Problem};

/// Makes its thread work for a supervised run, until it is finished or dropped.
pub(crate) struct Supervisor {
    guard: Arc<Guard>,
    supervision: Arc<Supervision>,
    _entered: Entered,
}

/// A supervised run, as any thread can reach it.
#[derive(Clone)]
pub(crate) struct Run {
    guard: Arc<Guard>,
    supervision: Arc<Supervision>,
}

/// Is attached to the run's test, and holds what the test's blocks leave to the supervisor.
pub(super) struct Supervision {
    /// The owners that a leak could keep from verifying their expectations.
    owners: WeakSet<Owner>,
    /// Whether guards leave their reports here. A panic would replace an `Err` that is being returned.
    defers: bool,
    deferred: Mutex<Vec<Failure>>,
    /// Expectations that were cut short after a report. Only `#[should_panic]` looks at them.
    effects: Mutex<Vec<Failure>>,
}

/// How a supervised run has gone, apart from the way in which its body ended.
pub(crate) struct Findings {
    pub failures: Vec<Failure>,
    /// Unmet expectations that are not shown, because a panic explains them.
    pub cut_short: Vec<Failure>,
}

impl Supervision {
    /// `None` unless `test` is a supervised run that has yet to end.
    pub fn of(test: &Test) -> Option<Arc<Self>> {
        test.attachments.get().filter(|_| !test.is_over())
    }

    /// Has the supervisor of `test`, if there is one, verify what `owner` has left at the end.
    pub fn add_owner(test: &Test, owner: &Arc<Owner>) {
        if let Some(supervision) = Supervision::of(test) {
            supervision.owners.insert(owner);
        }
    }

    pub fn defers(&self) -> bool {
        self.defers
    }

    pub fn defer(&self, mut failures: Vec<Failure>) {
        self.deferred.lock().append(&mut failures);
    }

    pub fn note_effect(&self, failure: Failure) {
        self.effects.lock().push(failure);
    }
}

impl Supervisor {
    /// Ends the run. If its body `has_panicked`, unmet expectations count as cut short.
    pub fn finish(self, has_panicked: bool) -> Findings {
        let test = &self.guard.test;
        // A mock in a `static` may also own older blocks, and those of other supervised runs.
        let is_ours = |stated: &Stated| {
            let stater = &stated.origin.test;
            stated.origin.serial > test.serial
                && (stater.is(test) || Supervision::of(stater).is_none())
        };
        let owners = self.supervision.owners.members();
        let mut left: Vec<_> = owners.iter().flat_map(|owner| owner.hand_over(is_ours)).collect();
        left.sort_by_key(|stated| stated.line.serial);
        let mut unmet = unmet(&left, false).map(|unmet| unmet.failure);
        unmet.iter_mut().for_each(|failure| failure.is_cut_short = has_panicked);
        let _released = mark_verified(&left);

        let all = self.run().end().into_iter().chain(unmet);
        let (mut cut_short, failures): (Vec<_>, _) =
            all.partition(|failure| has_panicked && failure.is_cut_short);
        cut_short.append(&mut self.supervision.effects.lock());
        Findings { failures, cut_short }
    }

    pub fn run(&self) -> Run {
        Run { guard: Arc::clone(&self.guard), supervision: Arc::clone(&self.supervision) }
    }
}

impl Run {
    /// With `defers`, the guards in the run leave their reports to its supervisor.
    pub fn start(test: Arc<Test>, defers: bool) -> Self {
        let supervision = test.attachments.get_or_insert_with(|| Supervision {
            owners: WeakSet::default(),
            defers,
            deferred: Mutex::default(),
            effects: Mutex::default(),
        });
        Run { guard: Arc::new(Guard::of(test)), supervision }
    }

    /// Has this thread work for the run.
    pub fn enter(&self) -> Supervisor {
        let Run { guard, supervision } = self.clone();
        Supervisor { guard, supervision, _entered: Context::of(self.test()).enter() }
    }

    pub fn test(&self) -> &Arc<Test> {
        &self.guard.test
    }

    pub(super) fn forget_shown_failures(&self) {
        self.guard.forget_shown_failures();
    }

    fn end(&self) -> Vec<Failure> {
        let mut failures = self.guard.close_for_good();
        failures.append(&mut self.supervision.deferred.lock());
        failures
    }

    /// Takes the writes that wait for the run's verdict.
    pub fn take_writes(&self) -> HeldWrites {
        let writes = HeldWrites::default();
        writes.0.take_over(&self.test().writes);
        writes
    }

    /// Ends a run that is stuck, with its failures so far and the expectations that are still unmet.
    pub fn give_up(&self) -> Findings {
        self.test().writes.discard();
        let surroundings = Test::surroundings([Arc::clone(self.test())]);
        let lines = Line::unmet(&surroundings.lines);
        let unmet = (!lines.is_empty()).then(|| {
            Failure::from(Diagnosis {
                problem: Problem::NeverMade { lines, closest: None },
                surroundings,
            })
        });
        Findings { failures: self.end(), cut_short: Vec::from_iter(unmet) }
    }

    /// Tells apart runs that have called other methods, or the same ones in another order.
    pub fn calls_digest(&self) -> u64 {
        self.test().journal.calls_digest()
    }

    pub fn excuse_unmet_lines(&self) {
        excuse_all(self.test());
    }
}
