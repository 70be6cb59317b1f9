//! Building test binaries with cargo, and starting them as cargo would.

mod binary;
mod build;
mod check;
mod config;
mod environment;
mod flags;
mod inputs;
mod workspace;

pub use binary::{Binary, Listed};
pub use build::{Build, build, places_of};
pub use check::{Check, check};
pub use config::cargo_home;
pub use flags::Flags;
pub use inputs::Inputs;
pub use workspace::{Workspace, cargo};
