//! An impostor's state, and how it serves a call.
//!
//! Tests are built without optimization, where each iterator adapter and each small function costs
//! as much as the work itself. So the path of an accepted call has bare loops.

mod call;
mod diagnosis;
mod dispatch;
mod handle;
mod journal;
mod plain;
mod selection;
mod shelf;
pub(crate) mod signal;
mod state;
mod statics;
mod table;
mod tables;
mod turns;

pub(crate) use call::Site;
pub use call::{Call, Fallback};
pub(crate) use diagnosis::{explain, mismatch_count, refusal_cause};
pub use handle::{Handle, HasHandle, Leaked, Mock, MockType};
pub(crate) use journal::{Journal, Remembered, print_while_panicking, reports_of};
pub(crate) use selection::{Selection, select};
pub use shelf::Shelf;
pub(crate) use state::Impostor;
pub use state::Raise;
pub use statics::{Scope, Statics, Target};
pub(crate) use table::{Entry, Table};
pub use turns::{Access, AnswerKind};
pub(crate) use turns::{Answer, ErasedAccess, mistyped, this_thread};
