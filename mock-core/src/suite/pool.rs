//! A suite's shared values: who may use which, and when each is built and dropped.
//!
//! A test is granted all of its values at once and waits for nothing else while it has them, and
//! values are built in one order. So no wait is part of a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::declaration::{SharedFunction, Value};
use super::holdings::Holdings;
use super::plan::Uses;
use super::set_up::{Built, NotBuilt, build};
use crate::ownership::Sharing;

pub(super) struct Pool {
    functions: &'static [SharedFunction],
    /// For each value, those that need it, at first hand or not.
    dependents: Vec<Vec<usize>>,
    slots: Mutex<Vec<Slot>>,
    changed: Condvar,
}

#[derive(Default)]
struct Slot {
    phase: Phase,
    users: usize,
    is_exclusive: bool,
    /// The runs of tests that are still to use it. Without a plan there are none.
    expected: usize,
    /// A test has failed under `&mut`, so it is to be built afresh.
    is_spoilt: bool,
    /// The test that has timed out, and will never let go of it.
    stuck_in: Option<String>,
}

#[derive(Default)]
enum Phase {
    #[default]
    Absent,
    Building,
    Ready(Built),
    Dropping,
    /// The function is not tried again, and each further test that needs the value is told this.
    Unavailable(Refusal),
}

/// Why a test cannot have its values.
#[derive(Clone)]
pub(super) enum Refusal {
    Failed(String),
    /// An assumption of a shared function was false, for this reason.
    Skipped(String),
}

/// What a test has while it runs.
pub(super) struct Grant {
    pub holdings: Arc<Holdings>,
    /// The terms of each value that the test holds.
    pub all: Vec<Arc<Sharing>>,
    /// The terms of those that it has as `&mut`.
    pub exclusive: Vec<Arc<Sharing>>,
}

/// How a test has ended.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    pub has_panicked: bool,
    pub has_passed: bool,
}

impl Pool {
    pub fn new(functions: &'static [SharedFunction], foundations: &[BTreeSet<usize>]) -> Self {
        let needing = |value| {
            (value + 1..functions.len()).filter(move |&other| foundations[other].contains(&value))
        };
        Pool {
            functions,
            dependents: (0..functions.len()).map(|value| needing(value).collect()).collect(),
            slots: Mutex::new(functions.iter().map(|_| Slot::default()).collect()),
            changed: Condvar::new(),
        }
    }

    pub fn expect(&self, uses: &Uses, runs: usize) {
        let mut slots = self.slots.lock();
        uses.keys().for_each(|&value| slots[value].expected += runs);
    }

    /// `output` is the test whose output this thread writes.
    pub fn grant(&self, uses: &Uses, output: &str) -> Result<Grant, Refusal> {
        let mut slots = self.slots.lock();
        while !self.is_free(&slots, uses)? {
            self.changed.wait(&mut slots);
        }
        for (&value, &is_exclusive) in uses {
            slots[value].users += 1;
            slots[value].is_exclusive = is_exclusive;
        }
        if let Err(failure) =
            uses.keys().try_for_each(|&value| self.make_ready(&mut slots, value, output))
        {
            self.let_go(&mut slots, uses);
            return Err(failure);
        }
        let mut values = BTreeMap::new();
        let mut all = Vec::new();
        let mut exclusive = Vec::new();
        for (&value, &is_exclusive) in uses {
            let Phase::Ready(built) = &mut slots[value].phase else { continue };
            let held = if is_exclusive { built.value.take() } else { built.value.clone() };
            values.extend(held.map(|held| (self.functions[value].name, held)));
            all.push(built.fixture.sharing());
            exclusive.extend(is_exclusive.then(|| built.fixture.sharing()));
        }
        Ok(Grant { holdings: Arc::new(Holdings::new(values)), all, exclusive })
    }

    /// Fails if waiting would be of no use.
    fn is_free(&self, slots: &[Slot], uses: &Uses) -> Result<bool, Refusal> {
        let mut is_free = true;
        for (&value, &is_exclusive) in uses {
            let slot = &slots[value];
            let is_taken = slot.is_exclusive || is_exclusive && slot.users > 0;
            match (&slot.phase, &slot.stuck_in) {
                (Phase::Unavailable(refusal), _) => return Err(refusal.clone()),
                (_, Some(test)) if is_taken => {
                    let name = self.functions[value].name;
                    return Err(Refusal::Failed(format!(
                        "the shared value `{name}` is still held by `{test}`, which timed out"
                    )));
                }
                _ => {}
            }
            let is_dropping = |&other: &usize| matches!(slots[other].phase, Phase::Dropping);
            is_free &=
                !is_taken && !slot.is_spoilt && !self.dependents[value].iter().any(is_dropping);
        }
        Ok(is_free)
    }

    fn make_ready(
        &self,
        slots: &mut MutexGuard<'_, Vec<Slot>>,
        value: usize,
        output: &str,
    ) -> Result<(), Refusal> {
        self.changed.wait_while(slots, |slots| {
            matches!(slots[value].phase, Phase::Building | Phase::Dropping)
        });
        match &slots[value].phase {
            Phase::Unavailable(refusal) => return Err(refusal.clone()),
            Phase::Ready(_) => return Ok(()),
            _ => slots[value].phase = Phase::Building,
        }
        let (function, needed) = (&self.functions[value], self.needed_by(slots, value));
        let built = MutexGuard::unlocked(slots, move || build(function, &needed));
        self.changed.notify_all();
        let opening = format!("the shared value `{}` could not be built", function.name);
        let for_later_tests = match &built {
            Err(NotBuilt::Skipped(why)) => Refusal::Skipped(why.clone()),
            _ => Refusal::Failed(format!("{opening}; the output of `{output}` shows why")),
        };
        match built {
            Ok(built) => {
                slots[value].phase = Phase::Ready(built);
                Ok(())
            }
            Err(not_built) => {
                slots[value].phase = Phase::Unavailable(for_later_tests.clone());
                Err(match not_built {
                    NotBuilt::Failed(error) => Refusal::Failed(format!("{opening}: {error}")),
                    NotBuilt::Panicked | NotBuilt::Skipped(_) => for_later_tests,
                })
            }
        }
    }

    fn needed_by(&self, slots: &[Slot], value: usize) -> Holdings {
        let all = self.functions.iter().zip(slots);
        let needed = all.filter(|(other, _)| self.functions[value].needs.contains(&other.name));
        let each = needed.filter_map(|(other, slot)| match &slot.phase {
            Phase::Ready(built) => Some((other.name, built.value.clone()?)),
            _ => None,
        });
        Holdings::new(each.collect())
    }

    /// Fails, naming the values, if the body of `test` still holds them.
    pub fn take_back(
        &self,
        uses: &Uses,
        grant: &Grant,
        test: &str,
        ending: Ending,
    ) -> Result<(), String> {
        let (returned, mut slots) = (grant.holdings.take_back(), self.slots.lock());
        let Some(mut returned) = returned else {
            // They are not to be dropped on that thread at some later time, either.
            std::mem::forget(Arc::clone(&grant.holdings));
            uses.keys().for_each(|&value| slots[value].stuck_in = Some(test.to_owned()));
            self.changed.notify_all();
            let names: Vec<_> = uses.keys().map(|&value| self.functions[value].name).collect();
            return Err(format!(
                "the test still holds `{}`, which will not be torn down",
                names.join("`, `")
            ));
        };
        for (&value, &is_exclusive) in uses {
            let held: Option<Value> = returned.remove(self.functions[value].name);
            if let Phase::Ready(built) = &mut slots[value].phase {
                built.value = built.value.take().or(held);
                built.has_seen_a_failure |= !ending.has_passed;
            }
            if is_exclusive && ending.has_panicked {
                for &spoilt in self.dependents[value].iter().chain([&value]) {
                    slots[spoilt].is_spoilt = matches!(slots[spoilt].phase, Phase::Ready(_));
                }
            }
        }
        self.let_go(&mut slots, uses);
        Ok(())
    }

    fn let_go(&self, slots: &mut [Slot], uses: &Uses) {
        for &value in uses.keys() {
            slots[value].users -= 1;
            slots[value].is_exclusive = false;
        }
        self.changed.notify_all();
    }

    /// For a test that is over, whether or not it ran: drops what is of no more use, and gives the
    /// failures of that.
    pub fn tidy_after(&self, uses: &Uses) -> Vec<String> {
        let (mut slots, mut failures) = (self.slots.lock(), Vec::new());
        for &value in uses.keys() {
            slots[value].expected = slots[value].expected.saturating_sub(1);
        }
        while let Some(value) = (0..slots.len()).rev().find(|&value| self.is_due(&slots, value)) {
            if let Phase::Ready(built) = std::mem::replace(&mut slots[value].phase, Phase::Dropping)
            {
                let name = self.functions[value].name;
                failures.extend(MutexGuard::unlocked(&mut slots, || built.tear_down(name)));
            }
            (slots[value].phase, slots[value].is_spoilt) = (Phase::Absent, false);
            self.changed.notify_all();
        }
        failures
    }

    fn is_due(&self, slots: &[Slot], value: usize) -> bool {
        let slot = &slots[value];
        let is_gone =
            |&other: &usize| matches!(slots[other].phase, Phase::Absent | Phase::Unavailable(_));
        matches!(slot.phase, Phase::Ready(_))
            && slot.users == 0
            && (slot.expected == 0 || slot.is_spoilt)
            && self.dependents[value].iter().all(is_gone)
    }
}
