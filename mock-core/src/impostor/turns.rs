//! Calls to one answer take turns, and a wait that could never end is refused.

use std::any::Any;
use std::sync::Arc;

use crate::lock::Mutex;

use super::{Entry, ErasedAccess, signal};

#[derive(Clone, Copy, PartialEq)]
pub enum AnswerKind {
    Written,
    /// The line has no answer, so the result's default stands in.
    Implied,
    Panics,
    /// `.calls_default()`.
    Body,
}

pub(crate) type Code = Box<dyn Any + Send>;

pub(crate) struct Answer {
    pub kind: AnswerKind,
    pub access: ErasedAccess,
    /// It captures nothing, so calls need not take turns.
    pub is_stateless: bool,
    slot: Mutex<Slot>,
}

enum Slot {
    Free(Code),
    HeldBy(usize),
}

/// Cheaper than a `ThreadId`, and distinct among the threads that are alive.
pub(crate) fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

struct Waiter {
    thread: usize,
    entry: Arc<Entry>,
    answer: usize,
}

static WAITERS: Mutex<Vec<Waiter>> = Mutex::new(Vec::new());

impl Answer {
    pub fn new(kind: AnswerKind, access: ErasedAccess, state: Option<Code>) -> Self {
        let is_stateless = state.is_none();
        let slot = Mutex::new(Slot::Free(state.unwrap_or_else(|| Box::new(()))));
        Answer { kind, access, is_stateless, slot }
    }

    fn try_take(&self, thread: usize) -> Result<Code, usize> {
        let slot = &mut *self.slot.lock();
        match std::mem::replace(slot, Slot::HeldBy(thread)) {
            Slot::Free(code) => Ok(code),
            Slot::HeldBy(holder) => {
                *slot = Slot::HeldBy(holder);
                Err(holder)
            }
        }
    }

    fn holder(&self) -> Option<usize> {
        match *self.slot.lock() {
            Slot::Free(_) => None,
            Slot::HeldBy(holder) => Some(holder),
        }
    }

    pub fn put_back(&self, code: Code) {
        *self.slot.lock() = Slot::Free(code);
    }
}

/// Waits for an answer's closure, or says why that would hang.
pub(super) fn take_turn(entry: &Arc<Entry>, answer: usize) -> Result<Code, &'static str> {
    let thread = this_thread();
    match entry.answers[answer].try_take(thread) {
        Ok(code) => Ok(code),
        Err(holder) if holder == thread => Err(
            "its answer is still running, and cannot re-enter itself; give the inner call a line of its own",
        ),
        Err(_) => {
            WAITERS.lock().push(Waiter { thread, entry: Arc::clone(entry), answer });
            let turn = signal::wait_until(None, || try_again(&entry.answers[answer], thread));
            turn.flatten().ok_or(
                "its answer is running on another thread, which waits for an answer that this thread is running: a deadlock",
            )
        }
    }
}

/// `Some(None)` if the wait is hopeless. A thread stops being a waiter in the same step as it
/// gets its turn, so that no other one sees a circle that is not there.
fn try_again(answer: &Answer, thread: usize) -> Option<Option<Code>> {
    let mut waiters = WAITERS.lock();
    let turn = match answer.try_take(thread) {
        Ok(code) => Some(code),
        Err(holder) if waits_for(&waiters, holder, thread) => None,
        Err(_) => return None,
    };
    waiters.retain(|waiter| waiter.thread != thread);
    Some(turn)
}

fn waits_for(waiters: &[Waiter], first: usize, last: usize) -> bool {
    let next = |thread: &usize| {
        let waiter = waiters.iter().find(|waiter| waiter.thread == *thread)?;
        waiter.entry.answers[waiter.answer].holder()
    };
    std::iter::successors(Some(first), next).take(waiters.len() + 1).any(|thread| thread == last)
}
