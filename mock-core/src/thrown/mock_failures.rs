//! Keeps a mock's own failure from passing for what the code under test throws.
//!
//! The runtime says whether a mock has failed during the call. Text matters only afterwards, to see
//! whether the test has asked for that very report.

use std::sync::Arc;

use crate::ownership::{Failure, Kind, ReportLog, Test, is_pending, take_abandoned};
use crate::serial::next_serial;

/// The phrases that reports are documented to have. A test asks for a report by matching one.
const PHRASES: [&str; 10] = [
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

/// Watches for the failures of mocks, from its creation on.
pub(super) struct MockFailures {
    test: Arc<Test>,
    start: u64,
    log: Arc<ReportLog>,
}

impl MockFailures {
    pub fn watch() -> Self {
        MockFailures { test: Test::current(), start: next_serial(), log: ReportLog::open() }
    }

    /// The failures that have ended during the call, so that nothing else will report them.
    pub fn ended(&self, panic: Option<&str>) -> Vec<Failure> {
        let mut failures = take_abandoned(&self.test, self.start);
        failures.append(&mut self.log.failures_of(&self.test));
        // The panic may have come from a pool or a worker, where this test is not known. But if it
        // is a pending failure's, a report with the same text was another test's.
        if let Some(message) =
            panic.filter(|message| !is_pending(|pending| *pending.text == **message))
        {
            if failures.is_empty() {
                failures = self.log.failures_raised_as(message);
            }
        }
        failures.retain(|failure| {
            failure.kind.is_of_a_mock() && !is_pending(|pending| pending.id == failure.id)
        });
        failures
    }
}

/// The documented phrases in a report that the call has thrown.
pub(super) struct ThrownPhrases(Vec<&'static str>);

impl ThrownPhrases {
    /// `thrown` is the text of the call's panic or result. It has no phrases unless it is the report.
    pub fn of(failures: &[Failure], thrown: &str) -> Self {
        let is_thrown = |failure: &&Failure| thrown.contains(opening(failure.kind));
        let texts = failures.iter().filter(is_thrown).map(|failure| outside_quotes(&failure.text));
        let text: String = texts.collect();
        ThrownPhrases(PHRASES.into_iter().filter(|phrase| text.contains(phrase)).collect())
    }

    pub fn are_in(&self, text: &str) -> bool {
        self.0.iter().any(|phrase| text.contains(phrase))
    }

    /// Spoils each phrase in `text`. A matcher that then stops matching depends on one of them.
    pub fn spoilt_in(&self, text: &str) -> String {
        self.0.iter().fold(text.to_owned(), |text, phrase| {
            let spoilt = match phrase.contains(' ') {
                true => phrase.replace(' ', "_"),
                false => phrase.replacen(|_| true, "_", 1),
            };
            text.replace(phrase, &spoilt)
        })
    }
}

fn opening(kind: Kind) -> &'static str {
    match kind {
        Kind::UnexpectedCall => "unexpected call: ",
        Kind::InvalidExpectation => "invalid line: ",
        _ => "unmet expectation: ",
    }
}

/// Leaves out the strings that a report quotes, which are the user's words and not the report's.
fn outside_quotes(report: &str) -> String {
    let without_escapes = report.replace("\\\\", "").replace("\\\"", "");
    let lines = without_escapes.lines();
    lines.flat_map(|line| line.split('"').step_by(2)).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quoted_phrase_is_not_the_reports_own() {
        let text = r#"unexpected call: log.write("a \" is used up", "\\") no line expects"#;
        let phrases = ThrownPhrases::of(&[Failure::new(Kind::UnexpectedCall, text)], text);
        assert_eq!(phrases.0, ["unexpected call", "no line expects"]);
    }
}
