//! Waiting for calls that other threads and tasks make.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, panic_any};
use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use crate::impostor::{Handle, HasHandle};
use crate::lines::{Gate, Line, State};
use crate::ownership::{Failure, MockInfo, Report, Test, report_at_once};
use crate::report::{Diagnosis, Problem};
use crate::serial::next_serial;
use crate::signal::{Listener, wait_until};

/// Blocks until an impostor's lines have their minimum, or until a state is reached.
///
/// It returns only when the captors and synchronous answers of the counted calls have finished.
///
/// ```
/// # use imposterize::prelude::*;
/// use std::{thread, time::Duration};
///
/// #[imposter]
/// trait Log {
///     fn flush(&self);
/// }
///
/// let log = MockLog::new();
/// expectations! { one(log).flush(); }
/// let theirs = log.clone();
/// thread::spawn(move || theirs.flush());
/// wait_for(&log, Duration::from_secs(5));
/// ```
///
/// # Panics
///
/// At once on a failure, and with the unmet lines after `timeout`.
#[track_caller]
pub fn wait_for<How>(goal: impl Goal<How>, timeout: Duration) {
    let mut wait = goal.start();
    let outcome = wait_until(Instant::now().checked_add(timeout), || wait.look());
    if let Err(report) = outcome.unwrap_or_else(|| Err(wait.timed_out(timeout))) {
        panic_any(report);
    }
}

/// Completes when an impostor's lines have their minimum, on any executor.
///
/// It has no timeout of its own: wrap it in your runtime's.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Log {
///     fn flush(&self);
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let log = MockLog::new();
/// expectations! { one(log).flush(); }
/// let theirs = log.clone();
/// tokio::spawn(async move { theirs.flush() });
/// satisfied(&log).await;
/// # }
/// ```
///
/// # Panics
///
/// At once on a failure.
pub fn satisfied<M: HasHandle>(impostor: &M) -> impl Future<Output = ()> + Send + use<M> {
    let mut wait = AssertUnwindSafe(impostor.start());
    let raise = impostor.handle().impostor.info.raise;
    let listener = Listener::new();
    poll_fn(move |context| {
        listener.wake_on_change(context.waker());
        match wait.look() {
            Some(Ok(())) => Poll::Ready(()),
            Some(Err(report)) => raise(report),
            None => Poll::Pending,
        }
    })
}

pub struct OfImpostor;
pub struct OfState;

#[diagnostic::on_unimplemented(
    message = "cannot wait for a `{Self}`",
    note = "`wait_for` takes a reference to an impostor, or a state such as `pen.is(\"up\")`"
)]
pub trait Goal<How> {
    fn start(self) -> Wait;
}

#[diagnostic::do_not_recommend]
impl<M: HasHandle> Goal<OfImpostor> for &M {
    fn start(self) -> Wait {
        Wait::new(Condition::Lines { impostor: self.handle().clone(), counted: None })
    }
}

impl Goal<OfState> for Gate {
    fn start(self) -> Wait {
        Wait::new(Condition::State { gate: self, started: next_serial(), opened: None })
    }
}

impl Goal<OfState> for State {
    fn start(self) -> Wait {
        Gate::from(self).start()
    }
}

pub struct Wait {
    condition: Condition,
    test: Arc<Test>,
}

/// The calls to wait for are fixed when the goal is first reached, so that later ones cannot
/// prolong the wait: by each line's count, or by a serial.
enum Condition {
    Lines { impostor: Handle, counted: Option<Vec<(Arc<Line>, usize)>> },
    State { gate: Gate, started: u64, opened: Option<u64> },
}

impl Wait {
    fn new(condition: Condition) -> Self {
        Wait { condition, test: Test::current() }
    }

    fn look(&mut self) -> Option<Result<(), String>> {
        let is_reached = self.condition.is_reached();
        let impostor = match &self.condition {
            Condition::Lines { impostor, .. } => Some(&*impostor.impostor.info),
            Condition::State { .. } => None,
        };
        match Report::of(MockInfo::failures_for_wait(&self.test, impostor)) {
            Some(report) => Some(Err(report_at_once(report))),
            None => is_reached.then_some(Ok(())),
        }
    }

    fn timed_out(&self, after: Duration) -> String {
        let mut tests = vec![Arc::clone(&self.test)];
        let (lines, state) = match &self.condition {
            Condition::Lines { impostor: Handle { impostor, .. }, .. } => {
                tests.push(Arc::clone(&impostor.info.maker));
                (impostor.table().lines(), None)
            }
            Condition::State { gate, .. } => (self.test.journal.lines(), gate.obstacle()),
        };
        let mut lines = Line::unmet(&lines);
        lines.sort_by_key(|line| line.serial);
        let problem = Problem::TimedOut { after, lines, state };
        report_at_once(Failure::from(Diagnosis {
            problem,
            surroundings: Test::surroundings(tests),
        }))
    }
}

impl Condition {
    fn is_reached(&mut self) -> bool {
        match self {
            Condition::Lines { impostor, counted } => {
                if counted.is_none() {
                    let lines = impostor.impostor.table().lines();
                    *counted = lines.iter().all(|line| !line.is_unmet()).then(|| {
                        lines.iter().map(|line| (Arc::clone(line), line.calls())).collect()
                    });
                }
                counted.as_ref().is_some_and(|lines| {
                    lines.iter().all(|(line, calls)| line.finished.includes_first(*calls))
                })
            }
            Condition::State { gate, started, opened } => {
                if gate.has_been_open_since(*started) {
                    opened.get_or_insert_with(next_serial);
                }
                opened.is_some_and(|opened| gate.has_settled_up_to(opened))
            }
        }
    }
}
