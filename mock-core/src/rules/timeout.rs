//! Giving up on a test that is stuck.

use std::panic::{catch_unwind, panic_any, resume_unwind};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use super::built_in::FromFn;
use super::{Description, Rule, Statement};
use crate::trial::run::WINDOW;
use crate::verification::Supervision;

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
        let window = WINDOW.with_borrow(Clone::clone).unwrap_or_default();
        let (theirs, (finished, outcome)) = (Arc::clone(&window), mpsc::channel());
        // A spawned thread inherits the capture of the test's output.
        let worker = thread::Builder::new()
            .name(thread::current().name().unwrap_or(about.name()).to_owned());
        let started = worker.spawn(move || {
            WINDOW.set(Some(theirs));
            finished.send(catch_unwind(|| test.evaluate()))
        });
        started.expect("`timeout` could not start a thread for the test");
        let Ok(outcome) = outcome.recv_timeout(limit) else {
            let supervision = window.lock().clone();
            let known = supervision
                .iter()
                .flat_map(Supervision::give_up)
                .map(|report| format!("\n\n{report}"));
            panic_any(format!(
                "`{}` timed out after {limit:?}{}",
                about.name(),
                known.collect::<String>()
            ));
        };
        outcome.unwrap_or_else(|payload| resume_unwind(payload));
    })
}
