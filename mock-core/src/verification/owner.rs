//! Whoever verifies blocks: a guard, a `Mockery`, or an impostor.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use crate::lock::Mutex;

use crate::impostor::{
    Impostor, Journal, Raise, Remembered, Target, print_while_panicking, reports_of,
};
use crate::lines::{BlockInfo, Line, Name};
use crate::lists::Listing;
use crate::report::{Failure, Problem, joined};

pub(super) enum Kind {
    Guard,
    Mockery,
    /// It may end on any thread at any time, so it leaves other failures to those who watch.
    Impostor(Arc<Name>, Raise),
}

pub(super) struct Owner {
    kind: Kind,
    journal: Arc<Journal>,
    duties: Mutex<Duties>,
}

#[derive(Default)]
struct Duties {
    blocks: Vec<(Arc<BlockInfo>, Raise)>,
    /// Those that can be unmet.
    lines: Vec<Arc<Line>>,
    named: Vec<Named>,
}

struct Named {
    name: Arc<Name>,
    journal: Arc<Journal>,
    calls_before: usize,
    /// Nothing else keeps the impostor of `statics()` alive.
    statics: Option<Arc<Impostor>>,
}

/// What a verification found.
struct Verdict {
    failures: Vec<Remembered>,
    unmet: Option<(String, Raise)>,
    abandoned: bool,
}

impl Owner {
    pub fn new(kind: Kind) -> Self {
        let journal = Journal::current();
        journal.watchers.fetch_add(1, SeqCst);
        Owner { kind, journal, duties: Mutex::default() }
    }

    pub fn of_impostor(impostor: &Impostor) -> Self {
        let kind = Kind::Impostor(Arc::clone(&impostor.name), impostor.raise);
        Owner { kind, journal: Arc::clone(&impostor.journal), duties: Mutex::default() }
    }

    fn is_watcher(&self) -> bool {
        !matches!(self.kind, Kind::Impostor(..))
    }

    pub fn add_block(&self, block: &Arc<BlockInfo>, raise: Raise) {
        self.duties.lock().blocks.push((Arc::clone(block), raise));
    }

    pub fn watch(&self, Target { impostor, scope }: &Target) {
        let named = &mut self.duties.lock().named;
        if named.iter().rev().any(|known| Arc::ptr_eq(&known.name, &impostor.name)) {
            return;
        }
        impostor.name.watchers.fetch_add(usize::from(self.is_watcher()), SeqCst);
        named.push(Named {
            name: Arc::clone(&impostor.name),
            journal: Arc::clone(&impostor.journal),
            calls_before: impostor.journal.history().calls,
            statics: scope.map(|_| Arc::clone(impostor)),
        });
    }

    pub fn add_line(&self, line: &Arc<Line>) {
        self.duties.lock().lines.push(Arc::clone(line));
    }

    fn judge(&self, duties: &Duties) -> Verdict {
        let abandoned_before = self.journal.abandoned_before.load(SeqCst);
        let is_due = |line: &&Arc<Line>| line.is_unmet() && line.block.serial > abandoned_before;
        let lines = duties.lines.iter().filter(is_due).list_of(Arc::clone);
        let raise = lines.first().and_then(|line| {
            duties.blocks.iter().find(|(block, _)| Arc::ptr_eq(block, &line.block))
        });
        let unmet = raise.map(|&(_, raise)| {
            let no_calls = duties
                .named
                .iter()
                .all(|named| named.journal.history().calls == named.calls_before);
            let ended_before_any_call = no_calls && matches!(self.kind, Kind::Guard);
            let surroundings =
                Journal::surroundings(&duties.named.iter().list_of(|named| &named.journal));
            (
                Failure { problem: Problem::Unmet { lines, ended_before_any_call }, surroundings }
                    .render(),
                raise,
            )
        });

        let mut failures = match &self.kind {
            Kind::Impostor(name, _) if !self.is_watched(name) => {
                self.journal.take_failures(Some(name))
            }
            Kind::Impostor(..) => Vec::new(),
            Kind::Guard | Kind::Mockery => self.journal.take_failures(None),
        };
        for Named { name, journal, .. } in &duties.named {
            if self.is_watcher() || !(journal.is_watched() || name.watchers.load(SeqCst) > 0) {
                failures.append(&mut journal.take_failures(Some(name)));
            }
        }
        for (block, _) in &duties.blocks {
            block.verified.store(true, SeqCst);
        }
        let abandoned = duties.blocks.iter().any(|(block, _)| block.serial < abandoned_before);
        Verdict { failures, unmet, abandoned }
    }

    fn is_watched(&self, name: &Name) -> bool {
        self.journal.is_watched() || name.watchers.load(SeqCst) > 0
    }

    /// The report of what is wrong now. Lines that were reported as unmet are not reported again.
    pub fn verify(&self) -> Option<String> {
        let duties = &mut *self.duties.lock();
        let Verdict { failures, unmet, .. } = self.judge(duties);
        duties.lines.clear();
        report(&failures, unmet.map(|(report, _)| report))
    }
}

fn report(failures: &[Remembered], unmet: Option<String>) -> Option<String> {
    let mut reports = reports_of(failures);
    reports.extend_from_slice(unmet.as_slice());
    (!reports.is_empty()).then(|| joined(&reports))
}

impl Drop for Owner {
    fn drop(&mut self) {
        let duties = std::mem::take(self.duties.get_mut());
        let Verdict { failures, unmet, abandoned } = self.judge(&duties);
        if self.is_watcher() {
            // Only now, or a last clone on another thread could report a failure where it is lost.
            self.journal.watchers.fetch_sub(1, SeqCst);
            for named in &duties.named {
                named.name.watchers.fetch_sub(1, SeqCst);
            }
        }
        for statics in duties.named.iter().filter_map(|named| named.statics.as_ref()) {
            let is_ours = |block: &BlockInfo| {
                duties.blocks.iter().any(|(ours, _)| ours.serial == block.serial)
            };
            drop(statics.change_table(|table| table.remove_blocks(&is_ours)));
        }

        if let (Kind::Impostor(name, raise), Some((report, _))) = (&self.kind, &unmet) {
            if self.is_watched(name) {
                self.journal.remember(name, report, *raise);
            }
        }
        let raise = (unmet.as_ref().map(|(_, raise)| *raise))
            .or(duties.blocks.first().map(|(_, raise)| *raise))
            .or(failures.first().map(|failure| failure.raise));
        let unmet = unmet.map(|(report, _)| report);
        let has_failed = thread::panicking() || unmet.is_some() || !failures.is_empty();
        if has_failed && self.is_watcher() && !self.journal.is_watched() {
            // What a failed test left behind is not to fail the next case on this thread.
            Journal::start_afresh();
        }

        if thread::panicking() && !abandoned {
            print_while_panicking(&failures);
        } else if thread::panicking() || (self.is_watcher() && self.journal.defers.load(SeqCst)) {
            self.journal.deferred.lock().extend_from_slice(report(&failures, unmet).as_slice());
        } else if let (Some(report), Some(raise)) = (report(&failures, unmet), raise) {
            raise(report);
        }
    }
}
