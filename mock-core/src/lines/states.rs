//! State machines that gate lines.
//!
//! Each value is given a number when a test first names it, so a call runs no user code for a gate.

use std::fmt::{self, Debug, Formatter};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use parking_lot::Mutex;

use super::Obstacle;
use crate::serial::next_serial;
use crate::text::brief;

/// A state machine that lines depend on with `.when(..)`, and move with `.then(..)`.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Turtle {
///     fn pen_down(&self);
///     fn forward(&self, steps: u32);
/// }
///
/// let turtle = MockTurtle::new();
/// let pen = States::new("pen", "up");
/// expectations! {
///     one(turtle).pen_down().then(pen.is("down"));
///     allowing(turtle).forward(_).when(pen.is("down"));
/// }
/// turtle.pen_down();
/// turtle.forward(10);
/// ```
#[derive(Clone)]
pub struct States<S> {
    machine: Arc<Machine>,
    values: Arc<Mutex<Vec<S>>>,
}

struct Machine {
    name: String,
    progress: Mutex<Progress>,
}

// No user code runs while their state is half changed.
impl<S> UnwindSafe for States<S> {}
impl<S> RefUnwindSafe for States<S> {}
impl RefUnwindSafe for Machine {}

#[derive(Default)]
struct Progress {
    current: usize,
    states: Vec<Visits>,
    /// The entries whose calls have yet to finish.
    running: Vec<Visit>,
}

struct Visits {
    text: String,
    /// The serial of the latest.
    last_entered: u64,
}

struct Visit {
    serial: u64,
    state: usize,
    call: CallId,
}

/// A line's serial, and the number of one of its calls.
type CallId = (u64, usize);

impl<S: PartialEq + Debug + Clone + Send> States<S> {
    /// A machine in the state `initial`, which reports call `name`.
    #[must_use]
    pub fn new(name: impl Into<String>, initial: S) -> Self {
        let machine = Arc::new(Machine { name: name.into(), progress: Mutex::default() });
        let states = States { machine, values: Arc::default() };
        let _first = states.is(initial);
        states
    }

    /// The machine in `state`: for `.when(..)`, `.then(..)` and [`wait_for`](crate::wait_for).
    #[must_use]
    pub fn is(&self, state: S) -> State {
        let text = brief(&state);
        let mut values = self.values.lock();
        let index = values.iter().position(|known| *known == state).unwrap_or_else(|| {
            self.machine.progress.lock().states.push(Visits { text, last_entered: 0 });
            values.push(state);
            values.len() - 1
        });
        State { machine: Arc::clone(&self.machine), index }
    }

    /// The machine in any state but `state`: for `.when(..)` and [`wait_for`](crate::wait_for).
    #[must_use]
    pub fn is_not(&self, state: S) -> Gate {
        Gate { state: self.is(state), wanted: false }
    }
}

impl<S> Debug for States<S> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let progress = self.machine.progress.lock();
        write!(f, "{} is {}", self.machine.name, progress.states[progress.current].text)
    }
}

#[derive(Clone)]
pub struct State {
    machine: Arc<Machine>,
    index: usize,
}

impl State {
    pub(crate) fn enter(&self, call: CallId) {
        let mut progress = self.machine.progress.lock();
        let serial = next_serial();
        progress.current = self.index;
        progress.states[self.index].last_entered = serial;
        progress.running.push(Visit { serial, state: self.index, call });
    }

    pub(crate) fn finish(&self, call: CallId) {
        self.machine.progress.lock().running.retain(|visit| visit.call != call);
    }
}

#[derive(Clone)]
pub struct Gate {
    state: State,
    wanted: bool,
}

impl From<State> for Gate {
    fn from(state: State) -> Self {
        Gate { state, wanted: true }
    }
}

impl Gate {
    fn is_open_in(&self, index: usize) -> bool {
        (index == self.state.index) == self.wanted
    }

    pub(crate) fn obstacle(&self) -> Option<Obstacle> {
        let Machine { name, progress } = &*self.state.machine;
        let progress = progress.lock();
        if self.is_open_in(progress.current) {
            return None;
        }
        let named = &progress.states[self.state.index].text;
        Some(Obstacle::WrongState {
            machine: name.clone(),
            needed: if self.wanted { named.clone() } else { format!("other than {named}") },
            held: progress.states[progress.current].text.clone(),
        })
    }

    /// Whether it is open, or a call has opened it since the serial `start`.
    pub(crate) fn has_been_open_since(&self, start: u64) -> bool {
        let progress = self.state.machine.progress.lock();
        progress.states.iter().enumerate().any(|(index, visits)| {
            self.is_open_in(index) && (index == progress.current || visits.last_entered > start)
        })
    }

    /// Whether the calls that opened it before the serial `end` have all finished.
    pub(crate) fn has_settled_up_to(&self, end: u64) -> bool {
        let progress = self.state.machine.progress.lock();
        !progress.running.iter().any(|visit| visit.serial < end && self.is_open_in(visit.state))
    }
}
