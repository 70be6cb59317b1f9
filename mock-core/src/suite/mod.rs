//! `#[suite]`: values that tests share, prerequisites, and what goes round each test.

mod declaration;
mod holdings;
mod plan;
mod pool;
mod protocol;
mod run;
mod selection;
mod set_up;
mod test_run;

pub use declaration::{Declaration, Need, SharedFunction, Suite, TestFunction};
pub use holdings::{Holdings, Key, SharedValue};
pub use test_run::{Entry, start_of_body};
