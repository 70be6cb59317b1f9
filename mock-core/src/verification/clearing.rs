//! A checkpoint for one impostor.

use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use crate::impostor::{Handle, HasHandle, Table};
use crate::lines::Line;
use crate::ownership::{Context, Reporter, Sharing, Test, note_raised};
use crate::report::{Failure, Problem, joined};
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
    let (parts, mut reports, mut removed) = (impostor.separate_parts(), Vec::new(), Vec::new());
    for Handle { impostor, .. } in parts.iter().chain([impostor.handle()]) {
        if let Some(Sharing { name, .. }) = Sharing::of(&impostor.reporter.home).as_deref() {
            panic!(
                "the impostor belongs to the shared value `{name}`, whose lines other tests need"
            );
        }
        let table = impostor.change_table(Table::clear);
        let mut lines = table.lines();
        lines.sort_by_key(|line| line.serial);
        reports.extend(report_of_unmet(&lines, &impostor.reporter));
        for line in &lines {
            line.cleared.store(true, SeqCst);
        }
        // It is dropped last, so that no destructor's panic can take the report's place.
        removed.push(table);
    }
    signal::notify();
    if !reports.is_empty() {
        panic_any(joined(&reports));
    }
}

fn report_of_unmet(lines: &[Arc<Line>], reporter: &Arc<Reporter>) -> Option<String> {
    let mut lines = Line::unmet(lines);
    lines.retain(|line| !line.is_verified());
    if lines.is_empty() {
        return None;
    }
    let problem = Problem::NeverMade { lines, closest: None };
    let report = Failure { problem, surroundings: Test::surroundings(reporter.tests()) }.render();
    // No guard will report these lines again, and in an answer or on a worker a panic may be lost.
    let test = Test::current();
    let is_on_a_worker = !reporter.tests().iter().any(|own| Arc::ptr_eq(own, &test));
    if is_on_a_worker || Context::current().answering.is_some() {
        reporter.remember(&report);
    } else {
        test.note_spent(&report);
        note_raised(&report);
    }
    Some(report)
}
