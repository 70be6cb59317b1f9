//! What the impostors and blocks of one test share: history, lines and unreported failures.

use std::cell::RefCell;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, MutexGuard, Weak};

use crate::lists::Listing;
use crate::lists::sort_by_number;
use crate::lock::Mutex;

use super::{Raise, signal, this_thread};
use crate::lines::{Line, Method, Name};
use crate::report::{History, Surroundings};

/// History keeps the arguments of this many calls after each block.
const DETAILED_CALLS: usize = 200;
/// Later failures are counted, but share one short report.
const MOST_REPORTS: usize = 100;
const FURTHER_FAILURE: &str = "unexpected call: one of very many, whose reports were not kept";

thread_local!(static CURRENT: RefCell<Weak<Journal>> = const { RefCell::new(Weak::new()) });

/// Lasts as long as an impostor or a block that was created on its thread.
#[derive(Default)]
pub(crate) struct Journal {
    history: Mutex<History>,
    /// Marks the impostor and method of the last call, if its arguments were omitted. More such
    /// calls are only counted in `repeats`, which spares a long run of them the lock.
    run: AtomicUsize,
    repeats: AtomicUsize,
    calls_since_block: AtomicUsize,
    lines: Mutex<Vec<Weak<Line>>>,
    failures: Mutex<Vec<Remembered>>,
    /// The guards and mockeries that will report this journal's failures.
    pub watchers: AtomicUsize,
    /// Blocks older than this serial have had their unmet lines discarded.
    pub abandoned_before: AtomicU64,
    /// Whether guards leave their reports in `deferred`, for whatever runs the test.
    pub defers: AtomicBool,
    pub deferred: Mutex<Vec<String>>,
}

#[derive(Clone)]
pub(crate) struct Remembered {
    pub impostor: Arc<Name>,
    pub report: String,
    pub raise: Raise,
    thread: usize,
    repeats: usize,
}

impl Journal {
    pub fn current() -> Arc<Journal> {
        Self::existing().unwrap_or_else(Self::start_afresh)
    }

    pub fn existing() -> Option<Arc<Journal>> {
        CURRENT.try_with(|current| current.borrow().upgrade()).ok().flatten()
    }

    /// Parts what this thread does from now on from what it did before.
    pub fn start_afresh() -> Arc<Journal> {
        let journal = Arc::default();
        Self::resume(&journal);
        journal
    }

    pub fn resume(journal: &Arc<Journal>) {
        // A thread that is shutting down has no later blocks to share the journal with.
        let _ = CURRENT.try_with(|current| current.replace(Arc::downgrade(journal)));
    }

    pub fn renew_detail(&self) {
        self.calls_since_block.store(0, Relaxed);
        self.run.store(0, Relaxed);
    }

    pub fn history(&self) -> MutexGuard<'_, History> {
        let mut history = self.history.lock();
        history.repeat_last(self.repeats.swap(0, SeqCst));
        history
    }

    /// Counts a call if it only repeats the last one. Otherwise it needs [`note_call`](Self::note_call).
    #[inline(always)]
    pub fn extends_run(&self, run: usize) -> bool {
        let is_same = self.run.load(Relaxed) == run;
        if is_same {
            self.repeats.fetch_add(1, SeqCst);
        }
        is_same
    }

    /// `describe` is asked for the arguments only while history keeps them.
    pub fn note_call(
        &self,
        impostor: &Arc<Name>,
        method: &'static Method,
        run: usize,
        describe: &dyn Fn() -> String,
    ) {
        let arguments =
            (self.calls_since_block.fetch_add(1, Relaxed) < DETAILED_CALLS).then(describe);
        let mut history = self.history();
        self.run.store(if arguments.is_none() { run } else { 0 }, Relaxed);
        history.push(impostor, method, arguments, false);
    }

    pub fn note_refusal(&self, impostor: &Arc<Name>, method: &'static Method, arguments: String) {
        let mut history = self.history();
        self.run.store(0, Relaxed);
        history.push(impostor, method, Some(arguments), true);
    }

    pub fn add_line(&self, line: &Arc<Line>) {
        let mut lines = self.lines.lock();
        if lines.len() == lines.capacity() {
            *lines = lines.iter().filter(|line| line.strong_count() > 0).list_of(Weak::clone);
            let kept = lines.len();
            lines.reserve(kept);
        }
        lines.push(Arc::downgrade(line));
    }

    pub fn lines(&self) -> Vec<Arc<Line>> {
        self.lines.lock().iter().filter_map(Weak::upgrade).list()
    }

    pub fn surroundings(journals: &[&Arc<Journal>]) -> Surroundings {
        let mut all = Surroundings::default();
        for (at, journal) in journals.iter().enumerate() {
            // Each line is in one journal, that of its impostor.
            if journals[..at].iter().any(|earlier| Arc::ptr_eq(earlier, journal)) {
                continue;
            }
            all.lines.append(&mut journal.lines());
            let history = journal.history();
            all.earlier_calls += history.calls;
            for call in history.recent() {
                all.earlier_calls -= call.repeats;
                all.recent_calls.push(call.clone());
            }
        }
        sort_by_number(&mut all.lines, |line| line.serial);
        sort_by_number(&mut all.recent_calls, |call| call.serial);
        all
    }

    pub fn remember(&self, impostor: &Arc<Name>, report: &str, raise: Raise) {
        let mut failures = self.failures.lock();
        let report = if failures.len() < MOST_REPORTS { report } else { FURTHER_FAILURE };
        let is_overflow =
            |old: &&mut Remembered| Arc::ptr_eq(&old.impostor, impostor) && old.report == report;
        match failures.iter_mut().skip(MOST_REPORTS).find(is_overflow) {
            Some(overflow) => overflow.repeats += 1,
            None => failures.push(Remembered {
                impostor: Arc::clone(impostor),
                report: report.to_owned(),
                raise,
                thread: this_thread(),
                repeats: 1,
            }),
        }
        drop(failures);
        signal::notify();
    }

    #[cfg(feature = "tape")]
    pub fn has_failures_of(&self, impostor: &Arc<Name>) -> bool {
        self.failures.lock().iter().any(|failure| Arc::ptr_eq(&failure.impostor, impostor))
    }

    /// Takes the failures of one impostor, or of all.
    pub fn take_failures(&self, of: Option<&Arc<Name>>) -> Vec<Remembered> {
        let (mut failures, mut taken) = (self.failures.lock(), Vec::new());
        for failure in &std::mem::take(&mut *failures) {
            if of.is_some_and(|name| !Arc::ptr_eq(&failure.impostor, name)) {
                failures.push(failure.clone());
                continue;
            }
            for _ in 0..failure.repeats {
                taken.push(failure.clone());
            }
        }
        taken
    }

    pub fn is_watched(&self) -> bool {
        self.watchers.load(SeqCst) > 0
    }
}

pub(crate) fn reports_of(failures: &[Remembered]) -> Vec<String> {
    failures.iter().list_of(|failure| failure.report.clone())
}

/// A second panic would abort, so the failures are printed beside the one under way.
pub(crate) fn print_while_panicking(failures: &[Remembered]) {
    let reports = failures.iter().list_of(|failure| match failure.report.lines().next() {
        Some(opening) if failure.thread == this_thread() => format!("{opening} (see above)"),
        _ => failure.report.clone(),
    });
    if !failures.is_empty() {
        eprintln!("failures up to this panic:\n{}", crate::report::joined(&reports));
    }
}
