//! Assumptions, which skip what a test does not speak of.

use std::ops::Deref;
use std::panic::{Location, resume_unwind};
use std::sync::Arc;

use super::case::{Case, Stop};
use crate::ownership::Test;
use crate::report::place;
use crate::trial::verdict::Verdict;
use crate::verification::{AssumptionSite, excuse_all, excuse_return_from};

/// An assumption that has turned out false. The macro returns what its method `__leave` gives.
pub struct FalseAssumption(InTest);

/// Holds the usual `__leave`, which is found through `Deref` unless [`InSharedFunction`] is in scope.
pub struct InTest {
    why: String,
    site: Arc<AssumptionSite>,
    place: &'static Location<'static>,
}

impl FalseAssumption {
    #[track_caller]
    #[must_use]
    pub fn new(why: &str, site: AssumptionSite) -> Self {
        let why = format!("of the assumption at {}: {why}", place(Location::caller()));
        FalseAssumption(InTest { why, site: Arc::new(site), place: Location::caller() })
    }
}

impl Deref for FalseAssumption {
    type Target = InTest;

    fn deref(&self) -> &InTest {
        &self.0
    }
}

impl InTest {
    /// Leaves a theory's body at once. In a plain test, gives what the macro is to return.
    pub fn __leave<R: Verdict>(&self) -> R {
        if let Some(case) = Case::on_this_thread() {
            case.stop(Stop::Assumption(self.why.clone()));
        }
        println!("skipped because {}", self.why);
        excuse_return_from(Arc::clone(&self.site), self.place, &self.why);
        R::passed()
    }
}

/// `#[suite]` imports this round each assumption of a `#[shared]` function. That has no value to
/// return, so it is left by unwinding.
pub trait InSharedFunction {
    fn __leave<R>(self) -> R;
}

/// The payload with which a `#[shared]` function is left. It holds the reason.
pub(crate) struct SetUpSkipped(pub String);

impl InSharedFunction for FalseAssumption {
    fn __leave<R>(self) -> R {
        excuse_all(&Test::current());
        resume_unwind(Box::new(SetUpSkipped(self.0.why)))
    }
}

/// Returns from the function that it stands in, after telling the runtime which one that is.
#[doc(hidden)]
#[macro_export]
macro_rules! __return_for_assumption {
    ($why:expr) => {
        return $crate::__private::FalseAssumption::new(
            $why,
            $crate::__private::AssumptionSite {
                closure: $crate::__private::type_name_of_val(&|| ()),
                has_block_in_scope: $crate::__private::Here::PROBE.__has_block(),
                call: $crate::__private::FunctionCall::new(
                    $crate::__private::Stack::capture(),
                    (|| $crate::__private::Stack::capture())(),
                ),
            },
        )
        .__leave()
    };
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
    ($condition:expr, $($message:tt)+) => {{
        let true = ($condition) else {
            $crate::__return_for_assumption!(&$crate::__private::std::format!($($message)+));
        };
    }};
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
            $crate::__return_for_assumption!(report.trim_start_matches("assertion "));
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
                $crate::__return_for_assumption!(&$crate::__private::std::format!(
                    "`{source}` is Err({error})"
                ));
            }
        }
    };
}
