//! How an argument differs from what was written for it.

use crate::text::{Shown, brief, cut, guarded};

const EXPLANATION_BYTES: usize = 3000;

/// Which argument a check is about, and the path to the part of it, such as `.age`.
#[derive(Clone, Copy)]
pub struct Part(pub usize, pub &'static str);

pub struct Mismatch {
    pub part: Part,
    pub wanted: String,
    pub actual: String,
    /// Words that can follow the actual value.
    pub explanation: String,
    /// Where one value was wanted: how the two differ.
    pub difference: Option<String>,
}

impl Mismatch {
    pub fn new(part: Part, wanted: String, actual: String) -> Self {
        let explanation = format!("is not {wanted}");
        Mismatch { part, wanted, actual, explanation, difference: None }
    }

    pub fn of_matcher(
        part: Part,
        wanted: &dyn std::fmt::Display,
        actual: Shown<'_>,
        explanation: &dyn std::fmt::Display,
    ) -> Self {
        Mismatch {
            part,
            wanted: guarded(EXPLANATION_BYTES, format_args!("{wanted}")),
            actual: brief(&actual),
            explanation: guarded(EXPLANATION_BYTES, format_args!("{explanation}")),
            difference: None,
        }
    }

    pub fn with_difference(self, expected: &dyn std::fmt::Debug, actual: Shown<'_>) -> Self {
        let Shown::Value(actual, _) = actual else { return self };
        let difference = cut(&crate::text::difference(expected, actual), EXPLANATION_BYTES);
        Mismatch { difference: Some(difference), ..self }
    }

    pub fn of_value(part: Part, expected: Shown<'_>, actual: Shown<'_>) -> Self {
        Mismatch::new(part, format!("equal to {}", brief(&expected)), brief(&actual))
            .with_difference(&expected, actual)
    }

    /// Whether the values are so short that a difference would only repeat them.
    pub(crate) fn reads_at_a_glance(&self) -> bool {
        self.actual.len().max(self.wanted.len()) <= 40
            && self.difference.as_ref().is_none_or(|text| text.starts_with("expected:"))
    }
}
