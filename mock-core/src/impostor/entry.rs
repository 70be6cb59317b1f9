//! A line with the user's closures.

use std::sync::Arc;

use super::{Answer, AnswerKind, ErasedAccess};
use crate::arguments::inquiry::ErasedCheck;
use crate::lines::{Line, Method};

pub(crate) struct Entry {
    pub line: Arc<Line>,
    /// `None` if every argument is `_`.
    pub check: Option<ErasedCheck>,
    pub answers: Vec<Answer>,
    /// The only thread that may use a `.local()` line.
    pub home: Option<std::thread::ThreadId>,
    pub check_is_local: bool,
    /// Set if all that is left of a counted call is to run this answer.
    pub instant: Option<ErasedAccess>,
}

impl Entry {
    pub fn instant_answer(line: &Line, answers: &[Answer]) -> Option<ErasedAccess> {
        let is_followed_up = line.method?.is(Method::EAGER_FUTURE | Method::RECORDED);
        let [Answer { kind, access, is_stateless: true, .. }] = answers else { return None };
        let is_run = matches!(kind, AnswerKind::Written | AnswerKind::Implied);
        (is_run && !is_followed_up).then_some(*access)
    }

    pub fn is_away_from_home(&self) -> bool {
        matches!(self.home, Some(home) if home != std::thread::current().id())
    }

    pub(super) fn takes_every_call(&self) -> bool {
        let gates = |line: &Line| {
            line.constraints.as_ref().map_or(0, |all| all.steps.len() + all.gates.len())
        };
        self.check.is_none() && self.line.count.is_unlimited() && gates(&self.line) == 0
    }
}
