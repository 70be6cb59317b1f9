//! Holds what the compiler has shown so far, beyond what the source does. `trial` adds to it.

use std::collections::{BTreeMap, BTreeSet};

use crate::migrate::forms::{Forms, MOST_DEREFERENCES};
use crate::migrate::model::{Reason, Survey, Use, UseKind};

pub struct Findings {
    /// Holds the present choice for each use of the survey.
    pub choices: Vec<Choice>,
    /// Each is a mock, and a reason why it has to stay on mockall.
    pub objections: Vec<(usize, Reason)>,
    /// The packages in which something that was not translated needs mockall, each with the reason.
    pub needing_mockall: BTreeMap<usize, String>,
    /// The packages that state expectations outside their tests, and so need a regular dependency.
    pub needing_dependency: BTreeSet<usize>,
}

/// The mock that a use is taken to belong to, and the form in which it is written.
#[derive(Clone, Default)]
pub struct Choice {
    pub mock: Option<usize>,
    pub is_certain: bool,
    /// The position of the argument form. For a checkpoint, it is the number of dereferences.
    pub arguments: usize,
    /// The position of the answer form.
    pub answer: usize,
    /// The compiler's objection to the first form, which is the easiest one to understand.
    pub first_error: Option<String>,
    /// The compiler has refused every form.
    pub is_exhausted: bool,
}

impl Findings {
    pub fn none(survey: &Survey) -> Self {
        let first_choice = |usage: &Use| Choice {
            mock: usage.mock,
            is_certain: usage.is_certain,
            ..Choice::default()
        };
        Findings {
            choices: survey.uses.iter().map(first_choice).collect(),
            objections: Vec::new(),
            needing_mockall: BTreeMap::new(),
            needing_dependency: BTreeSet::new(),
        }
    }
}

impl Choice {
    /// Moves on to the next form, after an error in the answer or in the rest of the use.
    pub fn advance(&mut self, usage: &Use, survey: &Survey, is_in_answer: bool, error: &str) {
        self.first_error.get_or_insert_with(|| error.to_owned());
        let (argument_forms, answer_forms) = match (&usage.kind, self.mock) {
            (UseKind::Expectation(chain), Some(mock)) => {
                let forms = Forms::of(chain, &survey.mocks[mock].methods[&chain.method]);
                (forms.arguments.len(), forms.answers.len())
            }
            _ => (MOST_DEREFERENCES + 1, 1),
        };
        let has_next_arguments = self.arguments + 1 < argument_forms;
        let has_next_answer = self.answer + 1 < answer_forms;
        if has_next_answer && (is_in_answer || !has_next_arguments) {
            self.answer += 1;
        } else if has_next_arguments {
            self.arguments += 1;
            self.answer = if is_in_answer { 0 } else { self.answer };
        } else {
            self.is_exhausted = true;
        }
    }
}
