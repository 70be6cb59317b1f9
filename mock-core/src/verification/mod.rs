//! Blocks, who verifies them, and waiting for them to be met.

mod block;
mod builder;
mod clauses;
mod closures;
mod mockery;
mod owner;
mod signature;
mod supervisor;
mod waiting;

pub use block::{Block, here};
pub use builder::LineBuilder;
pub(crate) use builder::{BuiltLine, Destination};
pub use clauses::Clauses;
pub use closures::{past_check, types};
pub use mockery::{Mockery, take_failures};
pub use signature::{Ambiguous, Expects, NamesOneMethod, Recorded, Signature, TypeOf};
pub(crate) use supervisor::{Supervision, Supervisor, discard_unmet_lines};
pub use waiting::{satisfied, wait_for};
