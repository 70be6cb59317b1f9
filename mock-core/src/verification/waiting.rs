//! Waiting for calls that other threads and tasks make.

use std::future::poll_fn;
use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::task::Poll;
use std::time::{Duration, Instant};

use crate::impostor::signal::{Listener, wait_until};
use crate::impostor::{Handle, HasHandle, Journal, reports_of};
use crate::lines::{Gate, Line, State};
use crate::lists::Listing;
use crate::lists::sort_by_number;
use crate::report::{Failure, Problem, joined};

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
    let mut wait = impostor.start();
    let listener = Listener::new();
    poll_fn(move |context| {
        listener.wake_on_change(context.waker());
        match wait.look() {
            Some(Ok(())) => Poll::Ready(()),
            Some(Err(report)) => (wait.raise())(report),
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
    #[inline]
    fn start(self) -> Wait {
        Wait::new(Condition::Lines { impostor: self.handle().clone(), counted: None })
    }
}

impl Goal<OfState> for Gate {
    #[inline]
    fn start(self) -> Wait {
        Wait::new(Condition::State {
            openings_before: self.openings().0,
            gate: self,
            counted: None,
        })
    }
}

impl Goal<OfState> for State {
    #[inline]
    fn start(self) -> Wait {
        Gate::from(self).start()
    }
}

pub struct Wait {
    condition: Condition,
    journal: Arc<Journal>,
}

/// `counted` is fixed when the goal is first reached, so that later calls cannot prolong the wait.
enum Condition {
    Lines { impostor: Handle, counted: Option<Vec<(Arc<Line>, usize)>> },
    State { gate: Gate, openings_before: usize, counted: Option<usize> },
}

impl Wait {
    #[inline]
    fn new(condition: Condition) -> Self {
        Wait { condition, journal: Journal::current() }
    }

    #[inline]
    fn raise(&self) -> crate::impostor::Raise {
        match &self.condition {
            Condition::Lines { impostor, .. } => impostor.impostor.raise,
            Condition::State { .. } => |report| panic_any(report),
        }
    }

    #[inline]
    fn look(&mut self) -> Option<Result<(), String>> {
        let is_reached = self.condition.is_reached();
        let mut failures = self.journal.take_failures(None);
        if let Condition::Lines { impostor: Handle { impostor, .. }, .. } = &self.condition {
            failures.append(&mut impostor.journal.take_failures(Some(&impostor.name)));
        }
        if failures.is_empty() {
            return is_reached.then_some(Ok(()));
        }
        Some(Err(joined(&reports_of(&failures))))
    }

    #[inline]
    fn timed_out(&self, after: Duration) -> String {
        let (journal, lines, state) = match &self.condition {
            Condition::Lines { impostor: Handle { impostor, .. }, .. } => {
                (&impostor.journal, impostor.table().lines(), None)
            }
            Condition::State { gate, .. } => (&self.journal, self.journal.lines(), gate.obstacle()),
        };
        let mut lines = Line::unmet(&lines);
        sort_by_number(&mut lines, |line| line.serial);
        let surroundings = Journal::surroundings(&[journal, &self.journal]);
        Failure { problem: Problem::TimedOut { after, lines, state }, surroundings }.render()
    }
}

impl Condition {
    #[inline]
    fn is_reached(&mut self) -> bool {
        match self {
            Condition::Lines { impostor, counted } => {
                let lines = impostor.impostor.table().lines();
                if counted.is_none() && !lines.iter().any(|line| line.is_unmet()) {
                    *counted = Some(
                        lines.iter().list_of(|line| (Arc::clone(line), line.begun.load(SeqCst))),
                    );
                }
                let is_settled =
                    |(line, calls): &(Arc<Line>, usize)| line.settled.load(SeqCst) >= *calls;
                counted.as_ref().is_some_and(|lines| lines.iter().all(is_settled))
            }
            Condition::State { gate, openings_before, counted } => {
                let is_open = gate.obstacle().is_none();
                let (openings, settled) = gate.openings();
                if is_open || openings > *openings_before {
                    counted.get_or_insert(openings);
                }
                counted.is_some_and(|counted| settled >= counted)
            }
        }
    }
}
