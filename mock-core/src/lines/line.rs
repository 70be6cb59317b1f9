//! A line: its count, its constraints, and the calls that it has taken.
//!
//! A line holds none of the user's closures, so that a guard can keep it past its impostor.

use std::panic::Location;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock, Weak};

use super::{Count, Finished, Gate, Method, State, Step, Turbofish};

/// An impostor as others refer to it, also after it is gone.
pub(crate) struct Name {
    pub type_name: &'static str,
    /// From `named`, or else from the first block that mentions the impostor.
    pub given: OnceLock<String>,
    pub alive: AtomicBool,
}

impl Name {
    pub fn text(&self) -> &str {
        self.given.get().map_or(self.type_name, String::as_str)
    }

    pub fn is_alive(&self) -> bool {
        self.alive.load(SeqCst)
    }
}

#[derive(Default)]
pub(crate) struct Constraints {
    pub steps: Vec<Step>,
    pub gates: Vec<Gate>,
    pub moves: Vec<State>,
}

/// Why a line that matches a call cannot take it.
pub(crate) enum Obstacle {
    UsedUp,
    TooEarly { sequence: String, first: Arc<Line> },
    TooLate { sequence: String, passed_by: Option<Arc<Line>> },
    WrongState { machine: String, needed: String, held: String },
}

pub(crate) struct Line {
    pub serial: u64,
    pub text: &'static str,
    /// The variable that stands for the impostor in `text`, if one does.
    pub variable: Option<&'static str>,
    /// The values behind the other variables in `text`.
    pub values: Vec<String>,
    pub place: &'static Location<'static>,
    /// The serial of its block.
    pub block: u64,
    pub impostor: Arc<Name>,
    /// `None` for `ignoring(m);` and `never(m);`.
    pub method: Option<&'static Method>,
    pub turbofish: Option<Turbofish>,
    pub count: Count,
    pub constraints: Option<Box<Constraints>>,
    pub taken: AtomicUsize,
    /// The calls that are done with their captors and their synchronous answer.
    pub finished: Finished,
    pub polled: AtomicUsize,
    pub verified: AtomicBool,
    /// By `verify_and_clear`, or with the test that stated it on a shared impostor. Then nothing
    /// reports or lists it.
    pub cleared: AtomicBool,
    pub starved_by: OnceLock<Weak<Line>>,
}

impl Line {
    pub fn calls(&self) -> usize {
        self.taken.load(SeqCst)
    }

    pub fn lacks_minimum(&self) -> bool {
        self.count.min > 0 && self.taken.load(SeqCst) < self.count.min
    }

    pub fn is_verified(&self) -> bool {
        self.verified.load(SeqCst)
    }

    pub fn is_cleared(&self) -> bool {
        self.cleared.load(SeqCst)
    }

    pub fn is_used_up(&self) -> bool {
        self.count.max != usize::MAX && self.taken.load(SeqCst) >= self.count.max
    }

    /// Calls whose future nobody has polled. They use the line up, but do not meet it.
    pub fn unpolled(&self) -> usize {
        match self.method {
            Some(method) if method.is(Method::EAGER_FUTURE) => {
                let polled = self.polled.load(SeqCst);
                self.calls().saturating_sub(polled)
            }
            _ => 0,
        }
    }

    pub fn is_unmet(&self) -> bool {
        self.calls().saturating_sub(self.unpolled()) < self.count.min
    }

    pub fn unmet(lines: &[Arc<Line>]) -> Vec<Arc<Line>> {
        lines.iter().filter(|line| line.is_unmet()).cloned().collect()
    }

    pub fn obstacle(&self) -> Option<Obstacle> {
        if self.is_used_up() {
            return Some(Obstacle::UsedUp);
        }
        let Some(constraints) = &self.constraints else { return None };
        (constraints.steps.iter().find_map(Step::obstacle))
            .or_else(|| constraints.gates.iter().find_map(Gate::obstacle))
    }

    /// Counts a call unless the line has `limit` already, and moves its sequences and states on.
    /// Returns the call's number, which [`finish`](Self::finish) must be given in the end.
    pub fn take_call(self: &Arc<Self>, limit: usize) -> Option<usize> {
        let call = if limit == usize::MAX {
            self.taken.fetch_add(1, SeqCst)
        } else {
            let one_more = |calls| (calls < limit).then_some(calls + 1);
            self.taken.fetch_update(SeqCst, SeqCst, one_more).ok()?
        };
        if let Some(constraints) = &self.constraints {
            for step in &constraints.steps {
                step.reach(self);
            }
            for state in &constraints.moves {
                state.enter((self.serial, call));
            }
        }
        Some(call)
    }

    pub fn finish(&self, call: usize) {
        self.finished.add(call);
        if let Some(constraints) = &self.constraints {
            for state in &constraints.moves {
                state.finish((self.serial, call));
            }
        }
    }
}
