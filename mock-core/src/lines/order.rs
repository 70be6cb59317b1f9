//! Sequences, and the ones that `in_order!` makes.

use std::collections::VecDeque;
use std::fmt::{self, Debug, Formatter};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::{Line, Obstacle};

/// Orders lines across impostors and blocks: each `.in_sequence(&sequence)` adds a step.
///
/// A step may be called once every earlier one has its minimum, and that closes the earlier ones.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Door {
///     fn open(&self);
/// }
///
/// let (outer, inner) = (MockDoor::new(), MockDoor::new());
/// let entering = Sequence::new("entering");
/// expectations! {
///     one(outer).open().in_sequence(&entering);
///     one(inner).open().in_sequence(&entering);
/// }
/// outer.open();
/// inner.open();
/// ```
#[derive(Clone)]
pub struct Sequence(Arc<Steps>);

struct Steps {
    label: String,
    progress: Mutex<Progress>,
}

// No user code runs while its progress is half changed.
impl RefUnwindSafe for Steps {}

#[derive(Default)]
struct Progress {
    /// The steps from `current` on. The closed ones are forgotten.
    open: VecDeque<Vec<Weak<Line>>>,
    current: usize,
    /// The line that last moved the sequence on.
    reached_by: Weak<Line>,
}

impl Sequence {
    /// An empty sequence, which reports call `name`.
    #[must_use]
    pub fn new(name: impl Into<String>) -> Self {
        Self::labelled(format!("sequence {:?}", name.into()))
    }

    fn labelled(label: String) -> Self {
        Sequence(Arc::new(Steps { label, progress: Mutex::default() }))
    }

    pub(crate) fn add_step(&self) -> Step {
        let mut progress = self.0.progress.lock();
        let index = progress.current + progress.open.len();
        progress.open.push_back(Vec::new());
        Step { sequence: self.clone(), index }
    }
}

impl Debug for Sequence {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.label)
    }
}

#[derive(Clone)]
pub(crate) struct Step {
    sequence: Sequence,
    index: usize,
}

impl Step {
    pub fn is_in(&self, sequence: &Sequence) -> bool {
        Arc::ptr_eq(&self.sequence.0, &sequence.0)
    }

    pub fn add(&self, line: &Arc<Line>) {
        let mut progress = self.sequence.0.progress.lock();
        if let Some(ahead) = self.index.checked_sub(progress.current) {
            progress.open[ahead].push(Arc::downgrade(line));
        }
    }

    pub fn obstacle(&self) -> Option<Obstacle> {
        let progress = self.sequence.0.progress.lock();
        let label = || self.sequence.0.label.clone();
        let Some(ahead) = self.index.checked_sub(progress.current) else {
            return Some(Obstacle::TooLate {
                sequence: label(),
                passed_by: progress.reached_by.upgrade(),
            });
        };
        let mut earlier = progress.open.range(..ahead).flatten().filter_map(Weak::upgrade);
        let first = earlier.find(|line| line.lacks_minimum())?;
        Some(Obstacle::TooEarly { sequence: label(), first })
    }

    pub fn reach(&self, line: &Arc<Line>) {
        let mut progress = self.sequence.0.progress.lock();
        let ahead = self.index - progress.current;
        progress.open.drain(..ahead);
        progress.current = self.index;
        progress.reached_by = Arc::downgrade(line);
    }
}

/// Where a statement stands among the `in_order!` and `in_any_order!` around it.
pub struct Order {
    /// The steps of outer sequences that everything here shares.
    shared: Vec<Step>,
    /// Set directly inside an `in_order!`, where each statement is a step of its own.
    sequence: Option<Sequence>,
}

impl Order {
    pub const NONE: Order = Order { shared: Vec::new(), sequence: None };

    #[must_use]
    pub fn in_order(&self) -> Order {
        Order {
            shared: self.next_steps(),
            sequence: Some(Sequence::labelled("`in_order!`".to_owned())),
        }
    }

    #[must_use]
    pub fn in_any_order(&self) -> Order {
        Order { shared: self.next_steps(), sequence: None }
    }

    pub(crate) fn next_steps(&self) -> Vec<Step> {
        let mut steps: Vec<_> = self.shared.iter().map(Step::clone).collect();
        if let Some(sequence) = &self.sequence {
            steps.push(sequence.add_step());
        }
        steps
    }
}
