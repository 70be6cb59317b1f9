//! One run of a theory's body: which points and answers it gets, and what became of it.

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::sync::Arc;

use parking_lot::Mutex;

use super::order::PointOrder;
use crate::text::Shown;
use crate::verification::Run;

thread_local!(static CURRENT: RefCell<Option<Case>> = const { RefCell::new(None) });

/// One answer that a line chose.
#[derive(Clone)]
pub(super) struct Choice {
    pub taken: usize,
    /// `None` on a path that was given by its numbers alone.
    pub fork: Option<Fork>,
    /// The order of a source's answers when the choice was first met.
    pub order: Option<Arc<PointOrder>>,
    pub text: String,
}

/// Where a choice was met. It is the same in each run of a path, if the code is deterministic.
#[derive(Clone, PartialEq)]
pub(super) struct Fork {
    pub line: String,
    pub options: usize,
    pub calls_before: u64,
}

/// Why the body was left early, though it did not fail.
pub(super) enum Stop {
    /// The run was only to count each parameter's points.
    Counted(Vec<(&'static str, PointOrder)>),
    Assumption(String),
    TooDeep,
    Diverged(String),
    Unanswerable(String),
}

#[derive(Default)]
pub(super) struct Progress {
    /// `None` while the points are being counted.
    pub points: Option<Vec<usize>>,
    /// Each parameter's.
    pub orders: Vec<Arc<PointOrder>>,
    pub values: Vec<(&'static str, String)>,
    /// The point that is being built, and whether it may panic.
    pub building: Option<(String, bool)>,
    /// The choices to repeat.
    pub plan: Vec<Choice>,
    pub path: Vec<Choice>,
    pub depth: usize,
    pub stop: Option<Stop>,
    pub run: Option<Run>,
}

#[derive(Clone)]
pub struct Case(pub(super) Arc<Mutex<Progress>>);

impl Case {
    pub(crate) fn on_this_thread() -> Option<Case> {
        CURRENT.with_borrow(Clone::clone)
    }

    pub(crate) fn during<T>(&self, body: impl FnOnce() -> T) -> T {
        let outer = CURRENT.replace(Some(self.clone()));
        let result = body();
        CURRENT.set(outer);
        result
    }

    #[track_caller]
    #[must_use]
    pub fn current() -> Case {
        Self::on_this_thread()
            .expect("the runtime's attribute must run a theory's body on the test's own thread")
    }

    /// Leaves the body without a word from the panic hook, and excuses its unmet lines.
    pub(super) fn stop(&self, why: Stop) -> ! {
        let mut progress = self.0.lock();
        progress.stop.get_or_insert(why);
        if let Some(run) = &progress.run {
            run.excuse_unmet_lines();
        }
        drop(progress);
        resume_unwind(Box::new(Stopped))
    }

    #[must_use]
    pub fn is_counting(&self) -> bool {
        self.0.lock().points.is_none()
    }

    pub fn counted(&self, orders: &[(&'static str, PointOrder)]) {
        self.stop(Stop::Counted(orders.to_vec()))
    }

    /// That of the next parameter's points.
    pub(super) fn order(&self) -> Arc<PointOrder> {
        let progress = self.0.lock();
        Arc::clone(&progress.orders[progress.values.len()])
    }

    /// The index of the next parameter's point.
    #[must_use]
    pub fn point(&self) -> usize {
        let progress = self.0.lock();
        progress.points.as_ref().map_or(0, |points| points[progress.values.len()])
    }

    pub fn building(&self, source: &str, may_panic: bool) {
        self.0.lock().building = Some((source.to_owned(), may_panic));
    }

    pub fn built(&self, name: &'static str, value: Shown<'_>) {
        let text = crate::text::one_line(&crate::text::guarded(2000, format_args!("{value:?}")));
        let mut progress = self.0.lock();
        let source = progress.building.take().map(|(source, _)| source);
        let text = match (value, source) {
            (Shown::TypeName(_), Some(source)) => source,
            _ => text,
        };
        progress.values.push((name, text));
    }
}

struct Stopped;
