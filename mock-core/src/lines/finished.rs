//! Which of a line's calls have finished, though they may do so in any order.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use parking_lot::Mutex;

/// Calls are numbered from 0, as they are counted.
#[derive(Default)]
pub(crate) struct Finished {
    /// All calls before this one have finished.
    first_open: AtomicUsize,
    /// Those that finished before their turn.
    early: Mutex<BTreeSet<usize>>,
}

impl Finished {
    pub fn add(&self, call: usize) {
        if self.first_open.compare_exchange(call, call + 1, SeqCst, SeqCst).is_err() {
            self.early.lock().insert(call);
            self.catch_up();
        }
    }

    pub fn includes_first(&self, calls: usize) -> bool {
        self.catch_up();
        self.first_open.load(SeqCst) >= calls
    }

    fn catch_up(&self) {
        let mut early = self.early.lock();
        while early.remove(&self.first_open.load(SeqCst)) {
            self.first_open.fetch_add(1, SeqCst);
        }
    }
}
