//! A line with the user's closures.

use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};

use super::turns::Turns;
use crate::erased::ErasedClosure;
use crate::lines::Line;
use crate::ownership::Test;

pub(crate) struct Entry {
    pub line: Arc<Line>,
    /// `None` if every argument is `_`.
    pub check: Option<Box<dyn ErasedClosure>>,
    pub answers: Vec<Answer>,
    /// The last answer moves its value out, so it cannot be repeated.
    pub answers_once: bool,
    pub stated_by: Weak<Test>,
    /// The only thread that may use a `.local()` line.
    pub home: Option<ThreadId>,
    pub check_is_local: bool,
    /// It only keeps the place of a line that will never match again.
    pub is_spent: bool,
}

pub(crate) struct Answer {
    pub kind: AnswerKind,
    /// `None` for `.calls_default()`.
    pub code: Option<Box<dyn ErasedClosure>>,
    pub(super) turns: Arc<Turns>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AnswerKind {
    /// `.returns(..)` and its kin, which run none of the test's code but a `Clone`.
    Value,
    /// The test's code, with captured state that one call at a time may use.
    Stateful,
    /// The test's code, which captures nothing.
    Stateless,
    /// The line has no answer, so the result's default stands in.
    Implied,
    Panics,
    /// `.calls_default()`.
    Body,
}

impl Answer {
    pub fn new(kind: AnswerKind, code: Option<Box<dyn ErasedClosure>>) -> Self {
        Answer { kind, code, turns: Arc::default() }
    }
}

impl Entry {
    pub(super) fn spent(line: &Arc<Line>) -> Self {
        Entry {
            line: Arc::clone(line),
            check: None,
            answers: Vec::new(),
            answers_once: false,
            stated_by: Weak::new(),
            home: None,
            check_is_local: false,
            is_spent: true,
        }
    }

    /// The answer for a call by its number. The last one repeats.
    pub(super) fn answer_for(&self, call: usize) -> Option<&Answer> {
        match &*self.answers {
            [] => None,
            [.., last] if call >= self.answers.len() => Some(last),
            answers => Some(&answers[call]),
        }
    }

    pub fn is_away_from_home(&self) -> bool {
        matches!(self.home, Some(home) if home != thread::current().id())
    }

    /// Whether no call of its method can ever get past it.
    pub(super) fn decides_every_call(&self) -> bool {
        let is_gated = (self.line.constraints.as_ref())
            .is_some_and(|all| !all.steps.is_empty() || !all.gates.is_empty());
        self.check.is_none() && self.line.count.max == usize::MAX && !is_gated
    }
}
