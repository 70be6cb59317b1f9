//! Random tests of nested guards, owners, threads, answers, caught panics, leaks and drops.
//!
//! Each notes what it does as it runs, and a plain model says from that whether it must fail.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock};

use proptest::prelude::*;

use super::{on_a_worker, report_of, start};
use crate::support::*;
use imposterize::{Mockery, expectations, take_failures};

const ACCOUNTS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Holder {
    Guard,
    Mockery,
    Rules,
}

#[derive(Debug, Clone)]
enum Step {
    /// A line that wants one call, verified after the steps, by a guard or else by a `Mockery`.
    Scope {
        account: usize,
        is_guard: bool,
        is_met: bool,
        steps: Vec<Step>,
    },
    /// The same with `in account;`.
    Owned {
        account: usize,
        is_met: bool,
    },
    Wrong {
        account: usize,
        is_swallowed: bool,
    },
    Take(usize),
    Leak(usize),
    Drop(usize),
    Panic,
    Caught(Vec<Step>),
    OnWorker(Vec<Step>),
    InAnswer(Vec<Step>),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let (account, usually) = (|| 0..ACCOUNTS, || prop::bool::weighted(0.75));
    let leaf = prop_oneof![
        2 => (account(), usually()).prop_map(|(account, is_met)| Step::Owned { account, is_met }),
        2 => (account(), usually()).prop_map(|(account, is_swallowed)| Step::Wrong { account, is_swallowed }),
        4 => account().prop_map(Step::Take),
        1 => account().prop_map(Step::Leak),
        1 => account().prop_map(Step::Drop),
        1 => Just(Step::Panic),
    ];
    let step = leaf.prop_recursive(4, 16, 3, move |inner| {
        let steps = || prop::collection::vec(inner.clone(), 0..3);
        prop_oneof![
            3 => (account(), any::<bool>(), usually(), steps()).prop_map(
                |(account, is_guard, is_met, steps)| Step::Scope { account, is_guard, is_met, steps }
            ),
            2 => steps().prop_map(Step::Caught),
            1 => steps().prop_map(Step::OnWorker),
            1 => steps().prop_map(Step::InAnswer),
        ]
    });
    prop::collection::vec(step, 1..4)
}

/// Where a step stands.
#[derive(Debug, Clone, Copy, Default)]
struct Place {
    /// No panic gets from here to the harness.
    is_shielded: bool,
    is_in_answer: bool,
    is_on_worker: bool,
}

#[derive(Debug)]
enum Event {
    WrongCall(usize),
    Taken(usize),
    Leaked(usize),
    Panicked(Place),
    OwnedLineUnmet(usize),
    ScopeEndedUnmet { account: usize, place: Place, is_unwinding: bool },
}

#[derive(Default)]
struct Run {
    accounts: Mutex<[Option<MockAccount>; ACCOUNTS]>,
    events: Mutex<Vec<Event>>,
    lines: Mutex<u64>,
    /// Steps run in its answers.
    host: OnceLock<MockAccount>,
}

struct AtEnd<F: FnMut()>(F);

impl<F: FnMut()> Drop for AtEnd<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

impl Run {
    fn note(&self, event: Event) {
        self.events.lock().unwrap().push(event);
    }

    fn account(&self, index: usize) -> Option<MockAccount> {
        self.accounts.lock().unwrap()[index].clone()
    }

    fn drop_account(&self, index: usize) {
        let account = self.accounts.lock().unwrap()[index].take();
        drop(account);
    }

    /// An amount that no other line wants.
    fn new_amount(&self) -> u64 {
        let mut lines = self.lines.lock().unwrap();
        *lines += 1;
        *lines
    }

    fn test(self: &Arc<Self>, steps: &[Step]) {
        self.host.get_or_init(MockAccount::new);
        let foreign = foreign_account();
        {
            expectations! { allowing(foreign).deposit(0); }
        }
        *self.accounts.lock().unwrap() =
            [MockAccount::new(), MockAccount::new(), foreign].map(Some);
        let _drops = [0, 1, 2].map(|index| AtEnd(move || self.drop_account(index)));
        self.all(steps, Place::default());
    }

    fn all(self: &Arc<Self>, steps: &[Step], place: Place) {
        steps.iter().for_each(|step| self.step(step, place));
    }

    fn step(self: &Arc<Self>, step: &Step, place: Place) {
        match *step {
            Step::Scope { account: index, is_guard, is_met, ref steps } => {
                let Some(account) = self.account(index) else { return };
                let amount = self.new_amount();
                let body = || {
                    let _end = AtEnd(|| {
                        let is_unwinding = std::thread::panicking();
                        if !is_met {
                            self.note(Event::ScopeEndedUnmet {
                                account: index,
                                place,
                                is_unwinding,
                            });
                        }
                    });
                    is_met.then(|| account.deposit(amount));
                    self.all(steps, place);
                };
                if is_guard {
                    expectations! { one(account).deposit(amount); }
                    body();
                } else {
                    let mockery = Mockery::new();
                    expectations! { in mockery; one(account).deposit(amount); }
                    body();
                }
            }
            Step::Owned { account: index, is_met } => {
                let Some(account) = self.account(index) else { return };
                let amount = self.new_amount();
                expectations! { in account; one(account).deposit(amount); }
                if is_met {
                    account.deposit(amount)
                } else {
                    self.note(Event::OwnedLineUnmet(index))
                }
            }
            Step::Wrong { account: index, is_swallowed } => {
                let Some(account) = self.account(index) else { return };
                self.note(Event::WrongCall(index));
                if is_swallowed { swallow(|| account.balance()) } else { drop(account.withdraw(0)) }
            }
            Step::Take(index) => {
                if self.account(index).map(|account| take_failures(&account)).is_some() {
                    self.note(Event::Taken(index));
                }
            }
            Step::Leak(index) => {
                if self.account(index).map(std::mem::forget).is_some() {
                    self.note(Event::Leaked(index));
                }
            }
            Step::Drop(index) => self.drop_account(index),
            Step::Panic => {
                self.note(Event::Panicked(place));
                std::panic::resume_unwind(Box::new("unrelated"));
            }
            Step::Caught(ref steps) => {
                swallow(|| self.all(steps, Place { is_shielded: true, ..place }))
            }
            Step::OnWorker(ref steps) => {
                let place = Place { is_shielded: true, is_in_answer: false, is_on_worker: true };
                on_a_worker(|| self.all(steps, place));
            }
            Step::InAnswer(ref steps) => {
                let (run, steps, place) =
                    (Arc::clone(self), steps.clone(), Place { is_in_answer: true, ..place });
                let (host, amount) = (self.host.get().unwrap(), self.new_amount());
                expectations! { in host; one(host).deposit(amount).answers(move |_| run.all(&steps, place)); }
                host.deposit(amount);
            }
        }
    }
}

thread_local!(static PROGRAM: RefCell<(Arc<Run>, Vec<Step>)> = RefCell::default());

#[imposterize::rules]
fn under_rules() {
    let (run, steps) = PROGRAM.take();
    run.test(&steps);
}

/// Whether the test fails, and what it did.
fn run(holder: Holder, steps: Vec<Step>) -> (bool, Vec<Event>) {
    let run = Arc::new(Run::default());
    let theirs = Arc::clone(&run);
    let test = start("random", move || match holder {
        Holder::Guard => {
            expectations! {}
            theirs.test(&steps);
        }
        Holder::Mockery => {
            let _mockery = Mockery::new();
            theirs.test(&steps);
        }
        Holder::Rules => {
            PROGRAM.set((theirs, steps));
            under_rules();
        }
    });
    let has_failed = report_of(test).is_some();
    (has_failed, std::mem::take(&mut run.events.lock().unwrap()))
}

/// Whether the test must fail or must pass. `None` where the manual promises neither.
fn must_fail(holder: Holder, events: &[Event]) -> Option<bool> {
    let [mut due, mut doubtful, mut owned, mut leaked] = [(); 4].map(|()| BTreeSet::new());
    let mut has_had_a_report = false;
    for event in events {
        match *event {
            Event::WrongCall(account) => _ = due.insert(account),
            Event::Taken(account) => _ = (due.remove(&account), doubtful.remove(&account)),
            Event::Leaked(account) => _ = leaked.insert(account),
            Event::OwnedLineUnmet(account) => _ = owned.insert(account),
            Event::Panicked(place) | Event::ScopeEndedUnmet { place, .. } if !place.is_shielded => {
                return Some(true);
            }
            Event::ScopeEndedUnmet { place, is_unwinding: false, .. } if place.is_in_answer => {
                return Some(true);
            }
            // Lines that a report's panic cuts short are only its effect.
            Event::ScopeEndedUnmet { account, place, is_unwinding: true } => {
                let is_sure = !has_had_a_report && !place.is_on_worker;
                if is_sure { &mut due } else { &mut doubtful }.insert(account);
            }
            Event::Panicked(_) | Event::ScopeEndedUnmet { .. } => {}
        }
        has_had_a_report |=
            !matches!(event, Event::Panicked(_) | Event::Taken(_) | Event::Leaked(_));
    }
    let is_verified = |account| holder == Holder::Rules || !leaked.contains(account);
    if !due.is_empty() || owned.iter().any(is_verified) {
        return Some(true);
    }
    doubtful.is_empty().then_some(false)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_verdict_agrees_with_the_model(
        holder in prop::sample::select(&[Holder::Guard, Holder::Mockery, Holder::Rules][..]),
        steps in steps(),
    ) {
        let (has_failed, events) = run(holder, steps);
        prop_assert_ne!(must_fail(holder, &events), Some(!has_failed), "{:#?}", events);
    }
}
