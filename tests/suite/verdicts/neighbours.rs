//! Random tests that run side by side, on one runtime but with mocks of their own.
//!
//! Each is a nest of blocks, helpers, named threads, tasks, caught panics and leaks, and notes what
//! it does as it runs. A model that knows only the manual says from those notes whether the test or
//! the run must fail. The model never sees a test's neighbours, so none of them may change that.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex};

use futures::FutureExt;
use futures::executor::block_on;
use futures::future::BoxFuture;
use imposterize::{Mockery, expectations, take_failures};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use tokio::runtime::{Builder, Runtime};

use super::scenarios::{has_symbols, run_with};
use super::{report_of, start};
use crate::support::*;

const TESTS: usize = 1200;
const SIDE_BY_SIDE: usize = 4;
const MOCKS: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Holder {
    Nothing,
    Mockery,
    Rules,
}

#[derive(Debug, Clone)]
enum Step {
    /// A plain block that wants one call, and ends after its steps.
    Block {
        mock: usize,
        is_met: bool,
        steps: Vec<Step>,
    },
    /// A helper whose block wants one call, and starts with `in m;`.
    Helper {
        mock: usize,
        is_met: bool,
    },
    WrongCall(usize),
    Take(usize),
    Leak(usize),
    Drop(usize),
    Panic,
    Caught(Vec<Step>),
    Thread(Name, Vec<Step>),
    Task {
        is_shared: bool,
        steps: Vec<Step>,
    },
}

#[derive(Debug, Clone)]
enum Name {
    None,
    Given(String),
    OfTheTest,
    OfANeighbour,
}

fn names() -> impl Strategy<Value = Name> {
    let known =
        ["main", "tokio-runtime-worker", "app::worker", "verdicts::neighbours::random_tests"];
    prop_oneof![
        Just(Name::None),
        Just(Name::OfTheTest),
        Just(Name::OfANeighbour),
        prop::sample::select(known.to_vec()).prop_map(|name| Name::Given(name.to_owned())),
        "[a-cé_: #-]{0,6}".prop_map(Name::Given),
    ]
}

fn programs() -> impl Strategy<Value = (Holder, Vec<Step>)> {
    let mock = || 0..MOCKS;
    let usually = || prop::bool::weighted(0.7);
    let leaf = prop_oneof![
        4 => (mock(), usually()).prop_map(|(mock, is_met)| Step::Helper { mock, is_met }),
        2 => mock().prop_map(Step::WrongCall),
        2 => mock().prop_map(Step::Take),
        1 => mock().prop_map(Step::Leak),
        3 => mock().prop_map(Step::Drop),
        1 => Just(Step::Panic),
    ];
    let step = leaf.prop_recursive(4, 16, 3, move |inner| {
        let steps = || prop::collection::vec(inner.clone(), 1..4);
        prop_oneof![
            2 => (mock(), usually(), steps()).prop_map(|(mock, is_met, steps)| Step::Block { mock, is_met, steps }),
            1 => steps().prop_map(Step::Caught),
            2 => (names(), steps()).prop_map(|(name, steps)| Step::Thread(name, steps)),
            2 => (any::<bool>(), steps()).prop_map(|(is_shared, steps)| Step::Task { is_shared, steps }),
        ]
    });
    let holders = [Holder::Nothing, Holder::Nothing, Holder::Mockery, Holder::Rules];
    (prop::sample::select(holders.to_vec()), prop::collection::vec(step, 1..5))
}

/// What becomes of a panic at some step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    FailsTheTest,
    CaughtByTheTest,
    /// A task on the test's own thread.
    OwnTask,
    OtherThread,
}

#[derive(Debug)]
enum Event {
    WrongCall(usize, Place),
    HelperUnmet(usize),
    BlockEnded { mock: usize, is_met: bool, place: Place, is_unwinding: bool },
    Taken(usize),
    Leaked(usize),
    Dropped(usize, Place),
    Panicked(Place),
}

#[derive(Default)]
struct Test {
    number: usize,
    steps: AtomicU64,
    mocks: Mutex<[Option<MockAccount>; MOCKS]>,
    events: Mutex<Vec<Event>>,
}

struct AtEnd<F: FnMut()>(F);

impl<F: FnMut()> Drop for AtEnd<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

static SHARED_RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_multi_thread().worker_threads(1).build().unwrap());

impl Test {
    fn note(&self, event: Event) {
        self.events.lock().unwrap().push(event);
    }

    fn mock(&self, index: usize) -> Option<MockAccount> {
        self.mocks.lock().unwrap()[index].clone()
    }

    fn drop_mock(&self, index: usize, place: Place) {
        let mock = self.mocks.lock().unwrap()[index].take();
        if mock.is_some() {
            self.note(Event::Dropped(index, place));
        }
    }

    fn body(self: Arc<Self>, steps: Vec<Step>) {
        *self.mocks.lock().unwrap() = [(); MOCKS].map(|()| Some(MockAccount::new()));
        let test = &self;
        let _drops: [_; MOCKS] =
            std::array::from_fn(|index| AtEnd(move || test.drop_mock(index, Place::FailsTheTest)));
        block_on(Arc::clone(&self).all(steps, Place::FailsTheTest, false));
    }

    /// A step that `is_in_task` starts no further task, which could wait for its own runtime.
    fn all(
        self: Arc<Self>,
        steps: Vec<Step>,
        place: Place,
        is_in_task: bool,
    ) -> BoxFuture<'static, ()> {
        Box::pin(async move {
            for step in steps {
                // The tasks of the neighbours get their turn, with their own blocks open.
                tokio::task::yield_now().await;
                self.step(step, place, is_in_task).await;
            }
        })
    }

    async fn step(self: &Arc<Self>, step: Step, place: Place, is_in_task: bool) {
        let nested = |steps, inner: Place, is_task: bool| {
            Arc::clone(self).all(steps, place.max(inner), is_in_task || is_task)
        };
        // Each expectation wants an amount that no other one does.
        let amount = self.steps.fetch_add(1, SeqCst);
        match step {
            Step::Block { mock: index, is_met, steps } => {
                let Some(mock) = self.mock(index) else { return };
                expectations! { one(mock).deposit(amount); }
                is_met.then(|| mock.deposit(amount));
                drop(mock);
                let _end = AtEnd(|| {
                    let is_unwinding = std::thread::panicking();
                    self.note(Event::BlockEnded { mock: index, is_met, place, is_unwinding });
                });
                nested(steps, place, false).await;
            }
            Step::Helper { mock: index, is_met } => {
                let Some(mock) = self.mock(index) else { return };
                expectations! { in mock; one(mock).deposit(amount); }
                if is_met { mock.deposit(amount) } else { self.note(Event::HelperUnmet(index)) }
            }
            Step::WrongCall(index) => {
                let Some(mock) = self.mock(index) else { return };
                self.note(Event::WrongCall(index, place));
                mock.balance();
            }
            Step::Take(index) => {
                let Some(mock) = self.mock(index) else { return };
                take_failures(&mock);
                self.note(Event::Taken(index));
            }
            Step::Leak(index) => {
                let Some(mock) = self.mock(index) else { return };
                std::mem::forget(mock);
                self.note(Event::Leaked(index));
            }
            Step::Drop(index) => self.drop_mock(index, place),
            Step::Panic => {
                self.note(Event::Panicked(place));
                resume_unwind(Box::new("unrelated"));
            }
            Step::Caught(steps) => {
                drop(
                    AssertUnwindSafe(nested(steps, Place::CaughtByTheTest, false))
                        .catch_unwind()
                        .await,
                );
            }
            Step::Thread(name, steps) => {
                let work = nested(steps, Place::OtherThread, false);
                drop(self.thread(name).spawn(|| block_on(work)).unwrap().join());
            }
            Step::Task { steps, .. } if is_in_task => nested(steps, place, false).await,
            Step::Task { is_shared: true, steps } => {
                drop(SHARED_RUNTIME.spawn(nested(steps, Place::OtherThread, true)).await);
            }
            Step::Task { is_shared: false, steps } => {
                let runtime = Builder::new_current_thread().build().unwrap();
                drop(runtime.block_on(runtime.spawn(nested(steps, Place::OwnTask, true))));
            }
        }
    }

    fn thread(&self, name: Name) -> std::thread::Builder {
        let builder = std::thread::Builder::new();
        match name {
            Name::None => builder,
            Name::Given(name) => builder.name(name),
            Name::OfTheTest => builder.name(format!("tests::random_{}", self.number)),
            Name::OfANeighbour => builder.name(format!("tests::random_{}", self.number ^ 1)),
        }
    }
}

thread_local!(static FOR_RULES: RefCell<(Arc<Test>, Vec<Step>)> = RefCell::default());

#[imposterize::rules]
fn under_rules() {
    let (test, steps) = FOR_RULES.take();
    test.body(steps);
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Passes,
    Fails,
    /// The test has no guard, so it may be the run that fails.
    FailsOrFailsTheRun,
    /// A limit in the manual applies, or the test may have caught the report on purpose.
    Either,
}

/// The mocks that have a failure which must be reported, and those whose failure only may be.
#[derive(Default)]
struct Model {
    due: BTreeSet<usize>,
    doubtful: BTreeSet<usize>,
    /// The mocks whose wrong call panicked where the test cannot have caught it itself.
    called_out_of_sight: BTreeSet<usize>,
    owed_by_helpers: BTreeSet<usize>,
    leaked: BTreeSet<usize>,
    has_had_a_failure: bool,
    /// A guard's panic may have been caught on the test's thread, which then counts as a new test.
    may_have_started_afresh: bool,
}

fn verdict(holder: Holder, events: &[Event], sees_tasks: bool) -> Verdict {
    let is_guarded = holder != Holder::Nothing;
    let is_out_of_sight =
        |place| place == Place::OtherThread || place == Place::OwnTask && sees_tasks;
    let mut model = Model::default();
    for event in events {
        match *event {
            Event::WrongCall(_, Place::FailsTheTest)
            | Event::Panicked(Place::FailsTheTest)
            | Event::BlockEnded { is_met: false, place: Place::FailsTheTest, .. } => {
                return Verdict::Fails;
            }
            Event::Panicked(_) => {}
            Event::WrongCall(mock, place) => {
                model.has_had_a_failure = true;
                if model.may_have_started_afresh { &mut model.doubtful } else { &mut model.due }
                    .insert(mock);
                if is_out_of_sight(place) {
                    model.called_out_of_sight.insert(mock);
                }
            }
            Event::HelperUnmet(mock) => _ = model.owed_by_helpers.insert(mock),
            Event::Leaked(mock) => _ = model.leaked.insert(mock),
            Event::Taken(mock) => {
                for failures in
                    [&mut model.due, &mut model.doubtful, &mut model.called_out_of_sight]
                {
                    failures.remove(&mock);
                }
            }
            Event::Dropped(mock, _) if model.leaked.contains(&mock) => {}
            Event::Dropped(mock, place) => {
                if model.owed_by_helpers.remove(&mock) {
                    model.has_had_a_failure = true;
                    model.due.insert(mock);
                }
                // Without a guard, the last clone raises the failures, and a test may catch that.
                let is_caught = place != Place::FailsTheTest && !is_out_of_sight(place);
                if !is_guarded && is_caught && model.due.remove(&mock) {
                    model.doubtful.insert(mock);
                }
            }
            Event::BlockEnded { mock, is_met, place, is_unwinding } => {
                // Expectations that a panic cuts short are due, unless that panic may be a report.
                if !is_met && is_unwinding {
                    let is_sure =
                        is_guarded && place != Place::OtherThread && !model.has_had_a_failure;
                    if is_sure { &mut model.due } else { &mut model.doubtful }.insert(mock);
                }
                model.has_had_a_failure |= !is_met;
                // Without another guard, this one raises the failures so far, and that may be caught.
                if !is_guarded && place != Place::FailsTheTest {
                    model.doubtful.append(&mut model.due);
                    model.may_have_started_afresh |=
                        model.has_had_a_failure && place != Place::OtherThread;
                }
            }
        }
    }
    // Only a leak leaves these, and only `#[rules]` can verify them.
    if holder == Holder::Rules {
        model.due.append(&mut model.owed_by_helpers);
    }
    // Nobody is left to raise a leaked mock's wrong call again, once the test has caught its panic.
    let is_lost = |mock: &usize| {
        !is_guarded && model.leaked.contains(mock) && !model.called_out_of_sight.contains(mock)
    };
    match (model.due.iter().all(is_lost), model.due.is_empty() && model.doubtful.is_empty()) {
        (_, true) => Verdict::Passes,
        (true, false) => Verdict::Either,
        (false, false) if is_guarded => Verdict::Fails,
        (false, false) => Verdict::FailsOrFailsTheRun,
    }
}

/// Prints a line for each random test: its name, its verdict by the model, and how it has ended.
#[test]
#[ignore = "run in a process of its own"]
fn random_tests() {
    std::panic::set_hook(Box::new(|_| ()));
    let mut runner = TestRunner::new(seeded(1));
    let strategy = programs();
    let sees_tasks = has_symbols();
    for first in (0..TESTS).step_by(SIDE_BY_SIDE) {
        let started = (first..first + SIDE_BY_SIDE).map(|number| {
            let (holder, steps) = strategy.new_tree(&mut runner).unwrap().current();
            let program = format!("{holder:?} {steps:?}");
            let test = Arc::new(Test { number, ..Test::default() });
            let running = Arc::clone(&test);
            let thread = start(&format!("random_{number}"), move || match holder {
                Holder::Rules => {
                    FOR_RULES.set((running, steps));
                    under_rules();
                }
                _ => {
                    let _mockery = (holder == Holder::Mockery).then(Mockery::new);
                    running.body(steps);
                }
            });
            (test, holder, program, thread)
        });
        for (test, holder, program, thread) in Vec::from_iter(started) {
            let has_failed = report_of(thread).is_some();
            let verdict = verdict(holder, &test.events.lock().unwrap(), sees_tasks);
            println!("\ntests::random_{}\t{verdict:?}\t{has_failed}\t{program}", test.number);
        }
    }
}

#[test]
fn no_failure_is_lost_and_no_right_test_fails() {
    let run = run_with("neighbours::random_tests", 1, &["--show-output"]);
    let run = run.says(&["1 passed"]).never_says("error: a test has");
    let failing_the_run = run.tests_that_fail_the_run();
    let mut seen = Vec::new();
    for line in run.output.lines().filter(|line| line.starts_with("tests::random_")) {
        let fields: Vec<_> = line.split('\t').collect();
        let has_failed = fields[2] == "true";
        let fails_the_run = failing_the_run.contains(&fields[0]);
        let agrees = match fields[1] {
            "Passes" => !has_failed && !fails_the_run,
            "Fails" => has_failed,
            "FailsOrFailsTheRun" => has_failed || fails_the_run,
            _ => true,
        };
        assert!(agrees, "fails the run: {fails_the_run}\n{line}");
        seen.push(if fails_the_run && !has_failed { "only the run fails" } else { fields[1] });
    }
    // The model must decide most tests, and each way of ending must be common.
    let count = |verdict| seen.iter().filter(|&&other| other == verdict).count();
    assert_eq!(seen.len(), TESTS);
    assert!(count("Either") < TESTS / 8, "{}", count("Either"));
    for verdict in ["Passes", "Fails", "only the run fails"] {
        assert!(count(verdict) > TESTS / 60, "{verdict}: {}", count(verdict));
    }
}
