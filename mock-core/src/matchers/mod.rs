//! Matchers describe the values that they accept, and explain why they refuse the others.
//!
//! They serve as arguments in [`expectations!`](crate::expectations), and in
//! [`assert_that!`](crate::assert_that) and [`assert_thrown!`](crate::assert_thrown).
//! Wherever one takes another matcher, it takes a plain value too.

/// Marks this crate's matchers, and gives them an `and` and an `or` of their own, which need not know
/// the matched type yet.
macro_rules! combinable {
    ($($name:ident $(<$($param:ident),*>)?),* $(,)?) => {$(
        impl<$($($param),*)?> $crate::matchers::matcher::KnownMatcher<$crate::matchers::matcher::BuiltIn>
            for $name<$($($param),*)?> {}

        impl<$($($param),*)?> $name<$($($param),*)?> {
            /// Accepts what both this matcher and `other` accept.
            pub fn and<Other, How, HowOther>(self, other: Other)
                -> $crate::matchers::logic::Both<Self, Other, How, HowOther>
            {
                $crate::matchers::logic::both(self, other)
            }

            /// Accepts what this matcher or `other` accepts.
            pub fn or<Other, How, HowOther>(self, other: Other)
                -> $crate::matchers::logic::OneOrOther<Self, Other, How, HowOther>
            {
                $crate::matchers::logic::one_or_other(self, other)
            }
        }
    )*};
}
pub(crate) use combinable;

pub(crate) mod accepts;
mod collections;
pub(crate) mod downcast;
pub(crate) mod elements;
pub(crate) mod equality;
mod errors;
pub(crate) mod foreign;
pub(crate) mod identity;
pub(crate) mod implicit;
pub(crate) mod logic;
mod maps;
pub(crate) mod matcher;
mod order;
mod pairing;
pub(crate) mod text;
mod wrappers;

pub use crate::{all_of, any_of, elements_are, has, has_items, pattern, unordered_elements_are};
pub use collections::{each, has_item, has_len, is_empty};
pub use downcast::is_a;
pub use equality::{eq, is_one_of, ne};
pub use errors::{caused_by, message};
#[cfg(feature = "googletest")]
pub use foreign::googletest::from_googletest;
#[cfg(feature = "predicates")]
pub use foreign::predicates::from_predicate;
#[cfg(feature = "regex")]
pub use foreign::regex::matches_regex;
pub use identity::same_instance;
pub use logic::{anything, not, satisfies};
pub use maps::{has_entry, has_key};
pub use matcher::Matcher;
pub use order::{close_to, ge, gt, in_range, le, lt};
pub use text::{contains, debugs_as, displays_as, ends_with, eq_ignoring_case, starts_with};
pub use wrappers::{err, none, ok, some};
