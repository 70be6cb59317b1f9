//! An impostor's state, and how it serves a call.
//!
//! Tests are built without optimization, where each iterator adapter and each small function costs
//! as much as the work itself. So the path of an accepted call has bare loops, and is inlined.

mod call;
mod diagnosis;
mod dispatch;
mod entry;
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

pub use call::{Access, Call, Fallback};
pub(crate) use call::{ErasedAccess, Site};
pub(crate) use diagnosis::{explain, mismatch_count, refusal_cause};
pub(crate) use entry::Entry;
pub use handle::{Handle, HasHandle, Leaked, Mock, MockType};
pub(crate) use journal::{Journal, Remembered, print_while_panicking, reports_of};
pub(crate) use selection::{Selection, select};
pub use shelf::Shelf;
pub(crate) use state::Impostor;
pub use state::Raise;
pub use statics::{Scope, Statics, Target};
pub(crate) use table::Table;
pub use turns::AnswerKind;
pub(crate) use turns::{Answer, this_thread};
