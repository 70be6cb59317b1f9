//! Which tests a failure belongs to, and when it ends. `ARCHITECTURE.md` states the rule.
//!
//! A mock hands each failure to [`MockInfo`], which decides its tests and adds it to the `pending`
//! list. A [`Guard`] takes it from there. The `last_resort` fails the run for what no guard took.

mod attachments;
mod current;
mod failure;
mod guard;
mod journal;
mod last_resort;
mod mock_info;
mod pending;
mod pending_writes;
mod report_log;
mod sharing;
mod test;
mod weak_set;

pub(crate) use attachments::Attachments;
pub(crate) use current::{Context, Entered};
pub use failure::Raise;
pub(crate) use failure::{Failure, Kind, Report};
pub(crate) use guard::Guard;
pub(crate) use mock_info::{MockInfo, report_at_once};
pub(crate) use pending::{is_pending, take_abandoned};
#[cfg(feature = "tape")]
pub(crate) use pending_writes::PendingWrite;
pub(crate) use pending_writes::{HeldWrites, PendingWrites};
pub(crate) use report_log::ReportLog;
pub(crate) use sharing::Sharing;
pub(crate) use test::Test;
pub(crate) use weak_set::WeakSet;
