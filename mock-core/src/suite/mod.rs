//! `#[suite]`: values that tests share, prerequisites, and what goes round each test.

mod declaration;
mod holdings;
mod plan;
mod pool;
mod protocol;
mod run;
mod selection;
mod set_up;
mod should_panic;

pub use declaration::{Declaration, Need, SharedFunction, Suite, TestFunction};
pub use holdings::{Holdings, Key, SharedValue};
pub use run::Entry;
