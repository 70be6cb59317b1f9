//! Facts about the current thread: which one it is, and whether another is still running.

use std::sync::{Arc, Weak};
use std::thread::{self, ThreadId};

/// Identifies the current thread among those that are alive. It is cheaper than a `ThreadId`.
pub(crate) fn mark() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// A thread, as other threads can ask about it later.
pub(crate) struct Thread {
    id: ThreadId,
    /// The thread holds the only strong reference, in a thread-local, and drops it as it ends.
    presence: Weak<()>,
}

impl Thread {
    pub fn current() -> Self {
        thread_local!(static PRESENCE: Arc<()> = Arc::new(()));
        let presence = PRESENCE.try_with(Arc::downgrade).unwrap_or_default();
        Thread { id: thread::current().id(), presence }
    }

    pub fn is_current(&self) -> bool {
        self.id == thread::current().id()
    }

    pub fn is_same(&self, other: &Thread) -> bool {
        self.id == other.id
    }

    pub fn is_running(&self) -> bool {
        self.presence.strong_count() > 0
    }
}
