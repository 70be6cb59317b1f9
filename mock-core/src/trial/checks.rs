//! `check_that!`, whose failures wait for the end of the test.

use std::cell::RefCell;
use std::panic::{Location, panic_any};
use std::sync::Arc;

use parking_lot::Mutex;

use crate::report::place;

/// The reports of the checks that have failed. A body that rstest has moved shares its test's list.
#[derive(Clone, Default)]
pub(crate) struct FailedChecks(Arc<Mutex<Vec<String>>>);

thread_local!(static COLLECTING: RefCell<Option<FailedChecks>> = const { RefCell::new(None) });

impl FailedChecks {
    pub fn on_this_thread() -> Option<Self> {
        COLLECTING.try_with(|checks| checks.borrow().clone()).ok().flatten()
    }

    /// Makes `check_that!` add to this list while `body` runs on this thread.
    pub fn collect_during<T>(self, body: impl FnOnce() -> T) -> T {
        let outer = COLLECTING.replace(Some(self));
        let result = body();
        COLLECTING.set(outer);
        result
    }

    pub(super) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock())
    }
}

#[track_caller]
pub fn check_failed(report: String) {
    let Some(checks) = FailedChecks::on_this_thread() else { panic_any(report) };
    checks.0.lock().push(format!("{report}\n  at {}", place(Location::caller())));
}

/// Like [`assert_that!`](crate::assert_that), but under [`#[rules]`](macro@crate::rules) the test
/// goes on, and all such failures are reported at its end.
///
/// ```
/// # use imposterize::prelude::*;
/// #[rules]
/// fn parses_a_date() {
///     let parts: Vec<&str> = "2030-01-02".split('-').collect();
///     check_that!(parts[0], "2030");
///     check_that!(parts[1], "01");
/// }
/// # parses_a_date();
/// ```
#[macro_export]
macro_rules! check_that {
    ($($input:tt)*) => {
        if let ::core::option::Option::Some(report) = $crate::__private::failure_of!($crate; $($input)*) {
            $crate::__private::check_failed(report)
        }
    };
}
