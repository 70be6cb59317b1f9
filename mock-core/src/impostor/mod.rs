//! An impostor's state, and how it serves a call.

mod blocks;
mod call;
mod diagnosis;
mod dispatch;
mod entry;
mod handle;
mod past;
mod policy;
mod refusal;
mod remedy;
mod selection;
mod shelf;
mod state;
mod statics;
mod table;
mod turns;

pub(crate) use call::Site;
pub use call::{Call, Fallback};
pub(crate) use diagnosis::{explain, mismatch_count, refusal_cause};
pub use entry::AnswerKind;
pub(crate) use entry::{Answer, Entry};
pub use handle::{Handle, HasHandle, Leaked, Mock, MockType};
pub use policy::Policy;
pub(crate) use selection::{Selection, select};
pub use shelf::Shelf;
pub(crate) use state::Impostor;
pub use statics::{Scope, Statics, Target};
pub(crate) use table::Table;
