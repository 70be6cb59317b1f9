//! The lines and calls of the impostors that one test has made, for its reports.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use super::WeakSet;
use crate::lines::{Line, Method, Name};
use crate::report::{History, Surroundings};

/// History keeps the arguments of this many calls after each block.
const DETAILED_CALLS: usize = 200;

#[derive(Default)]
pub(crate) struct Journal {
    history: Mutex<History>,
    calls_since_block: AtomicUsize,
    lines: WeakSet<Line>,
}

impl Journal {
    pub fn add_line(&self, line: &Arc<Line>) {
        self.lines.insert(line);
        self.calls_since_block.store(0, Relaxed);
    }

    pub fn lines(&self) -> Vec<Arc<Line>> {
        let mut lines = self.lines.members();
        lines.retain(|line| !line.is_cleared());
        lines
    }

    /// `describe` is asked for the arguments only while history keeps them.
    pub fn note_call(
        &self,
        impostor: &Arc<Name>,
        method: &'static Method,
        describe: &dyn Fn() -> String,
    ) {
        let is_detailed = self.calls_since_block.fetch_add(1, Relaxed) < DETAILED_CALLS;
        let arguments = is_detailed.then(describe);
        self.history.lock().push(impostor, method, arguments, false);
    }

    pub fn note_refusal(&self, impostor: &Arc<Name>, method: &'static Method, arguments: String) {
        self.history.lock().push(impostor, method, Some(arguments), true);
    }

    /// Tells apart runs that have called other methods, or the same ones in another order.
    pub fn calls_digest(&self) -> u64 {
        self.history.lock().digest()
    }

    pub(super) fn add_to(&self, all: &mut Surroundings) {
        all.lines.extend(self.lines());
        let history = self.history.lock();
        let recent: usize = history.recent().iter().map(|call| call.repeats).sum();
        all.earlier_calls += history.calls - recent;
        all.recent_calls.extend_from_slice(history.recent());
    }
}
