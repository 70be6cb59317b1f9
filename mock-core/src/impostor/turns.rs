//! Calls to an answer that has state take turns, and a wait that could never end is refused.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;

use parking_lot::Mutex;

use crate::{signal, this_thread};

/// No thread has this mark, which is an address.
const NOBODY: usize = 0;

#[derive(Default)]
pub(super) struct Turns {
    /// The thread whose turn it is.
    holder: AtomicUsize,
    /// A turn has ended in a panic.
    is_poisoned: AtomicBool,
}

/// Ends when it is dropped.
pub(super) struct Turn {
    turns: Arc<Turns>,
    began_in_a_panic: bool,
}

struct Waiter {
    thread: usize,
    turns: Arc<Turns>,
}

static WAITERS: Mutex<Vec<Waiter>> = Mutex::new(Vec::new());

impl Turns {
    /// Waits for a turn, or says why that would hang.
    pub fn take(self: &Arc<Self>) -> Result<Turn, &'static str> {
        let thread = this_thread::mark();
        match self.try_take(thread) {
            Ok(turn) => Ok(turn),
            Err(holder) if holder == thread => Err("its answer is still running, and cannot \
                re-enter itself; give the inner call a line of its own"),
            Err(_) => {
                WAITERS.lock().push(Waiter { thread, turns: Arc::clone(self) });
                signal::wait_until(None, || self.try_again(thread)).flatten().ok_or(
                    "its answer is running on another thread, which waits for an answer that \
                     this thread is running: a deadlock",
                )
            }
        }
    }

    fn try_take(self: &Arc<Self>, thread: usize) -> Result<Turn, usize> {
        self.holder.compare_exchange(NOBODY, thread, SeqCst, SeqCst)?;
        Ok(Turn { turns: Arc::clone(self), began_in_a_panic: thread::panicking() })
    }

    pub fn is_poisoned(&self) -> bool {
        self.is_poisoned.load(SeqCst)
    }

    /// `Some(None)` if the wait is hopeless. A thread stops being a waiter in the same step as it
    /// gets its turn, so that no other one sees a circle that is not there.
    fn try_again(self: &Arc<Self>, thread: usize) -> Option<Option<Turn>> {
        let mut waiters = WAITERS.lock();
        let turn = match self.try_take(thread) {
            Ok(turn) => Some(turn),
            Err(holder) if waits_for(&waiters, holder, thread) => None,
            Err(_) => return None,
        };
        waiters.retain(|waiter| waiter.thread != thread);
        Some(turn)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if thread::panicking() && !self.began_in_a_panic {
            self.turns.is_poisoned.store(true, SeqCst);
        }
        self.turns.holder.store(NOBODY, SeqCst);
        signal::notify();
    }
}

fn waits_for(waiters: &[Waiter], first: usize, last: usize) -> bool {
    let next = |thread: &usize| {
        let waiter = waiters.iter().find(|waiter| waiter.thread == *thread)?;
        Some(waiter.turns.holder.load(SeqCst))
    };
    std::iter::successors(Some(first), next).take(waiters.len()).any(|thread| thread == last)
}
