//! Everything that a test needs: `use imposterize::prelude::*;`.
//!
//! The list is spelt out because a new name here could collide with one of a user's.

#[cfg(feature = "googletest")]
pub use crate::matchers::from_googletest;
#[cfg(feature = "predicates")]
pub use crate::matchers::from_predicate;
#[cfg(feature = "regex")]
pub use crate::matchers::matches_regex;
pub use crate::matchers::{
    Matcher, anything, caused_by, close_to, contains, debugs_as, displays_as, each, ends_with, eq,
    eq_ignoring_case, err, ge, gt, has_entry, has_item, has_key, has_len, in_range, is_a, is_empty,
    is_one_of, le, lt, message, ne, none, not, ok, same_instance, satisfies, some, starts_with,
};
pub use crate::{
    Captor, DataPoints, Mockery, Sequence, States, all_of, any_of, assert_that, assert_thrown,
    assume, assume_ok, assume_that, check_that, elements_are, expectations, has, has_items,
    imposter, in_any_order, in_order, panicking, panicking_with, pattern, satisfied, take_failures,
    theory, unordered_elements_are, verify, verify_no_more_calls, wait_for,
};
// Only the attribute: the module of that name could collide with a user's.
pub use imposterize_derive::rules;
