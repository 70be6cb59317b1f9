//! Lines that wait to be verified, and what verifying them comes to.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Weak};
use std::thread;

use super::assumptions::is_excused;
use crate::impostor::{Entry, Impostor};
use crate::lines::Line;
use crate::ownership::{Failure, MockInfo, Raise, Test};
use crate::report::{Diagnosis, Problem};

/// Where a block was opened.
#[derive(Clone)]
pub(super) struct Origin {
    pub serial: u64,
    pub raise: Raise,
    /// The test that the thread was working for.
    pub test: Arc<Test>,
    /// The path of the function or closure that the block stands in.
    pub function: &'static str,
    /// Set if the block starts with `in owner;`, or its mock is `migrated` and so owns it.
    pub has_owner: bool,
}

/// An expectation without the user's closures, so that it can be verified when its mock has gone.
pub(super) struct Stated {
    pub line: Arc<Line>,
    pub origin: Arc<Origin>,
    pub mock: Arc<MockInfo>,
    pub impostor: Weak<Impostor>,
    pub is_on_statics: bool,
}

pub(super) struct Unmet {
    pub failure: Failure,
    /// The mock of the first unmet expectation.
    pub mock: Arc<MockInfo>,
    /// The test that stated the first unmet expectation.
    pub stater: Arc<Test>,
}

/// What lines held that are of no more use. Dropping it runs the user's destructors.
#[derive(Default)]
#[must_use]
pub(super) struct Released {
    pub entries: Vec<Arc<Entry>>,
    /// Each may have become the last clone.
    pub impostors: Vec<Arc<Impostor>>,
}

/// With `may_be_early`, the report suggests an owner if no line has had a call.
pub(super) fn unmet(stated: &[Stated], may_be_early: bool) -> Option<Unmet> {
    let is_due = |one: &&Stated| one.line.is_unmet() && !one.line.is_cleared() && !is_excused(one);
    let due: Vec<_> = stated.iter().filter(is_due).collect();
    let first = due.first()?;
    let problem = Problem::Unmet {
        lines: due.iter().map(|one| Arc::clone(&one.line)).collect(),
        ended_before_any_call: may_be_early && stated.iter().all(|one| one.line.calls() == 0),
    };
    let surroundings = Test::surroundings(stated.iter().map(|one| Arc::clone(&one.mock.maker)));
    let mut failure = Failure::from(Diagnosis { problem, surroundings });
    failure.raise = Some(first.origin.raise);
    failure.is_cut_short = thread::panicking();
    Some(Unmet { failure, mock: Arc::clone(&first.mock), stater: Arc::clone(&first.origin.test) })
}

pub(super) fn mark_verified(stated: &[Stated]) -> Released {
    for one in stated {
        one.line.verified.store(true, SeqCst);
    }
    let mut released = Released::default();
    // Newest first, since a list loses its last item for free.
    for one in stated.iter().rev().filter(|one| !one.line.is_cleared()) {
        if let Some(impostor) = one.impostor.upgrade() {
            released.entries.append(&mut impostor.tidy_after(&one.line, !one.is_on_statics));
            released.impostors.push(impostor);
        }
    }
    released
}
