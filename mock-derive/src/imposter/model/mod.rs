//! What the stages hand on to each other. It knows none of them.

mod method;
mod mock;
mod options;
mod part;
mod receiver;
mod self_types;
mod source;
mod timing;
mod view;

pub use method::{Boxing, Lent, LentForm, Merging, Method, OpaqueResult, Outcome, Param};
pub use mock::{Associated, Mock, MockParam, ResolvedPart, THIS_MOCK, this_mock};
pub use options::{Declared, Extended, FixedConst, FixedType, Migrated, Options};
pub use part::{Description, Part};
pub use receiver::{Borrow, Receiver};
pub use self_types::SelfUse;
pub use source::{Addition, Function, Further, HelperRole, Kind, Outline, Role, Source};
pub use timing::{Timing, future};
pub use view::{CALL_LIFETIME, ClosureKind, Conversion, VIEW_LIFETIME, View};
