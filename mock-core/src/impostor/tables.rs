//! The versions of an impostor's table. A call works on one, with no lock held while matchers run.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

use super::Table;
use crate::lock::Mutex;

const MOST_PUBLISHED: usize = 32;
const UNPUBLISHED: usize = usize::MAX;

/// A published version is read without the lock, and so is kept to the end. To keep few, one is
/// published only when the number of calls that needed the lock reaches a power of two.
pub(super) struct Tables {
    newest: Mutex<Newest>,
    published: [OnceLock<Arc<Table>>; MOST_PUBLISHED],
    /// The newest version's place in `published`.
    current: AtomicUsize,
}

#[derive(Default)]
struct Newest {
    table: Arc<Table>,
    calls: usize,
}

impl Tables {
    pub fn new() -> Self {
        Tables {
            newest: Mutex::default(),
            published: [const { OnceLock::new() }; MOST_PUBLISHED],
            current: AtomicUsize::new(UNPUBLISHED),
        }
    }

    pub fn newest(&self) -> Arc<Table> {
        Arc::clone(&self.newest.lock().table)
    }

    #[inline(always)]
    pub fn published(&self) -> Option<&Arc<Table>> {
        let current = self.current.load(SeqCst);
        if current == UNPUBLISHED { None } else { self.published[current].get() }
    }

    /// The newest version, for a call that found it unpublished.
    pub fn newest_for_call(&self) -> Arc<Table> {
        let Newest { table, calls } = &mut *self.newest.lock();
        *calls = calls.saturating_add(1);
        let at = calls.trailing_zeros() as usize;
        if calls.is_power_of_two() && at < MOST_PUBLISHED {
            self.published[at].get_or_init(|| Arc::clone(table));
            self.current.store(at, SeqCst);
        }
        Arc::clone(table)
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Table) -> T) -> T {
        let mut newest = self.newest.lock();
        self.current.store(UNPUBLISHED, SeqCst);
        change(Arc::make_mut(&mut newest.table))
    }
}
