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
    pub fn start() -> Self {
        let outer = Journal::existing();
        let journal = Journal::start_afresh();
        journal.watchers.fetch_add(1, SeqCst);
        Supervisor { journal, outer }
    }

    /// A guard's panic would replace the `Err` that a test is returning.
    pub fn defer_reports(&self) {
        self.journal.defers.store(true, SeqCst);
    }

    /// Gives a report of the unmet lines at the time, on any thread.
    pub fn observer(&self) -> impl Fn() -> Option<String> + Send + Sync + use<> {
        let journal = Arc::clone(&self.journal);
        move || {
            let surroundings = Journal::surroundings([&journal]);
            let lines: Vec<_> =
                surroundings.lines.iter().filter(|line| line.is_unmet()).cloned().collect();
            let problem =
                (!lines.is_empty()).then_some(Problem::NeverMade { lines, closest: None })?;
            Some(Failure { problem, surroundings }.render())
        }
    }

    pub fn finish(self) -> Vec<String> {
        self.journal.defers.store(false, SeqCst);
        self.journal.watchers.fetch_sub(1, SeqCst);
        self.outer.as_ref().map_or_else(|| drop(Journal::start_afresh()), Journal::resume);
        let mut reports = std::mem::take(&mut *self.journal.deferred.lock());
        reports.extend(self.journal.take_failures(None).into_iter().map(|failure| failure.report));
        reports
    }
}

/// Excuses the lines of this thread's blocks so far, but not the failures.
pub(crate) fn discard_unmet_lines() {
    if let Some(journal) = Journal::existing() {
        journal.abandoned_before.store(next_serial(), SeqCst);
    }
}
