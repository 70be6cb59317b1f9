//! Which test a failure belongs to, and how long it stays. `ARCHITECTURE.md` states the rule.

mod attachments;
mod current;
mod journal;
mod ledger;
mod reporter;
mod sharing;
mod stakes;
mod test;
mod watch;
mod weak_set;

pub(crate) use attachments::Attachments;
pub(crate) use current::{Context, Entered, note_raised};
pub(crate) use ledger::{Findings, failures_so_far, is_remembered};
pub use reporter::Raise;
pub(crate) use reporter::Reporter;
pub(crate) use sharing::Sharing;
#[cfg(feature = "tape")]
pub(crate) use stakes::Stake;
pub(crate) use stakes::{Pot, Stakes};
pub(crate) use test::Test;
pub(crate) use watch::Watch;
pub(crate) use weak_set::WeakSet;
