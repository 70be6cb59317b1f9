//! What people type at their first attempt. `tests/compile_errors` has the attempts that must not compile.

mod any_object;
mod derives;
mod holes;
#[cfg(feature = "serde")]
mod json_answers;
mod named_mocks;
mod own_names;
mod report_hints;
mod same_instance;
mod without_partial_eq;

use imposterize::prelude::*;

use crate::support::*;

/// Checks that the expectation's argument takes the first value, and refuses each of the others.
macro_rules! takes {
    ($method:ident($($argument:tt)*): $taken:expr $(, not $refused:expr)* $(,)?) => {{
        let mock = Mocked::new();
        expectations! { one(mock).$method($($argument)*); }
        $(fails_with(&["unexpected call", "differs"], || mock.$method($refused));)*
        take_failures(&mock);
        mock.$method($taken);
    }};
}
use takes;
