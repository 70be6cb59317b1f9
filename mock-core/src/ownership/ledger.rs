//! The remembered failures of the whole process, each with the tests that it belongs to.

use std::sync::Arc;

use parking_lot::Mutex;

use super::{Raise, Reporter, Test};
use crate::report::joined;
use crate::serial::next_serial;
use crate::{signal, this_thread};

/// A test's later failures are counted, but share one short report.
const MOST_REPORTS: usize = 100;
const FURTHER_FAILURE: &str = "unexpected call: one of very many, whose reports were not kept";

/// Watches close under this lock too, so that a last clone and a guard never both leave a failure
/// to the other, nor both take it.
pub(super) static LEDGER: Mutex<Vec<Remembered>> = Mutex::new(Vec::new());

#[derive(Clone)]
pub(super) struct Remembered {
    pub serial: u64,
    pub impostor: Arc<Reporter>,
    pub tests: Vec<Arc<Test>>,
    /// Lines that a panic left unmet. They only matter if that panic was caught.
    pub is_aftermath: bool,
    /// A guard has raised or printed it.
    pub is_shown: bool,
    report: String,
    repeats: usize,
    thread: usize,
    test_name: Option<String>,
}

impl Remembered {
    pub fn new(impostor: &Arc<Reporter>, report: &str, tests: Vec<Arc<Test>>) -> Self {
        Remembered {
            serial: next_serial(),
            impostor: Arc::clone(impostor),
            tests,
            is_aftermath: false,
            is_shown: false,
            report: report.to_owned(),
            repeats: 1,
            thread: this_thread::mark(),
            test_name: this_thread::test_name(),
        }
    }

    pub fn is_of(&self, impostor: &Reporter) -> bool {
        std::ptr::eq(&*self.impostor, impostor)
    }

    pub fn belongs_to(&self, test: &Test) -> bool {
        self.tests.iter().any(|own| own.serial == test.serial)
    }

    pub fn is_watched(&self) -> bool {
        self.tests.iter().any(|test| test.is_watched())
    }

    fn share_with(&mut self, test: &Arc<Test>) {
        if !self.belongs_to(test) {
            self.tests.push(Arc::clone(test));
        }
    }

    pub fn note_spent(&self) {
        for test in &self.tests {
            test.note_spent(&self.report);
        }
    }
}

pub(super) fn add(mut failure: Remembered) {
    let mut ledger = LEDGER.lock();
    let is_sibling = |old: &&Remembered| Arc::ptr_eq(&old.impostor.home, &failure.impostor.home);
    if ledger.iter().filter(is_sibling).count() >= MOST_REPORTS {
        FURTHER_FAILURE.clone_into(&mut failure.report);
    }
    match ledger
        .iter_mut()
        .find(|old| old.is_of(&failure.impostor) && old.report == FURTHER_FAILURE)
    {
        Some(overflow) => {
            overflow.repeats += 1;
            failure.tests.iter().for_each(|test| overflow.share_with(test));
        }
        None => ledger.push(failure),
    }
    drop(ledger);
    signal::notify();
}

/// Failures that happened on another test's thread stay that test's.
pub(super) fn share_with(test: &Arc<Test>, is_wanted: impl Fn(&Remembered) -> bool) {
    for failure in LEDGER.lock().iter_mut().filter(|failure| is_wanted(failure)) {
        if failure.test_name.is_none() || failure.test_name == test.name {
            failure.share_with(test);
        }
    }
}

pub(super) fn any(is_wanted: impl Fn(&Remembered) -> bool) -> bool {
    LEDGER.lock().iter().any(is_wanted)
}

pub(super) fn take(is_wanted: impl Fn(&Remembered) -> bool) -> Findings {
    let mut ledger = LEDGER.lock();
    let (taken, kept) = std::mem::take(&mut *ledger).into_iter().partition(is_wanted);
    *ledger = kept;
    Findings(taken)
}

/// Takes failures in order to raise them.
pub(super) fn spend(is_wanted: impl Fn(&Remembered) -> bool) -> Findings {
    let spent = take(is_wanted);
    spent.0.iter().for_each(Remembered::note_spent);
    spent
}

/// Whether `text` holds the report of a failure that is still remembered.
pub(crate) fn is_remembered(text: &str) -> bool {
    any(|failure| text.contains(&failure.report))
}

/// What is to end a wait. Only those failures are spent that no guard is going to report.
pub(crate) fn failures_so_far(test: &Test, impostor: Option<&Reporter>) -> Findings {
    let is_wanted = |failure: &Remembered| {
        failure.belongs_to(test) && !test.is_pool()
            || impostor.is_some_and(|impostor| failure.is_of(impostor))
    };
    let found = LEDGER.lock().iter().filter(|failure| is_wanted(failure)).cloned().collect();
    let found = Findings(found);
    spend(|failure| found.has(failure) && !failure.is_watched());
    found
}

/// Some remembered failures, oldest first.
#[derive(Default)]
pub(crate) struct Findings(pub(super) Vec<Remembered>);

impl Findings {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn has(&self, wanted: &Remembered) -> bool {
        self.0.iter().any(|failure| failure.serial == wanted.serial)
    }

    pub fn append(&mut self, mut others: Findings) {
        self.0.append(&mut others.0);
    }

    pub fn reports(&self) -> Vec<String> {
        let repeated = |failure: &Remembered| vec![failure.report.clone(); failure.repeats];
        self.0.iter().flat_map(repeated).collect()
    }

    pub fn raise(&self) -> Option<Raise> {
        self.0.first().map(|failure| failure.impostor.raise)
    }

    /// Leaves out those that someone else is still to report.
    #[must_use]
    pub fn without_remembered(mut self) -> Self {
        self.0.retain(|found| !any(|failure| failure.serial == found.serial));
        self
    }

    /// For a test that is failing by the panic, which says it all.
    #[must_use]
    pub fn without_aftermath(mut self) -> Self {
        self.0.retain(|failure| !failure.is_aftermath);
        self
    }

    /// Where a panic would abort, the failures are printed. They are often the cause of another.
    pub fn print(&self) {
        let text = |failure: &Remembered| match failure.report.lines().next() {
            Some(opening) if failure.thread == this_thread::mark() => {
                format!("{opening} (see above)")
            }
            _ => failure.report.clone(),
        };
        let is_news = |failure: &&Remembered| !failure.is_shown && !failure.is_aftermath;
        let reports: Vec<_> = self.0.iter().filter(is_news).map(text).collect();
        if !reports.is_empty() {
            eprintln!("failures up to this panic:\n{}", joined(&reports));
        }
    }
}
