//! What an owner has to say when it ends, and what it leaves for others to say.

use std::sync::Arc;
use std::thread;

use super::stated::{Stated, Unmet, unmet};
use super::supervisor::defer;
use crate::ownership::{Context, Findings, Reporter, Watch, note_raised};
use crate::report::joined;

#[derive(Default)]
pub(super) struct Verdict {
    pub failures: Findings,
    pub unmet: Option<Unmet>,
}

impl Verdict {
    pub fn report(&self) -> Option<String> {
        let mut reports = self.failures.reports();
        reports.extend(self.unmet.as_ref().map(|unmet| unmet.report.clone()));
        (!reports.is_empty()).then(|| joined(&reports))
    }

    /// An impostor may end on any thread at any time, so whoever watches it hears of this too.
    pub fn at_end_of(owner: &Arc<Reporter>, stated: &[Stated]) -> Self {
        let mut failures = owner.spend_unwatched_failures();
        for one in stated {
            failures.append(one.reporter.spend_unwatched_failures());
        }
        let unmet = unmet(stated, false);
        match &unmet {
            Some(unmet) if owner.is_watched() => owner.remember(&unmet.report),
            Some(unmet) => {
                owner.home.note_spent(&unmet.report);
                note_raised(&unmet.report);
            }
            None => {}
        }
        Verdict { failures, unmet }
    }
}

/// A guard or a `Mockery`.
pub(super) struct Watcher {
    pub watch: Watch,
    /// The impostor in whose answer it was made.
    answering: Option<Arc<Reporter>>,
}

impl Watcher {
    pub fn open() -> Self {
        Watcher { watch: Watch::open(), answering: Context::current().answering }
    }

    pub fn end(&self, stated: &[Stated]) -> Verdict {
        let failures = self.watch.close();
        let mut verdict = Verdict { unmet: unmet(stated, failures.is_empty()), failures };
        if thread::panicking() {
            if let Some(unmet) = verdict.unmet.take().filter(|_| verdict.failures.is_empty()) {
                self.watch.leave_unmet(&unmet.impostor, &unmet.report);
            }
        }
        match self.answering.clone().or_else(|| Context::current().answering) {
            Some(impostor) => in_answer_of(&impostor, verdict),
            None if verdict.report().is_some() => self.after_a_failure(verdict),
            None => verdict,
        }
    }

    /// After its end: if it was its test's outermost, what was at stake is won or lost.
    pub fn settle(&self, has_passed: bool) -> Result<(), String> {
        let test = &self.watch.test;
        if test.is_watched() || test.is_supervised() {
            return Ok(());
        }
        if has_passed && !thread::panicking() {
            return test.stakes.win();
        }
        test.stakes.lose();
        Ok(())
    }

    fn after_a_failure(&self, verdict: Verdict) -> Verdict {
        let test = &self.watch.test;
        self.watch.start_afresh();
        let is_left_to_supervisor = match thread::panicking() {
            true => test.is_supervised(),
            false => defer(test, verdict.unmet.as_ref()),
        };
        if is_left_to_supervisor {
            return Verdict::default();
        }
        if let Some(unmet) = &verdict.unmet {
            test.note_spent(&unmet.report);
        }
        verdict
    }
}

/// The code under test may swallow the panic, and has no use for the test's other failures.
fn in_answer_of(impostor: &Arc<Reporter>, Verdict { failures, unmet }: Verdict) -> Verdict {
    let verdict = Verdict { failures: failures.without_remembered(), unmet };
    if let Some(report) = verdict.report() {
        impostor.remember(&report);
    }
    verdict
}
