//! Blocks, who verifies them, and waiting for them to be met.

mod block;
mod builder;
mod clauses;
mod clearing;
mod closures;
mod excuses;
mod fixture;
mod mockery;
mod owner;
mod signature;
mod stated;
mod supervisor;
mod verdict;
mod waiting;

pub use block::{Block, here};
pub(crate) use builder::Destination;
pub use builder::LineBuilder;
pub use clauses::Clauses;
pub use clearing::verify_and_clear;
pub use closures::{past_check, types};
pub(crate) use excuses::excuse_return_from;
pub(crate) use fixture::Fixture;
pub use mockery::{Mockery, take_failures};
pub use signature::{
    Ambiguous, Expects, Facet, Further, NamesOneMethod, Recorded, Signature, TypeOf,
};
pub(crate) use supervisor::{Supervision, Supervisor};
pub use waiting::{satisfied, wait_for};
