//! Runs a test's body once under a supervisor, and gathers every way in which it failed.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use parking_lot::Mutex;

use super::checks::FailedChecks;
use super::verdict::Verdict;
use crate::ownership::{Failure, HeldWrites, Kind, Report, ReportLog, Test};
use crate::text::panic_message;
use crate::verification::{Findings, Run, Skipped};

/// Stands between the failures of one test.
pub(crate) const SEPARATOR: &str = "\n\n---\n\n";

/// The run that is under way on a `timeout`'s thread, so that the waiting thread can give it up.
pub(crate) type LatestRun = Arc<Mutex<Option<Run>>>;

thread_local!(pub(crate) static LATEST_RUN: RefCell<Option<LatestRun>> = const { RefCell::new(None) });

/// Is attached to a run whose body another crate's timeout is waiting for, and is true until the
/// body ends. A panic before that is the timeout's.
#[derive(Default)]
pub(crate) struct IsAwaited(pub AtomicBool);

/// A test's body, with its result reduced to an error's text.
#[derive(Clone)]
pub struct Body {
    run: Arc<dyn Fn() -> Option<String> + Send + Sync>,
    can_fail: bool,
}

impl Body {
    pub fn new<R: Verdict + 'static>(body: fn() -> R) -> Self {
        Body::of_closure(body)
    }

    pub(crate) fn of_closure<R: Verdict>(body: impl Fn() -> R + Send + Sync + 'static) -> Self {
        Body { run: Arc::new(move || body().error()), can_fail: R::CAN_FAIL }
    }

    /// Gives a body that does `first` at the start of each run, and then goes on as this one.
    pub(crate) fn after(&self, first: impl Fn() + Send + Sync + 'static) -> Self {
        let rest = Arc::clone(&self.run);
        let run = Arc::new(move || {
            first();
            rest()
        });
        Body { run, can_fail: self.can_fail }
    }

    /// Gives a body that notes in the second value why it was skipped, if `assume!` skips it.
    pub(crate) fn noting_a_skip(&self) -> (Self, Skipped) {
        let skipped = Skipped::default();
        let of_runs = skipped.clone();
        (
            self.after(move || {
                drop(Test::current().attachments.get_or_insert_with(|| of_runs.clone()))
            }),
            skipped,
        )
    }
}

pub(crate) struct Trial {
    pub panic: Option<Box<dyn Any + Send>>,
    pub writes: HeldWrites,
    /// The failures that `panic` stands for. A guard's report may hold several.
    in_panic: Vec<Failure>,
    checks: Vec<String>,
    error: Option<String>,
    findings: Findings,
}

impl Trial {
    /// `before` is told of the run, before the body starts.
    pub fn of(body: &Body, before: &dyn Fn(Run)) -> Trial {
        let run = Run::start(Test::supervised(), body.can_fail);
        let supervisor = run.enter();
        if let Some(latest) = LATEST_RUN.with_borrow(Clone::clone) {
            *latest.lock() = Some(run.clone());
        }
        before(run.clone());
        let log = ReportLog::open();
        let (error, panic) = match catch_unwind(AssertUnwindSafe(|| (body.run)())) {
            Ok(error) => (error, None),
            Err(payload) => (None, Some(payload)),
        };
        let is_awaited = run.test().attachments.get::<IsAwaited>();
        let in_panic = match panic.as_deref().map(message_of) {
            None => Vec::new(),
            Some(message) if is_awaited.is_some_and(|is_awaited| is_awaited.0.load(SeqCst)) => {
                vec![Failure::new(Kind::Timeout, message)]
            }
            Some(message) => log.split(&message, run.test()),
        };
        let writes = run.take_writes();
        let findings = supervisor.finish(panic.is_some());
        let checks = FailedChecks::on_this_thread().map(|checks| checks.take()).unwrap_or_default();
        Trial { panic, writes, in_panic, checks, error, findings }
    }

    /// Forgets how the body ended. It was stopped on purpose, so its panic or error is no failure.
    pub fn disregard_its_end(&mut self) {
        self.panic = None;
        self.error = None;
        self.in_panic.clear();
    }

    /// The texts to show, in the order in which they came about.
    pub fn texts(&self) -> Vec<String> {
        let panic = self.panic.as_deref().map(message_of);
        // A wrong call is both a panic and a pending failure, and is shown only once.
        let is_in_panic = |text: &str| panic.as_ref().is_some_and(|panic| panic.contains(text));
        let found = self.findings.failures.iter().map(|failure| failure.text.to_string());
        let own = self.checks.iter().chain(&self.error).chain(&panic).cloned();
        own.chain(found.filter(|text| !is_in_panic(text))).collect()
    }

    /// The report of the run, if it has failed. `#[should_panic]` judges its failures one by one.
    pub fn report(&self) -> Option<Report> {
        let texts = self.texts();
        if texts.is_empty() {
            return None;
        }
        let own = self.checks.iter().chain(&self.error);
        let mut failures: Vec<_> =
            own.map(|text| Failure::new(Kind::Other, text.as_str())).collect();
        failures.extend(self.in_panic.iter().chain(&self.findings.failures).cloned());
        if self.panic.is_some() {
            // The test's own panic excuses no expectation. A report or a timeout explains those
            // that it has cut short itself.
            let since = self.first_report_in_panic().unwrap_or(u64::MAX);
            failures.extend(
                self.findings.cut_short.iter().filter(|failure| failure.id < since).cloned(),
            );
        }
        Some(Report { text: texts.join(SEPARATOR), failures })
    }

    /// The id of the oldest failure of a mock that the panic reports, or zero for a timeout.
    fn first_report_in_panic(&self) -> Option<u64> {
        if self.in_panic.iter().any(|failure| failure.kind == Kind::Timeout) {
            return Some(0);
        }
        let is_raised =
            |found: &&Failure| self.in_panic.iter().any(|raised| raised.text == found.text);
        let wrong_calls = self.findings.failures.iter().filter(is_raised);
        let of_mocks =
            self.in_panic.iter().chain(wrong_calls).filter(|failure| failure.kind.is_of_a_mock());
        of_mocks.map(|failure| failure.id).min()
    }
}

pub(crate) fn message_of(payload: &(dyn Any + Send)) -> String {
    panic_message(payload).unwrap_or("a panic whose payload is not text").to_owned()
}
