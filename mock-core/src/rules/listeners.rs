//! Being told what a suite or a runner does.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::trial::run::message_of;

/// Is told when a [suite](macro@crate::suite) or a `Runner` starts and ends, and each of its tests.
///
/// It hears of one event at a time. A panic in it fails the run.
///
/// ```
/// use imposterize::rules::{Listener, TestFinished};
///
/// struct Timings;
///
/// impl Listener for Timings {
///     fn test_finished(&self, test: &TestFinished) {
///         println!("{} took {:?}", test.name, test.duration);
///     }
/// }
/// ```
#[expect(unused_variables, reason = "the names document the defaults")]
pub trait Listener: Send + Sync + 'static {
    /// Comes before any test, and before any shared value is built.
    fn suite_started(&self, suite: &SuiteStarted) {}
    /// Comes after the test's prerequisites, and before it waits for its shared values.
    fn test_started(&self, test: &TestStarted) {}
    /// Comes before any shared value is dropped that the test was the last to need.
    fn test_finished(&self, test: &TestFinished) {}
    /// Comes after the last teardown.
    fn suite_finished(&self, suite: &SuiteFinished) {}
}

/// What [`Listener::suite_started`] is told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SuiteStarted {
    /// The path of its module, such as `store::sqlite`, or the name of a runner's program.
    pub name: String,
}

/// What [`Listener::test_started`] is told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestStarted {
    /// As the harness shows it.
    pub name: String,
}

/// What [`Listener::test_finished`] is told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestFinished {
    /// As the harness shows it.
    pub name: String,
    /// How it ended.
    pub verdict: Verdict,
    /// Since it started.
    pub duration: Duration,
}

/// How a test ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The test passed.
    Passed,
    /// The test failed with this message, or a shared value that it needs could not be had.
    Failed(String),
    /// The test has neither passed nor failed by itself, for the reason in this message. Either a
    /// prerequisite does not pass, or `assume!` has skipped the test or something that it needs.
    Blocked(String),
}

/// What [`Listener::suite_finished`] is told.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SuiteFinished {
    /// As in [`SuiteStarted`].
    pub name: String,
    /// How many tests passed.
    pub passed: usize,
    /// How many failed, or were blocked by one that did. A skipped test is in neither count.
    pub failed: usize,
    /// Since it started.
    pub duration: Duration,
}

/// The listeners of one suite. Each method gives the failures of those that have panicked.
pub(crate) struct Listeners {
    name: String,
    listeners: Vec<Box<dyn Listener>>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    started: Option<Instant>,
    /// The tests that have not left yet: those that have not started, and those that have.
    to_come: usize,
    present: usize,
    passed: usize,
    failed: usize,
}

/// A test that has started.
pub(crate) struct RunningTest<'a> {
    listeners: &'a Listeners,
    name: String,
    started: Instant,
}

impl Listeners {
    /// Once `tests` have left, the suite ends whenever none is running.
    pub fn new(name: &str, listeners: Vec<Box<dyn Listener>>, tests: usize) -> Self {
        let progress = Mutex::new(Progress { to_come: tests, ..Progress::default() });
        Listeners { name: name.to_owned(), listeners, progress }
    }

    pub fn start_test(&self, name: &str) -> (RunningTest<'_>, Vec<String>) {
        let (mut progress, mut failures) = (self.progress.lock(), Vec::new());
        if progress.started.is_none() {
            progress.started = Some(Instant::now());
            failures =
                self.tell(Listener::suite_started, &SuiteStarted { name: self.name.clone() });
        }
        (progress.to_come, progress.present) =
            (progress.to_come.saturating_sub(1), progress.present + 1);
        failures.extend(self.tell(Listener::test_started, &TestStarted { name: name.to_owned() }));
        (RunningTest { listeners: self, name: name.to_owned(), started: Instant::now() }, failures)
    }

    /// For a test that has finished, and has dropped what it was the last to need.
    pub fn leave(&self) -> Vec<String> {
        let mut progress = self.progress.lock();
        progress.present -= 1;
        if progress.to_come + progress.present > 0 {
            return Vec::new();
        }
        let Progress { started, passed, failed, .. } = std::mem::take(&mut *progress);
        let duration = started.map(|started| started.elapsed()).unwrap_or_default();
        self.tell(
            Listener::suite_finished,
            &SuiteFinished { name: self.name.clone(), passed, failed, duration },
        )
    }

    fn tell<Event>(&self, method: fn(&dyn Listener, &Event), event: &Event) -> Vec<String> {
        let each = self
            .listeners
            .iter()
            .map(|listener| catch_unwind(AssertUnwindSafe(|| method(&**listener, event))));
        let panics = each.filter_map(Result::err);
        panics.map(|panic| format!("a listener panicked: {}", message_of(&*panic))).collect()
    }
}

impl RunningTest<'_> {
    pub fn finish(self, verdict: Verdict) -> Vec<String> {
        let mut progress = self.listeners.progress.lock();
        match verdict {
            Verdict::Passed => progress.passed += 1,
            _ => progress.failed += 1,
        }
        self.tell(verdict)
    }

    pub fn skip(self, why: &str) -> Vec<String> {
        let _one_event_at_a_time = self.listeners.progress.lock();
        self.tell(Verdict::Blocked(format!("skipped because {why}")))
    }

    fn tell(self, verdict: Verdict) -> Vec<String> {
        let event = TestFinished { name: self.name, verdict, duration: self.started.elapsed() };
        self.listeners.tell(Listener::test_finished, &event)
    }
}
