//! Running a test's body more than once on one thread, with nothing carried over.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use crate::impostor::{Journal, reports_of};
use crate::lines::{Line, next_serial};
use crate::report::{Failure, Problem};

/// Gives the thread a journal of its own, and collects what no guard has reported.
pub(crate) struct Supervisor {
    journal: Arc<Journal>,
    outer: Option<Arc<Journal>>,
}

impl Supervisor {
    /// With `defers`, guards do not panic, which would replace an `Err` that the test is returning.
    #[inline]
    pub fn start(defers: bool) -> Self {
        let outer = Journal::existing();
        let journal = Journal::start_afresh();
        journal.watchers.fetch_add(1, SeqCst);
        journal.defers.store(defers, SeqCst);
        Supervisor { journal, outer }
    }

    #[inline]
    pub fn supervision(&self) -> Supervision {
        Supervision(Arc::clone(&self.journal))
    }

    #[inline]
    pub fn finish(self) -> Vec<String> {
        let reports = self.supervision().take_reports();
        self.journal.defers.store(false, SeqCst);
        self.journal.watchers.fetch_sub(1, SeqCst);
        self.outer.as_ref().map_or_else(|| drop(Journal::start_afresh()), Journal::resume);
        reports
    }
}

/// A supervised run, as any thread can reach it.
#[derive(Clone)]
pub(crate) struct Supervision(Arc<Journal>);

impl Supervision {
    #[inline]
    fn take_reports(&self) -> Vec<String> {
        let mut reports = std::mem::take(&mut *self.0.deferred.lock());
        reports.append(&mut reports_of(&self.0.take_failures(None)));
        reports
    }

    /// The failures so far, and the lines that are still unmet.
    #[inline]
    pub fn reports(&self) -> Vec<String> {
        let (surroundings, mut reports) = (Journal::surroundings(&[&self.0]), self.take_reports());
        let lines = Line::unmet(&surroundings.lines);
        if !lines.is_empty() {
            let problem = Problem::NeverMade { lines, closest: None };
            reports.push(Failure { problem, surroundings }.render());
        }
        reports
    }

    /// Tells apart runs that have called other methods, or the same ones in another order.
    #[inline]
    pub fn calls_digest(&self) -> u64 {
        self.0.history().digest()
    }

    #[inline]
    pub fn discard_unmet_lines(&self) {
        self.0.abandoned_before.store(next_serial(), SeqCst);
    }
}

/// Excuses the lines of this thread's blocks so far, but not the failures.
#[inline]
pub(crate) fn discard_unmet_lines() {
    if let Some(journal) = Journal::existing() {
        Supervision(journal).discard_unmet_lines();
    }
}
