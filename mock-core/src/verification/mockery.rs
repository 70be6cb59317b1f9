//! An owner for the blocks of helpers and fixtures.

use std::fmt::{self, Debug, Formatter};
use std::panic::{RefUnwindSafe, UnwindSafe, panic_any};
use std::sync::Arc;

use super::owner::Owner;
use crate::impostor::HasHandle;

/// Verifies the blocks that start with `in mockery;` when it is dropped.
///
/// Like a block's own guard, it also reports the pending failures of its test: those of every
/// impostor that the test has made, named in a block, or called.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Log {
///     fn flush(&self);
/// }
///
/// fn log_to_flush(mockery: &Mockery) -> MockLog {
///     let log = MockLog::new();
///     expectations! { in mockery; one(log).flush(); }
///     log
/// }
///
/// let mockery = Mockery::new();
/// log_to_flush(&mockery).flush();
/// ```
#[must_use = "a mockery verifies its blocks when it is dropped"]
pub struct Mockery(pub(super) Arc<Owner>);

impl Mockery {
    /// A mockery with no blocks yet.
    pub fn new() -> Self {
        Mockery(Owner::mockery())
    }

    /// Verifies now. The lines stay in force, and later blocks may join.
    ///
    /// # Panics
    ///
    /// If a line lacks its minimum, or a failure is still unreported.
    #[track_caller]
    pub fn verify(&self) {
        let (report, _released) = self.0.verify();
        if let Some(report) = report {
            panic_any(report);
        }
    }
}

impl Default for Mockery {
    fn default() -> Self {
        Self::new()
    }
}

impl Debug for Mockery {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mockery").finish_non_exhaustive()
    }
}

impl UnwindSafe for Mockery {}
impl RefUnwindSafe for Mockery {}

/// Returns the reports of an impostor's pending failures, and forgets them.
///
/// For tests that provoke a failure on purpose.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Log {
///     fn flush(&self);
/// }
///
/// let log = MockLog::new();
/// assert_thrown!("unexpected call", log.flush());
/// assert_eq!(take_failures(&log).len(), 1);
/// ```
pub fn take_failures(impostor: &impl HasHandle) -> Vec<String> {
    let failures = impostor.handle().impostor.info.take_failures();
    failures.iter().map(|failure| failure.text.to_string()).collect()
}
