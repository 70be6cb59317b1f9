//! Keeping an impostor's own report from passing for what the code under test throws.

use std::sync::Arc;

use crate::ownership::{Test, is_remembered};
use crate::serial::next_serial;

const OPENINGS: [&str; 3] = ["unexpected call: ", "unmet expectation: ", "invalid line: "];

/// A matcher that depends on one of these asks for a report on purpose.
const REPORTS_WORDS: [&str; 10] = [
    "unexpected call",
    "unmet",
    "invalid line",
    "no line expects",
    "forbidden by",
    "used up",
    "is out of order",
    "never called",
    "is unreachable",
    "` timed out",
];

/// Looks out for reports from its creation on.
pub(super) struct Lookout {
    test: Arc<Test>,
    start: u64,
}

impl Lookout {
    pub fn new() -> Self {
        Lookout { test: Test::current(), start: next_serial() }
    }

    /// A report that nobody else is going to raise, given the text of the call's panic.
    pub fn lost_report(&self, panic: Option<&str>) -> Option<String> {
        let is_report = |text: &&str| OPENINGS.iter().any(|opening| text.starts_with(opening));
        let caught = panic.filter(is_report).filter(|report| !is_remembered(report));
        caught.map(str::to_owned).or_else(|| self.test.spent_since(self.start))
    }
}

pub(super) fn has_reports_words(text: &str) -> bool {
    REPORTS_WORDS.iter().any(|words| text.contains(words))
}

/// The text with one letter changed in each of a report's own words.
pub(super) fn without_reports_words(text: &str) -> String {
    REPORTS_WORDS.iter().fold(text.to_owned(), |text, words| {
        let broken = match words.contains(' ') {
            true => words.replace(' ', "_"),
            false => words.replacen(|_| true, "_", 1),
        };
        text.replace(words, &broken)
    })
}
