//! A failure as a value, and the report that shows one or several of them.

use std::panic::panic_any;
use std::sync::Arc;
use std::thread;

use crate::report::{Diagnosis, Problem, joined};
use crate::serial::next_serial;
use crate::{guesses, this_thread};

/// Panics with a report. Generated code supplies it, so that the panic is located in the user's file.
pub type Raise = fn(String) -> !;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    UnexpectedCall,
    UnmetExpectation,
    InvalidExpectation,
    /// The test was given up by a timeout round it.
    Timeout,
    /// The test's own code has panicked, returned an error, or failed a `check_that!`.
    Other,
}

impl Kind {
    pub fn is_of_a_mock(self) -> bool {
        !matches!(self, Kind::Timeout | Kind::Other)
    }
}

/// A wrong call, a set of unmet expectations, or another reason for a test to fail. Its clones
/// are the same failure, and have the same `id`.
#[derive(Clone)]
pub(crate) struct Failure {
    /// A serial, so a later failure has a greater one.
    pub id: u64,
    pub kind: Kind,
    /// The text is written at once, because it tells how many calls each expectation has had so far.
    pub text: Arc<str>,
    /// Set for expectations that a panic left unmet. A test that fails by that panic hides them.
    pub is_cut_short: bool,
    /// Locates a panic at the block or the mock that the failure is about.
    pub raise: Option<Raise>,
    /// Set once a guard or a mock has raised or printed the failure.
    pub(super) was_shown: bool,
    /// The mark of the thread on which the failure happened.
    pub(super) thread: usize,
}

impl Failure {
    pub fn new(kind: Kind, text: impl Into<Arc<str>>) -> Self {
        Failure {
            id: next_serial(),
            kind,
            text: text.into(),
            is_cut_short: false,
            raise: None,
            was_shown: false,
            thread: this_thread::mark(),
        }
    }
}

impl From<Diagnosis> for Failure {
    fn from(diagnosis: Diagnosis) -> Self {
        let kind = match diagnosis.problem {
            Problem::UnexpectedCall { .. } => Kind::UnexpectedCall,
            _ => Kind::UnmetExpectation,
        };
        Failure::new(kind, diagnosis.render())
    }
}

/// The text of one panic, with the failures that it stands for.
#[derive(Clone)]
pub(crate) struct Report {
    pub text: String,
    pub failures: Vec<Failure>,
}

impl From<Failure> for Report {
    fn from(failure: Failure) -> Self {
        Report { text: failure.text.to_string(), failures: vec![failure] }
    }
}

impl Report {
    /// Lists `failures`, if there are any.
    pub fn of(failures: Vec<Failure>) -> Option<Self> {
        let texts: Vec<&str> = failures.iter().map(|failure| &*failure.text).collect();
        (!texts.is_empty()).then(|| joined(&texts)).map(|text| Report { text, failures })
    }

    /// Panics with the report, for a destructor. Where a panic would abort, it is printed instead.
    pub fn raise_or_print(self, raise: Option<Raise>) {
        if thread::panicking() || guesses::is_thread_ending() {
            self.print();
        } else {
            self.raise(raise);
        }
    }

    pub fn raise(self, raise: Option<Raise>) -> ! {
        match raise.or_else(|| self.failures.iter().find_map(|failure| failure.raise)) {
            Some(raise) => raise(self.text),
            None => panic_any(self.text),
        }
    }

    /// Prints the wrong calls that have not been shown yet, which often are the cause of a panic.
    pub fn print(&self) {
        let text = |failure: &Failure| match failure.text.lines().next() {
            Some(opening) if failure.thread == this_thread::mark() => {
                format!("{opening} (see above)")
            }
            _ => failure.text.to_string(),
        };
        let is_news = |failure: &&Failure| !failure.was_shown && !failure.is_cut_short;
        let texts: Vec<_> = self.failures.iter().filter(is_news).map(text).collect();
        if !texts.is_empty() {
            eprintln!("failures up to this panic:\n{}", joined(&texts));
        }
    }
}
