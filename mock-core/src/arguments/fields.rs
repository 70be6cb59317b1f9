//! The matchers for the fields of a value: the one that `has!` makes, and those that a struct, a
//! variant or a tuple becomes when it is written as a pattern inside another matcher.

use std::fmt::{self, Formatter};
use std::marker::PhantomData;
use std::panic::panic_any;

use super::matching::{Matching, Purpose};
use super::unboxing::Holds;
use crate::matchers::accepts::description;
use crate::matchers::{Matcher, combinable};
use crate::text::indent;

pub struct Has<Check> {
    source: &'static str,
    check: Check,
}

pub fn has<T: ?Sized, Check: Fn(&mut Matching, &T) -> bool>(
    source: &'static str,
    check: Check,
) -> Has<Check> {
    Has { source, check }
}

impl<T: ?Sized, Check: Fn(&mut Matching, &T) -> bool> Matcher<T> for Has<Check> {
    fn matches(&self, actual: &T) -> bool {
        let mut matching = Matching::new(Purpose::Match);
        let is_met = (self.check)(&mut matching, actual);
        // A matcher never learns that its call was accepted, so the captor would stay empty unnoticed.
        if matching.met_captor {
            panic_any(String::from(
                "a captor inside a matcher would keep nothing: capture the whole argument, or write \
                 a pattern such as `Some(User { age: captor.capture(), .. })` with no matcher round it",
            ));
        }
        is_met
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "like `{}`", self.source)
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        let mut matching = Matching::new(Purpose::Explain);
        (self.check)(&mut matching, actual);
        for (index, mismatch) in matching.into_findings().mismatches.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", and " })?;
            let (path, actual) = (mismatch.part.1.trim_start_matches('.'), &mismatch.actual);
            match &mismatch.difference {
                _ if path.is_empty() => f.write_str(&mismatch.explanation)?,
                Some(difference) if !mismatch.reads_at_a_glance() => {
                    write!(f, "differs in `{path}`:\n  {}", indent(difference, 2))?;
                }
                _ => write!(f, "has `{path}` {actual}, which {}", mismatch.explanation)?,
            }
        }
        Ok(())
    }
}

combinable!(Has<Check>);

/// Applies the matcher of a `Whole` also to a reference to one, or to a `Box`, an `Rc` or an `Arc`.
pub struct ThroughPointer<M, Whole, How>(M, PhantomData<fn(&Whole) -> How>);

pub fn through_pointer<M: Matcher<Whole>, Whole, How>(matcher: M) -> ThroughPointer<M, Whole, How> {
    ThroughPointer(matcher, PhantomData)
}

impl<T, M, Whole, How> Matcher<T> for ThroughPointer<M, Whole, How>
where
    T: Holds<Whole, How> + ?Sized,
    M: Matcher<Whole>,
{
    fn matches(&self, actual: &T) -> bool {
        self.0.matches(actual.held())
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.describe(f)
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.explain(actual.held(), f)
    }
}

/// Holds a tuple of matchers, and applies each to the field in the same place.
pub struct Tuple<Matchers>(pub Matchers);

macro_rules! tuple_matcher {
    ($($index:tt: $matcher:ident for $field:ident),*) => {
        impl<$($field, $matcher: Matcher<$field>),*> Matcher<($($field,)*)> for Tuple<($($matcher,)*)> {
            fn matches(&self, actual: &($($field,)*)) -> bool {
                $(self.0.$index.matches(&actual.$index))&&*
            }

            fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "({})", [$(description(&self.0.$index).to_string()),*].join(", "))
            }

            fn explain(&self, actual: &($($field,)*), f: &mut Formatter<'_>) -> fmt::Result {
                $(if !self.0.$index.matches(&actual.$index) {
                    write!(f, "has a field {} that ", $index)?;
                    return self.0.$index.explain(&actual.$index, f);
                })*
                f.write_str("has no field that is refused")
            }
        }
    };
}

tuple_matcher!(0: M0 for T0);
tuple_matcher!(0: M0 for T0, 1: M1 for T1);
tuple_matcher!(0: M0 for T0, 1: M1 for T1, 2: M2 for T2);
tuple_matcher!(0: M0 for T0, 1: M1 for T1, 2: M2 for T2, 3: M3 for T3);
tuple_matcher!(0: M0 for T0, 1: M1 for T1, 2: M2 for T2, 3: M3 for T3, 4: M4 for T4);
tuple_matcher!(0: M0 for T0, 1: M1 for T1, 2: M2 for T2, 3: M3 for T3, 4: M4 for T4, 5: M5 for T5);
