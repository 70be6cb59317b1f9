//! Giving up on a test that is stuck.

use std::panic::{catch_unwind, panic_any, resume_unwind};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::built_in::FromFn;
use super::{Description, Rule, Statement};
use crate::guesses;
use crate::ownership::{Failure, Kind, Report, Test};
use crate::trial::run::LATEST_RUN;
use crate::verification::Run;

/// Fails the test after `limit`, with its unmet lines.
///
/// The test runs on a thread of its own. A stuck one cannot be stopped, so it is left behind.
///
/// ```
/// use std::time::Duration;
///
/// #[imposterize::rules(timeout(Duration::from_secs(60)))]
/// fn ends() {}
/// # ends();
/// ```
#[must_use]
pub fn timeout(limit: Duration) -> impl Rule {
    FromFn(move |test: Statement, about: &Description| {
        let latest_run = LATEST_RUN.with_borrow(Clone::clone).unwrap_or_default();
        let of_worker = Arc::clone(&latest_run);
        let (finished, outcome) = mpsc::channel();
        // A spawned thread inherits the capture of the test's output.
        let name = guesses::thread_name().unwrap_or_else(|| about.name().to_owned());
        let started = thread::Builder::new().name(name).spawn(move || {
            LATEST_RUN.set(Some(of_worker));
            finished.send(catch_unwind(|| test.evaluate()))
        });
        started.expect("`timeout` could not start a thread for the test");
        let Ok(outcome) = outcome.recv_timeout(limit) else {
            let stuck = latest_run.lock().clone();
            let report = timed_out(format!("`{}` timed out after {limit:?}", about.name()), stuck);
            report.log(&Test::current());
            panic_any(report.text);
        };
        outcome.unwrap_or_else(|payload| resume_unwind(payload));
    })
}

/// Gives up the `stuck` run. Its unmet expectations are shown, but are only an effect of the timeout.
fn timed_out(heading: String, stuck: Option<Run>) -> Report {
    let mut report = Report::from(Failure::new(Kind::Timeout, heading));
    if let Some(mut findings) = stuck.map(|run| run.give_up()) {
        for failure in findings.failures.iter().chain(&findings.cut_short) {
            report.text += &format!("\n\n{}", failure.text);
        }
        report.failures.append(&mut findings.failures);
    }
    report
}
