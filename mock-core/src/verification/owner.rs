//! Whoever verifies blocks: a guard, a `Mockery`, or an impostor.

use std::panic::panic_any;
use std::sync::{Arc, Weak};
use std::thread;

use parking_lot::Mutex;

use super::stated::{Released, Stated, mark_verified, unmet};
use super::supervisor::adopt;
use super::verdict::{Verdict, Watcher};
use crate::impostor::{Impostor, Target};
use crate::lines::Line;
use crate::ownership::{Findings, Raise, Reporter, Sharing, Test, note_raised};
use crate::this_thread;

pub(super) struct Owner {
    kind: Kind,
    duties: Mutex<Duties>,
}

enum Kind {
    Guard(Watcher),
    Mockery(Watcher),
    /// It may end on any thread at any time, so it leaves other failures to those who watch.
    Impostor(Arc<Reporter>),
}

#[derive(Default)]
struct Duties {
    unverified: Vec<Stated>,
    /// Lines on `statics()` end with their owner, and nothing else keeps their impostor alive.
    on_statics: Vec<(Arc<Impostor>, Arc<Line>)>,
    /// That of its first block.
    raise: Option<Raise>,
}

/// Takes the place of the guards of a function that builds a shared value.
pub(super) struct Keeper(pub Weak<Owner>);

impl Owner {
    pub fn guard() -> Arc<Self> {
        let keeper = Test::existing()
            .filter(|test| Sharing::of(test).is_some_and(|sharing| sharing.is_in_set_up()))
            .and_then(|test| test.attachments.get::<Keeper>()?.0.upgrade());
        keeper.unwrap_or_else(|| Owner::watching(Kind::Guard))
    }

    pub fn mockery() -> Arc<Self> {
        Owner::watching(Kind::Mockery)
    }

    fn watching(kind: fn(Watcher) -> Kind) -> Arc<Self> {
        let watcher = Watcher::open();
        let test = Arc::clone(&watcher.watch.test);
        let owner = Arc::new(Owner { kind: kind(watcher), duties: Mutex::default() });
        adopt(&test, &owner);
        owner
    }

    pub fn of_impostor(impostor: &Impostor) -> Arc<Self> {
        let owner = impostor.attachments.get_or_insert_with(|| Owner {
            kind: Kind::Impostor(Arc::clone(&impostor.reporter)),
            duties: Mutex::default(),
        });
        adopt(&Test::current(), &owner);
        adopt(&impostor.reporter.home, &owner);
        owner
    }

    fn watcher(&self) -> Option<&Watcher> {
        match &self.kind {
            Kind::Guard(watcher) | Kind::Mockery(watcher) => Some(watcher),
            Kind::Impostor(_) => None,
        }
    }

    /// The test that its blocks speak for.
    pub fn test(&self) -> Arc<Test> {
        self.watcher().map_or_else(Test::current, |watcher| Arc::clone(&watcher.watch.test))
    }

    pub fn add_block(&self, raise: Raise) {
        self.duties.lock().raise.get_or_insert(raise);
    }

    pub fn add_line(&self, stated: Stated, Target { impostor, .. }: &Target) {
        let is_itself =
            matches!(&self.kind, Kind::Impostor(own) if Arc::ptr_eq(own, &impostor.reporter));
        let mut duties = self.duties.lock();
        if stated.is_on_statics && !is_itself {
            duties.on_statics.push((Arc::clone(impostor), Arc::clone(&stated.line)));
        }
        duties.unverified.push(stated);
    }

    /// Takes over the duty to verify some of its lines.
    pub fn hand_over(&self, is_wanted: impl Fn(&Stated) -> bool) -> Vec<Stated> {
        let unverified = &mut self.duties.lock().unverified;
        let (taken, kept) = std::mem::take(unverified).into_iter().partition(is_wanted);
        *unverified = kept;
        taken
    }

    /// The report of what is wrong now. Lines that were reported as unmet are not reported again.
    pub fn verify(&self) -> (Option<String>, Released) {
        let stated = self.hand_over(|_| true);
        let unmet = unmet(&stated, false);
        let failures = self.watcher().map(|watcher| watcher.watch.check()).unwrap_or_default();
        let report = Verdict { failures, unmet }.report().inspect(|report| note_raised(report));
        (report, mark_verified(&stated))
    }

    /// In a `thread_local!`, an owner ends when its test has its verdict, and cannot panic.
    fn report_after_the_test(&self, failures: &Findings, report: &str) {
        let is_heard = matches!(&self.kind, Kind::Impostor(own) if own.is_watched());
        // A wrong call has had a panic of its own, but unmet lines would pass unseen.
        if failures.is_empty() && !is_heard {
            this_thread::end_process(&format!(
                "{report}\n\nThe block's owner was kept in a `thread_local!`, and so outlived its \
                 test. To have it verified in time, put `#[rules]` on the test."
            ));
        }
        failures.print();
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        let Duties { unverified, on_statics, raise } = std::mem::take(self.duties.get_mut());
        let verdict = match &self.kind {
            Kind::Guard(watcher) | Kind::Mockery(watcher) => watcher.end(&unverified),
            Kind::Impostor(own) => Verdict::at_end_of(own, &unverified),
        };
        // It is dropped last, so that no destructor's panic can take the report's place.
        let mut released = mark_verified(&unverified);
        for (impostor, line) in on_statics.into_iter().rev() {
            released.entries.append(&mut impostor.change_table(|table| table.remove(&line)));
            released.impostors.push(impostor);
        }

        let report = verdict.report();
        let settled = self.watcher().and_then(|watcher| watcher.settle(report.is_none()).err());
        let Some(report) = report.or(settled) else { return };
        let Verdict { failures, unmet } = verdict;
        if thread::panicking() {
            failures.print();
        } else if !matches!(self.kind, Kind::Guard(_)) && this_thread::is_ending() {
            self.report_after_the_test(&failures, &report);
        } else if let Some(raise) = unmet.map(|unmet| unmet.raise).or(raise).or(failures.raise()) {
            raise(report);
        } else {
            panic_any(report);
        }
    }
}
