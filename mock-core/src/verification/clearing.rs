//! A checkpoint for one impostor.

use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use crate::impostor::{Handle, HasHandle, Table};
use crate::lines::Line;
use crate::ownership::{Failure, MockInfo, Report, Sharing, Test, report_at_once};
use crate::report::{Diagnosis, Problem};
use crate::signal;

/// Verifies an impostor's lines now, then removes them and drops what they hold.
///
/// Values that it has lent stay until its last clone is dropped, and so do its recorded calls.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Valve {
///     fn open(&self) -> bool;
/// }
///
/// let valve = MockValve::new();
/// expectations! { at_least(1).of(valve).open().returns(true); }
/// assert!(valve.open());
/// imposterize::verify_and_clear(&valve);
///
/// expectations! { one(valve).open().returns(false); }
/// assert!(!valve.open());
/// ```
///
/// # Panics
///
/// If a line lacks its minimum, or if the impostor is a suite's shared one.
#[track_caller]
pub fn verify_and_clear(impostor: &impl HasHandle) {
    let parts = impostor.separate_parts();
    let mut failures = Vec::new();
    let mut removed = Vec::new();
    for Handle { impostor, .. } in parts.iter().chain([impostor.handle()]) {
        if let Some(Sharing { name, .. }) = Sharing::of(&impostor.info.maker).as_deref() {
            panic!(
                "the impostor belongs to the shared value `{name}`, whose lines other tests need"
            );
        }
        let table = impostor.change_table(Table::clear);
        let mut lines = table.lines();
        lines.sort_by_key(|line| line.serial);
        failures.extend(unmet(&lines, &impostor.info));
        for line in &lines {
            line.cleared.store(true, SeqCst);
        }
        // It is dropped last, so that no destructor's panic can take the report's place.
        removed.push(table);
    }
    signal::notify();
    if let Some(report) = Report::of(failures) {
        panic_any(report_at_once(report));
    }
}

fn unmet(lines: &[Arc<Line>], mock: &Arc<MockInfo>) -> Option<Failure> {
    let mut lines = Line::unmet(lines);
    lines.retain(|line| !line.is_verified());
    if lines.is_empty() {
        return None;
    }
    let problem = Problem::NeverMade { lines, closest: None };
    let failure =
        Failure::from(Diagnosis { problem, surroundings: Test::surroundings(mock.tests()) });
    // No guard will report these expectations again, and a worker's panic may be ignored.
    let caller = Test::current();
    if !mock.tests().iter().any(|test| test.is(&caller)) {
        mock.add_failure(failure.clone());
    }
    Some(failure)
}
