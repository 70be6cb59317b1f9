//! Blocks, who verifies them, and waiting for them to be met.

mod assumptions;
mod block;
mod builder;
mod clearing;
mod closures;
mod ending;
mod fixture;
mod mockery;
pub(crate) mod named;
mod owner;
mod signature;
mod stated;
mod supervisor;
mod waiting;

pub use assumptions::{AssumptionSite, BlockInScope, Here};
pub(crate) use assumptions::{Skipped, excuse_all, excuse_return_from, function_around, note_body};
pub use block::{Block, here};
pub(crate) use builder::Destination;
pub use builder::LineBuilder;
pub use clearing::verify_and_clear;
pub use closures::{past_check, types};
pub(crate) use fixture::Fixture;
pub use mockery::{Mockery, take_failures};
pub use signature::{
    Ambiguous, Expects, Facet, Further, NamesOneMethod, Opens, Recorded, Signature, TypeOf,
    signature,
};
pub(crate) use supervisor::{Findings, Run};
pub use waiting::{satisfied, wait_for};
