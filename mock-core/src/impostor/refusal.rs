//! Refusing a call: its failure becomes pending, and panics wherever a panic does not abort.

use std::cell::Cell;
use std::panic::{Location, panic_any};
use std::thread;
use std::time::{Duration, Instant};

use super::diagnosis::call_arguments;
use super::remedy::allowing_line;
use super::{Call, Fallback, Impostor, Site};
use crate::lines::Method;
use crate::ownership::{Failure, Test};
use crate::report::{Cause, Diagnosis, Problem, place};
use crate::{exit, guesses};

/// How long a `Drop` may go on getting defaults, with no pause as long, before it counts as stuck.
const MOST_POLLING: Duration = Duration::from_secs(4);
const MOST_PRINTED: usize = 10;

/// The calls that this thread has made in a row where it cannot panic.
#[derive(Clone, Copy)]
struct Streak {
    first: Instant,
    last: Instant,
    calls: usize,
}

thread_local!(static STREAK: Cell<Option<Streak>> = const { Cell::new(None) });

impl Impostor {
    #[track_caller]
    pub(super) fn refuse(&self, site: &Site<'_>, cause: Cause) -> Call {
        // A test that fails drops its impostors early, and that is no second failure.
        let has_no_line = matches!(cause, Cause::NoLine { .. });
        if has_no_line && site.method.is(Method::DESTRUCTOR) && thread::panicking() {
            return Call::PASSED_ON;
        }
        let report = self.remember_refusal(site, cause);
        // A thread that is ending has no guard left, which spares most refusals a look at the stack.
        let is_ending = || !Test::current().is_guarded() && guesses::is_thread_ending();
        if !thread::panicking() && !is_ending() {
            end_streak();
            panic_any(report);
        }
        if default_while_panicking(site) <= MOST_PRINTED {
            eprintln!("{report}");
        }
        if site.fallback == Fallback::Nothing {
            panic_any(report);
        }
        Call::PASSED_ON
    }

    pub(super) fn remember_refusal(&self, site: &Site<'_>, cause: Cause) -> String {
        let table = self.table();
        let arguments = call_arguments(&table, site);
        let remedy = allowing_line(self.name(), &table, site, &cause);
        let call = format!("{}{arguments}", site.method.name);
        let report = self.remember(&call, place(site.place), cause, remedy);
        self.info.maker.journal.note_refusal(self.name(), site.method, arguments);
        report
    }

    /// Remembers a refused call, and returns its report.
    pub fn remember_call(&self, call: &str, place: String, cause: Cause) -> String {
        self.remember(call, place, cause, None)
    }

    fn remember(&self, call: &str, place: String, cause: Cause, remedy: Option<String>) -> String {
        let call = format!("{}.{call}", self.name().text());
        let problem = Problem::UnexpectedCall { call, place, cause: Box::new(cause), remedy };
        let surroundings = Test::surroundings(self.info.tests());
        let failure = Failure::from(Diagnosis { problem, surroundings });
        let report = failure.text.to_string();
        self.info.add_failure(failure);
        report
    }

    /// Fails a call that was accepted, but that cannot be completed.
    #[track_caller]
    pub fn fail(&self, call: &str, why: String) -> ! {
        let cause = Cause::Unanswered { line: None, why };
        panic_any(self.remember_call(call, place(Location::caller()), cause))
    }
}

/// For signs that this thread has got past its panic.
pub(super) fn end_streak() {
    if !thread::panicking() {
        STREAK.set(None);
    }
}

/// Notes that a call gets the default in place of a panic, and says how many have in a row.
///
/// A `Drop` that polls for another answer would spin for ever, and no panic can end that.
pub(super) fn default_while_panicking(site: &Site<'_>) -> usize {
    let now = Instant::now();
    let goes_on = |streak: &Streak| now - streak.last < MOST_POLLING;
    let (first, calls) =
        STREAK.get().filter(goes_on).map_or((now, 1), |streak| (streak.first, streak.calls + 1));
    STREAK.set(Some(Streak { first, last: now, calls }));
    if now - first > MOST_POLLING {
        let thread = guesses::thread_name().unwrap_or_else(|| "<unnamed>".to_owned());
        exit::fail_now(&format!(
            "thread '{thread}' ends the test run:\n\
             the test has failed, and a `Drop` has since been calling `{}` for {MOST_POLLING:?}, \
             at {}.\nNo call can panic there, so it only gets the default answer. To see the \
             test's own failure, run it with `--nocapture`",
            site.method.name,
            place(site.place),
        ));
    }
    calls
}
