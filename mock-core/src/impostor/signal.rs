//! One signal for everything that waits: something changed, so look again.

use std::sync::Condvar;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::task::Waker;
use std::time::Instant;

use crate::lock::Mutex;

static LISTENERS: AtomicUsize = AtomicUsize::new(0);
static STATE: Mutex<State> = Mutex::new(State { changes: 0, wakers: Vec::new() });
static CHANGED: Condvar = Condvar::new();

struct State {
    changes: u64,
    wakers: Vec<Waker>,
}

pub(crate) fn notify() {
    if LISTENERS.load(SeqCst) == 0 {
        return;
    }
    let mut state = STATE.lock();
    state.changes += 1;
    let mut wakers = std::mem::take(&mut state.wakers);
    drop(state);
    CHANGED.notify_all();
    while let Some(waker) = wakers.pop() {
        waker.wake();
    }
}

/// No change is missed between the creation of a listener and its drop.
pub(crate) struct Listener(());

impl Listener {
    pub fn new() -> Self {
        LISTENERS.fetch_add(1, SeqCst);
        Listener(())
    }

    pub fn wake_on_change(&self, waker: &Waker) {
        let waker = waker.clone();
        let wakers = &mut STATE.lock().wakers;
        if !wakers.iter().any(|known| known.will_wake(&waker)) {
            wakers.push(waker);
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if LISTENERS.fetch_sub(1, SeqCst) == 1 {
            let stale = {
                let mut state = STATE.lock();
                (LISTENERS.load(SeqCst) == 0).then(|| std::mem::take(&mut state.wakers))
            };
            drop(stale);
        }
    }
}

/// Blocks until `look` finds something. It runs with no lock held.
pub(crate) fn wait_until<T>(
    deadline: Option<Instant>,
    mut look: impl FnMut() -> Option<T>,
) -> Option<T> {
    let mut found = None;
    wait(deadline, &mut || {
        found = look();
        found.is_some()
    });
    found
}

fn wait(deadline: Option<Instant>, is_over: &mut dyn FnMut() -> bool) {
    let _listener = Listener::new();
    loop {
        let seen = STATE.lock().changes;
        if is_over() || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return;
        }
        let (state, is_unchanged) = (STATE.lock(), |state: &mut State| state.changes == seen);
        match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())) {
            Some(time_left) => drop(CHANGED.wait_timeout_while(state, time_left, is_unchanged)),
            None => drop(CHANGED.wait_while(state, is_unchanged)),
        }
    }
}
