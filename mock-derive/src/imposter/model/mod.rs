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

pub use method::{Boxing, Merging, Method, OpaqueResult, Outcome, Param};
pub use mock::{Associated, Mock, MockParam, ResolvedPart, THIS_MOCK, this_mock};
pub use options::{Extended, FixedConst, FixedType, Options};
pub use part::{Description, Part};
pub use receiver::{Borrow, Receiver};
pub use self_types::SelfUse;
pub use source::{Function, HelperRole, Kind, Source};
pub use timing::Timing;
pub use view::{Conversion, VIEW_LIFETIME, View};
