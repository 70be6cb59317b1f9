//! Whole tests, and whether they pass: no broken one may, and each right one must.

mod assumptions;
mod endings;
mod expected_panics;
mod explanations;
mod growth;
mod helpers;
mod last_resort;
mod limits;
mod look_alikes;
mod model;
mod names;
mod neighbours;
mod other_attributes;
mod overlap;
mod own_words;
mod ownership;
mod parallel;
mod points;
mod scenarios;
mod skips;
mod statics;

use std::thread::{self, JoinHandle};

use imposterize::prelude::*;

use crate::support::*;

#[imposter]
trait Branch {
    fn open(&self) -> MockAccount;
    async fn open_later(&self) -> MockAccount;
}

/// Starts a test as the harness does, on a thread that is named after it.
fn start<T: Send + 'static>(
    name: &str,
    test: impl FnOnce() -> T + Send + 'static,
) -> JoinHandle<T> {
    thread::Builder::new().name(format!("tests::{name}")).spawn(test).unwrap()
}

/// The report of a test that was started, if it fails.
fn report_of<T>(test: JoinHandle<T>) -> Option<String> {
    test.join().err().map(|payload| match payload.downcast::<String>() {
        Ok(report) => *report,
        Err(other) => other.downcast_ref::<&str>().copied().unwrap_or_default().to_owned(),
    })
}

/// Runs a test twice: it must pass when it behaves, and fail with `parts` when it does not.
#[track_caller]
fn both_ways<T: Send + 'static>(parts: &[&str], test: fn(bool) -> T) {
    assert_eq!(report_of(start("right", move || test(true))), None);
    let report = report_of(start("broken", move || test(false)));
    assert_holds(&report.expect("the broken test has passed"), parts);
}

fn on_a_worker<T>(work: impl FnOnce() -> T + Send) {
    thread::scope(|scope| drop(scope.spawn(|| drop(work())).join()));
}

/// A call that no line expects, unless the test behaves. Its panic is swallowed.
fn misuse(account: &MockAccount, behaves: bool) {
    swallow(|| (!behaves).then(|| account.balance()));
}

/// An impostor whose last clone never gets to report.
fn leaked() -> &'static MockAccount {
    Box::leak(Box::default())
}
