//! The ways in which one use of a mock can be written for us, the most readable first.
//!
//! All the forms of a use mean the same. Which of them compile depends on types that the source does
//! not show, so `trial` has the compiler try them in turn. `rewrite` turns a form into text.

mod answers;
mod constants;
mod generics;

pub use self::answers::{AnswerForm, Wrapper, answers_with_a_future, must_keep_answer};
pub use self::generics::inferred_turbofish;
use super::model::{Chain, Check, Method, Predicate};

/// How the predicates of `.with(..)` are written as the arguments of a call.
#[derive(Clone, Copy, PartialEq)]
pub enum ArgumentForm {
    /// `eq(7)` becomes `7`, and any other predicate becomes our matcher.
    Short,
    /// `eq(7)` stays `eq(7)`, which is then our matcher too.
    Matchers,
    /// `eq(7)` becomes a closure, from which the compiler infers the type of a generic method.
    Closures,
    /// Each predicate stays as it is, inside `from_predicate(..)`.
    Predicates,
}

/// Lists the forms of one expectation.
pub struct Forms<'c> {
    pub arguments: Vec<ArgumentForm>,
    pub answers: Vec<AnswerForm<'c>>,
}

impl<'c> Forms<'c> {
    pub fn of(chain: &'c Chain, method: &'c Method) -> Self {
        Forms {
            arguments: argument_forms(chain, method),
            answers: answers::forms(&chain.clauses, method),
        }
    }
}

/// The number of times that the receiver of a checkpoint may have to be dereferenced.
pub const MOST_DEREFERENCES: usize = 2;

fn argument_forms(chain: &Chain, method: &Method) -> Vec<ArgumentForm> {
    let Check::Each(each) = &chain.clauses.check else { return vec![ArgumentForm::Short] };
    let has_equal = each.iter().any(|(predicate, _)| matches!(predicate, Predicate::Equal(_)));
    let has_translated = each
        .iter()
        .any(|(predicate, _)| !matches!(predicate, Predicate::Always | Predicate::Foreign));
    let mut forms = vec![ArgumentForm::Short];
    forms.extend(has_equal.then_some(ArgumentForm::Matchers));
    let is_inferred =
        chain.turbofish.is_none() && method.signature.generics.type_params().next().is_some();
    forms.extend((has_equal && is_inferred).then_some(ArgumentForm::Closures));
    forms.extend(has_translated.then_some(ArgumentForm::Predicates));
    forms
}

impl ArgumentForm {
    /// Whether a predicate stays one of the `predicates` crate in this form.
    pub fn keeps(self, predicate: &Predicate) -> bool {
        match predicate {
            Predicate::Always => false,
            Predicate::Foreign => true,
            _ => self == ArgumentForm::Predicates,
        }
    }
}
