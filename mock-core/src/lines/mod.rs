//! Lines, and what limits when they may take a call: counts, sequences and states.

mod count;
mod finished;
mod line;
mod method;
mod order;
mod states;

pub use count::Count;
pub(crate) use count::times;
pub(crate) use finished::Finished;
pub(crate) use line::{Constraints, Line, Name, Obstacle};
pub use method::{Method, Turbofish};
pub(crate) use order::Step;
pub use order::{Order, Sequence};
pub use states::{Gate, State, States};
