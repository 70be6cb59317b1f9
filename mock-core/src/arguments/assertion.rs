//! Checking one value, for `assert_that!` and its kin.

use std::fmt::Write;

use super::matching::{Matching, Purpose};
use super::mismatch::Mismatch;
use crate::serial::next_serial;
use crate::text::{cut, escape_controls, indent};

const MOST_BYTES: usize = 12_000;

/// The `Expected:` and `but:` lines, if `check` refuses. `source` is the matcher as written.
pub fn refusal(source: &str, check: &dyn Fn(&mut Matching) -> bool) -> Option<String> {
    let mut matching = Matching::new(Purpose::Explain);
    check(&mut matching);
    let captures = matching.met_captor;
    let mismatches = matching.into_findings().mismatches;
    let mut text = match mismatches.as_slice() {
        [] => {
            if captures {
                check(&mut Matching::new(Purpose::Capture(next_serial())));
            }
            return None;
        }
        [whole] if whole.part.1.is_empty() => format!("Expected: {}", indent(&whole.wanted, 10)),
        _ => format!("Expected: like `{source}`"),
    };
    for (index, mismatch) in mismatches.iter().enumerate() {
        let label = if index == 0 { "but" } else { "and" };
        let Mismatch { actual, explanation, .. } = mismatch;
        let path = mismatch.part.1.trim_start_matches('.');
        let part = if path.is_empty() { String::new() } else { format!("`{path}`: ") };
        let why = match &mismatch.difference {
            Some(difference) if !mismatch.reads_at_a_glance() => {
                format!("{actual} differs:\n{difference}")
            }
            _ => format!("{actual} {explanation}"),
        };
        let _ = write!(text, "\n     {label}: {part}{}", indent(&why, 10));
    }
    Some(escape_controls(&cut(&text, MOST_BYTES)))
}

/// The whole text of a failed assertion about the expression `subject`.
pub fn assertion_report(subject: &str, refusal: &str, message: Option<String>) -> String {
    let message =
        message.map_or_else(String::new, |message| format!(": {}", escape_controls(&message)));
    format!("assertion failed for `{subject}`{message}\n{refusal}")
}
