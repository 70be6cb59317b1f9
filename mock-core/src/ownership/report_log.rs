//! Lets code that catches a panic ask which failures it stands for, since the payload is only text.
//!
//! `assert_thrown!`, supervised runs and `#[should_panic]` each keep a log open while they wait.

use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;

use super::{Failure, Kind, Report, Test, WeakSet};
use crate::serial::next_serial;

static OPEN_LOGS: LazyLock<WeakSet<ReportLog>> = LazyLock::new(WeakSet::default);

/// The reports that any thread has raised since the log was opened, apart from a wrong call's own.
/// That one needs no log, since its failure stays pending.
#[derive(Default)]
pub(crate) struct ReportLog(Mutex<Vec<Arc<Entry>>>);

struct Entry {
    report: Report,
    /// The serials of the tests in which it was raised. Another test's log must not keep them alive.
    tests: Vec<u64>,
}

impl Report {
    /// Notes that the report is being raised, or printed in place of that. It counts for `test`, and
    /// for the test that this thread works for.
    pub fn log(&self, test: &Test) {
        let current = Test::existing();
        // A pool stands for many tests, and the report is not about the others.
        let tests = [test].into_iter().chain(current.as_deref()).filter(|test| !test.is_pool());
        if self.failures.iter().any(|failure| failure.kind.is_of_a_mock()) {
            tests.clone().for_each(|test| test.state.lock().last_report = next_serial());
        }
        let tests = tests.map(|test| test.serial).collect();
        let entry = Arc::new(Entry { report: self.clone(), tests });
        for log in OPEN_LOGS.members() {
            log.0.lock().push(Arc::clone(&entry));
        }
    }
}

impl ReportLog {
    pub fn open() -> Arc<Self> {
        let log = Arc::default();
        OPEN_LOGS.insert(&log);
        log
    }

    /// The failures of the reports that were raised in `test`.
    pub fn failures_of(&self, test: &Test) -> Vec<Failure> {
        self.failures(|entry| entry.tests.contains(&test.serial))
    }

    /// The failures of the report whose panic had exactly this `message`, in whichever test.
    pub fn failures_raised_as(&self, message: &str) -> Vec<Failure> {
        self.failures(|entry| entry.report.text == message)
    }

    fn failures(&self, is_wanted: impl Fn(&Entry) -> bool) -> Vec<Failure> {
        let entries = self.0.lock();
        let wanted = entries.iter().filter(|entry| is_wanted(entry));
        wanted.flat_map(|entry| entry.report.failures.clone()).collect()
    }

    /// The failures that a panic of `test` stands for, each as it would be shown if it were alone.
    ///
    /// A rule or a theory may have put a heading round a report, and each failure keeps that.
    pub fn split(&self, message: &str, test: &Test) -> Vec<Failure> {
        let entries = self.0.lock();
        let of_test = entries.iter().rev().filter(|entry| entry.tests.contains(&test.serial));
        let mut reports = of_test.map(|entry| &entry.report);
        let Some(report) = reports.find(|report| message.contains(&report.text)) else {
            return vec![Failure::new(Kind::Other, message)];
        };
        let with_heading = |failure: &Failure| {
            let mut shown = failure.clone();
            shown.text = message.replacen(&report.text, &failure.text, 1).into();
            shown
        };
        report.failures.iter().map(with_heading).collect()
    }
}
