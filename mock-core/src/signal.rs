//! One signal for everything that waits: something changed, so look again.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::task::Waker;
use std::time::Instant;

use parking_lot::{Condvar, Mutex};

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
    let wakers = std::mem::take(&mut state.wakers);
    drop(state);
    CHANGED.notify_all();
    wakers.into_iter().for_each(Waker::wake);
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
    let _listener = Listener::new();
    loop {
        let seen = STATE.lock().changes;
        let found = look();
        if found.is_some() || deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return found;
        }
        let (mut state, is_unchanged) = (STATE.lock(), |state: &mut State| state.changes == seen);
        match deadline {
            Some(deadline) => drop(CHANGED.wait_while_until(&mut state, is_unchanged, deadline)),
            None => CHANGED.wait_while(&mut state, is_unchanged),
        }
    }
}
