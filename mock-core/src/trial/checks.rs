//! `check_that!`, whose failures wait for the end of the test.

use std::cell::RefCell;
use std::panic::{Location, panic_any};

use crate::report::place;

thread_local!(static COLLECTED: RefCell<Option<Vec<String>>> = const { RefCell::new(None) });

/// Makes `check_that!` collect on this thread while `body` runs.
pub(crate) fn collecting<T>(body: impl FnOnce() -> T) -> T {
    let outer = COLLECTED.replace(Some(Vec::new()));
    let result = body();
    COLLECTED.set(outer);
    result
}

pub(super) fn take_collected() -> Vec<String> {
    COLLECTED
        .with_borrow_mut(|collected| collected.as_mut().map(std::mem::take).unwrap_or_default())
}

#[track_caller]
pub fn check_failed(report: String) {
    let located = format!("{report}\n  at {}", place(Location::caller()));
    if COLLECTED
        .with_borrow_mut(|collected| collected.as_mut().map(|all| all.push(located)))
        .is_none()
    {
        panic_any(report);
    }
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
