//! A line: its count, its constraints, and the calls that it has taken.
//!
//! A line holds none of the user's closures, so that a guard can keep it past its impostor.

use std::panic::Location;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, OnceLock, Weak};

use super::{Count, Gate, Method, State, Step};
use crate::lists::Listing;

/// Orders blocks, lines and calls across threads.
pub(crate) fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, SeqCst)
}

/// An impostor as others refer to it, also after it is gone.
pub(crate) struct Name {
    pub type_name: &'static str,
    /// From `named`, or else from the first block that mentions the impostor.
    pub given: OnceLock<String>,
    pub alive: AtomicBool,
    /// The guards and mockeries that will report this impostor's failures.
    pub watchers: AtomicUsize,
}

impl Name {
    pub fn text(&self) -> &str {
        self.given.get().map_or(self.type_name, String::as_str)
    }

    pub fn is_alive(&self) -> bool {
        self.alive.load(SeqCst)
    }
}

pub(crate) struct BlockInfo {
    pub serial: u64,
    pub place: &'static Location<'static>,
    pub verified: AtomicBool,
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

/// What each call reads comes first, in one cache line, since a long queue does not fit the cache.
#[repr(C)]
pub(crate) struct Line {
    pub count: Count,
    pub taken: AtomicUsize,
    pub serial: u64,
    pub text: &'static str,
    /// The values behind the variables in `text`.
    pub values: Vec<String>,
    pub place: &'static Location<'static>,
    pub block: Arc<BlockInfo>,
    pub impostor: Arc<Name>,
    /// `None` for `ignoring(m);` and `never(m);`.
    pub method: Option<&'static Method>,
    pub constraints: Option<Box<Constraints>>,
    /// Calls that may have a captor or a synchronous answer to run, and those that are done with it.
    pub begun: AtomicUsize,
    pub settled: AtomicUsize,
    pub polled: AtomicUsize,
    pub starved_by: OnceLock<Weak<Line>>,
}

impl Line {
    pub fn calls(&self) -> usize {
        self.taken.load(SeqCst)
    }

    pub fn lacks_minimum(&self) -> bool {
        self.count.min > 0 && self.taken.load(SeqCst) < self.count.min
    }

    #[inline(always)]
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
        lines.iter().filter(|line| line.is_unmet()).list_of(Arc::clone)
    }

    pub fn obstacle(&self) -> Option<Obstacle> {
        if self.is_used_up() {
            return Some(Obstacle::UsedUp);
        }
        let Some(constraints) = &self.constraints else { return None };
        (constraints.steps.iter().find_map(Step::obstacle))
            .or_else(|| constraints.gates.iter().find_map(Gate::obstacle))
    }

    /// Counts a call unless the line has `limit` already, and says how many came before it.
    #[inline(always)]
    pub fn count_call(&self, limit: usize) -> Option<usize> {
        if limit == usize::MAX {
            return Some(self.taken.fetch_add(1, SeqCst));
        }
        if limit == 1 && self.count.max == 1 {
            return if self.taken.swap(1, SeqCst) == 0 { Some(0) } else { None };
        }
        let mut before = self.calls();
        while before < limit {
            match self.taken.compare_exchange(before, before + 1, SeqCst, SeqCst) {
                Ok(_) => return Some(before),
                Err(now) => before = now,
            }
        }
        None
    }

    /// Moves the line's sequences and states on, after a claim.
    pub fn advance(self: &Arc<Self>) {
        if let Some(constraints) = &self.constraints {
            for step in &constraints.steps {
                step.reach(self);
            }
            for state in &constraints.moves {
                state.enter();
            }
        }
    }

    pub fn settle(&self) {
        self.settled.fetch_add(1, SeqCst);
        if let Some(constraints) = &self.constraints {
            for state in &constraints.moves {
                state.settle();
            }
        }
    }
}
