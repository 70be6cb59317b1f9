//! Numbers that order blocks, lines, calls and failures across threads.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

pub(crate) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, SeqCst)
}
