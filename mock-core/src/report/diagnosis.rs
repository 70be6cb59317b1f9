//! What went wrong.

use std::sync::Arc;
use std::time::Duration;

use super::PastCall;
use crate::arguments::mismatch::Mismatch;
use crate::lines::{Line, Method, Obstacle};

pub(crate) struct Diagnosis {
    pub problem: Problem,
    pub surroundings: Surroundings,
}

/// The lines and calls of the whole test.
#[derive(Default)]
pub(crate) struct Surroundings {
    pub lines: Vec<Arc<Line>>,
    pub recent_calls: Vec<PastCall>,
    pub earlier_calls: usize,
}

pub(crate) enum Problem {
    UnexpectedCall {
        call: String,
        place: String,
        cause: Box<Cause>,
        /// A line that would have allowed it.
        remedy: Option<String>,
    },
    Unmet {
        lines: Vec<Arc<Line>>,
        ended_before_any_call: bool,
    },
    /// A call that a tape has, and that was not made.
    #[cfg(feature = "tape")]
    Missing {
        call: String,
        place: String,
        why: String,
    },
    /// What an unmet line of `verify!` came closest to.
    NeverMade {
        lines: Vec<Arc<Line>>,
        closest: Option<(String, Miss)>,
    },
    TimedOut {
        after: Duration,
        lines: Vec<Arc<Line>>,
        state: Option<Obstacle>,
    },
}

pub(crate) enum Cause {
    NoLine {
        /// The name of the mock's type.
        mock: &'static str,
        method: &'static Method,
        turbofish: String,
        /// The method's trait, if there are lines for another's method of that name.
        owner: Option<&'static str>,
        follows_clearing: bool,
    },
    /// The closest line differs in its arguments, or there is only one that is spent.
    Unmatched {
        closest: Option<Miss>,
        spent: Option<Arc<Line>>,
    },
    Forbidden(Arc<Line>),
    Blocked(Vec<(Arc<Line>, Obstacle)>),
    /// The line matches, but it cannot answer.
    Unanswered {
        line: Option<Arc<Line>>,
        why: String,
    },
}

pub(crate) struct Miss {
    pub line: Arc<Line>,
    pub mismatches: Vec<Mismatch>,
}
