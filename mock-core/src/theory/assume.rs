//! Assumptions, which skip what a test does not speak of.

use super::case::{Case, Stop};
use crate::report::place;
use crate::trial::verdict::Verdict;
use crate::verification::excuse_return_from;

/// Leaves a theory's body at once. In a plain test, gives what the macro is to return.
///
/// `site` is the name of the type of a closure that stands beside the assumption.
#[track_caller]
pub fn assumption_failed<R: Verdict>(why: &str, site: &'static str) -> R {
    let why = format!("of the assumption at {}: {why}", place(std::panic::Location::caller()));
    if let Some(case) = Case::on_this_thread() {
        case.stop(Stop::Assumption(why));
    }
    println!("skipped because {why}");
    excuse_return_from(site);
    R::passed()
}

/// Skips this case of a theory unless the condition holds. In a plain test, prints why and returns.
///
/// ```test_harness
/// # use imposterize::prelude::*;
/// #[theory]
/// fn division_shrinks(a: u8, b: u8) {
///     assume!(b != 0);
///     assert_that!(a / b, le(a));
/// }
/// ```
#[macro_export]
macro_rules! assume {
    ($condition:expr $(,)?) => {
        $crate::assume!($condition, "`{}` is false", ::core::stringify!($condition))
    };
    ($condition:expr, $($message:tt)+) => {
        let true = ($condition) else {
            return $crate::__private::assumption_failed(
                &$crate::__private::std::format!($($message)+),
                $crate::__private::type_name_of_val(&|| ()),
            );
        };
    };
}

/// Like [`assume!`], for a value and a matcher.
///
/// ```test_harness
/// # use imposterize::prelude::*;
/// #[theory]
/// fn a_name_is_one_component(#[points("ann", "a/b")] name: &str) {
///     assume_that!(name, not(contains("/")));
///     assert_eq!(std::path::Path::new(name).components().count(), 1);
/// }
/// ```
#[macro_export]
macro_rules! assume_that {
    ($($input:tt)*) => {
        if let $crate::__private::Some(report) = $crate::__private::failure_of!($crate; $($input)*) {
            return $crate::__private::assumption_failed(
                report.trim_start_matches("assertion "),
                $crate::__private::type_name_of_val(&|| ()),
            );
        }
    };
}

/// Like [`assume!`], for a `Result`. It evaluates to what `Ok` holds.
///
/// ```test_harness
/// # use imposterize::prelude::*;
/// #[theory]
/// fn numbers_print_as_they_parse(#[points("7", "x")] text: &str) {
///     let number = assume_ok!(text.parse::<u8>());
///     assert_eq!(number.to_string(), text);
/// }
/// ```
#[macro_export]
macro_rules! assume_ok {
    ($result:expr $(,)?) => {
        match $result {
            ::core::result::Result::Ok(value) => value,
            ::core::result::Result::Err(error) => {
                let (source, error) =
                    (::core::stringify!($result), $crate::__private::Peek(&error).shown().text());
                return $crate::__private::assumption_failed(
                    &$crate::__private::std::format!("`{source}` is Err({error})"),
                    $crate::__private::type_name_of_val(&|| ()),
                );
            }
        }
    };
}
