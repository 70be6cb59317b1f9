//! Running a body, and gathering every way in which it failed.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use parking_lot::Mutex;

use super::checks::take_collected;
use super::verdict::Verdict;
use crate::ownership::Pot;
use crate::text::panic_message;
use crate::verification::{Supervision, Supervisor};

/// Lets another thread look at the run that is under way.
pub(crate) type Window = Arc<Mutex<Option<Supervision>>>;

thread_local!(pub(crate) static WINDOW: RefCell<Option<Window>> = const { RefCell::new(None) });

/// A test's body, with its result reduced to an error's text.
#[derive(Clone)]
pub struct Body {
    run: Arc<dyn Fn() -> Option<String> + Send + Sync>,
    can_fail: bool,
}

impl Body {
    pub fn new<R: Verdict + 'static>(body: fn() -> R) -> Self {
        Body::of_closure(body)
    }

    pub(crate) fn of_closure<R: Verdict>(body: impl Fn() -> R + Send + Sync + 'static) -> Self {
        Body { run: Arc::new(move || body().error()), can_fail: R::CAN_FAIL }
    }

    /// The same body, which does `first` at the start of each run.
    pub(crate) fn after(&self, first: impl Fn() + Send + Sync + 'static) -> Self {
        let rest = Arc::clone(&self.run);
        let run = Arc::new(move || {
            first();
            rest()
        });
        Body { run, can_fail: self.can_fail }
    }
}

pub(crate) struct Trial {
    pub panic: Option<Box<dyn Any + Send>>,
    pub pot: Pot,
    checks: Vec<String>,
    error: Option<String>,
    reports: Vec<String>,
}

impl Trial {
    pub fn of(body: &Body, before: &dyn Fn(Supervision)) -> Trial {
        let supervisor = Supervisor::start(body.can_fail);
        WINDOW.with_borrow(|window| {
            if let Some(window) = window {
                *window.lock() = Some(supervisor.supervision());
            }
        });
        before(supervisor.supervision());
        let (error, panic) = catch_unwind(AssertUnwindSafe(|| (body.run)()))
            .map_or_else(|payload| (None, Some(payload)), |error| (error, None));
        let pot = supervisor.supervision().pot();
        let reports = supervisor.finish(panic.is_some());
        Trial { panic, pot, checks: take_collected(), error, reports }
    }

    /// For a body that was stopped on purpose, whose panic or error is only an effect of that.
    pub fn disregard_its_end(&mut self) {
        (self.panic, self.error) = (None, None);
    }

    /// In the order in which they happened. An unexpected call may be both a panic and a report.
    pub fn failures(&self) -> Vec<String> {
        let panic = self.panic.as_deref().map(message_of);
        let mut failures = self.checks.clone();
        failures.extend_from_slice(self.error.as_slice());
        failures.extend_from_slice(panic.as_slice());
        for report in &self.reports {
            if !panic.as_ref().is_some_and(|panic| panic.contains(report)) {
                failures.push(report.clone());
            }
        }
        failures
    }
}

pub(crate) fn message_of(payload: &(dyn Any + Send)) -> String {
    panic_message(payload).unwrap_or("a panic whose payload is not text").to_owned()
}
