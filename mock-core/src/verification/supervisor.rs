//! Running a test's body more than once on one thread, with nothing carried over.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use crate::impostor::Journal;
use crate::lines::next_serial;
use crate::report::{Failure, Problem};

/// Gives the thread a journal of its own, and collects what no guard has reported.
pub(crate) struct Supervisor {
    journal: Arc<Journal>,
    outer: Option<Arc<Journal>>,
}

impl Supervisor {
    /// With `defers`, guards do not panic, which would replace an `Err` that the test is returning.
    pub fn start(defers: bool) -> Self {
        let outer = Journal::existing();
        let journal = Journal::start_afresh();
        journal.watchers.fetch_add(1, SeqCst);
        journal.defers.store(defers, SeqCst);
        Supervisor { journal, outer }
    }

    pub fn supervision(&self) -> Supervision {
        Supervision(Arc::clone(&self.journal))
    }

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
    fn take_reports(&self) -> Vec<String> {
        let mut reports = std::mem::take(&mut *self.0.deferred.lock());
        reports.extend(self.0.take_failures(None).into_iter().map(|failure| failure.report));
        reports
    }

    /// The failures so far, and the lines that are still unmet.
    pub fn reports(&self) -> Vec<String> {
        let surroundings = Journal::surroundings([&self.0]);
        let lines: Vec<_> =
            surroundings.lines.iter().filter(|line| line.is_unmet()).cloned().collect();
        let problem = (!lines.is_empty()).then_some(Problem::NeverMade { lines, closest: None });
        self.take_reports()
            .into_iter()
            .chain(problem.map(|problem| Failure { problem, surroundings }.render()))
            .collect()
    }

    /// Tells apart runs that have called other methods, or the same ones in another order.
    pub fn calls_digest(&self) -> u64 {
        self.0.history().digest()
    }

    pub fn discard_unmet_lines(&self) {
        self.0.abandoned_before.store(next_serial(), SeqCst);
    }
}

/// Excuses the lines of this thread's blocks so far, but not the failures.
pub(crate) fn discard_unmet_lines() {
    if let Some(journal) = Journal::existing() {
        Supervision(journal).discard_unmet_lines();
    }
}
