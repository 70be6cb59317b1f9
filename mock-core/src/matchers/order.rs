//! Matchers that compare.

use std::cmp::Ordering;
use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::ops::{Bound, RangeBounds};
use std::time::Duration;

use super::Matcher;
use super::equality::{ActualRef, Directly, ExpectedRef};
use crate::text::brief;

pub trait Compares<T: ?Sized, How> {
    /// Where `actual` stands beside this value.
    fn position_of(&self, actual: &T) -> Option<Ordering>;
}

impl<T: PartialOrd<V> + ?Sized, V> Compares<T, Directly> for V {
    fn position_of(&self, actual: &T) -> Option<Ordering> {
        actual.partial_cmp(self)
    }
}

impl<T: PartialOrd + ?Sized> Compares<T, ExpectedRef> for &T {
    fn position_of(&self, actual: &T) -> Option<Ordering> {
        actual.partial_cmp(self)
    }
}

impl<T: PartialOrd> Compares<&T, ActualRef> for T {
    fn position_of(&self, actual: &&T) -> Option<Ordering> {
        (*actual).partial_cmp(self)
    }
}

/// One side is the owned form of the other, which std gives no `PartialOrd`.
pub struct AsOwned;

macro_rules! compares_as_slices {
    ($(<$($item:ident)?> $actual:ty, $bound:ty;)*) => {$(
        impl<$($item: PartialOrd)?> Compares<$actual, AsOwned> for $bound {
            fn position_of(&self, actual: &$actual) -> Option<Ordering> {
                actual[..].partial_cmp(&self[..])
            }
        }
    )*};
}

compares_as_slices! {
    <> str, String;
    <> &str, String;
    <> String, &str;
    <T> [T], Vec<T>;
}

pub struct Comparison<V, How> {
    bound: V,
    words: &'static str,
    holds: fn(Ordering) -> bool,
    how: PhantomData<fn() -> How>,
}

impl<T: ?Sized, V: Compares<T, How> + Debug, How> Matcher<T> for Comparison<V, How> {
    fn matches(&self, actual: &T) -> bool {
        self.bound.position_of(actual).is_some_and(self.holds)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.words, brief(&self.bound))
    }
}

/// Accepts what is less than `bound`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(4, lt(5));
/// ```
pub fn lt<V, How>(bound: V) -> Comparison<V, How> {
    Comparison { bound, words: "less than", holds: Ordering::is_lt, how: PhantomData }
}

/// Accepts what is less than or equal to `bound`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(5, le(5));
/// ```
pub fn le<V, How>(bound: V) -> Comparison<V, How> {
    Comparison { bound, words: "at most", holds: Ordering::is_le, how: PhantomData }
}

/// Accepts what is greater than `bound`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(6, gt(5));
/// ```
pub fn gt<V, How>(bound: V) -> Comparison<V, How> {
    Comparison { bound, words: "greater than", holds: Ordering::is_gt, how: PhantomData }
}

/// Accepts what is greater than or equal to `bound`.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(5, ge(5));
/// ```
pub fn ge<V, How>(bound: V) -> Comparison<V, How> {
    Comparison { bound, words: "at least", holds: Ordering::is_ge, how: PhantomData }
}

/// Accepts what lies in `range`, which may be of any kind.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(4, in_range(1..5));
/// assert_that!(0.5, in_range(..=1.0));
/// ```
pub fn in_range<R: RangeBounds<V>, V, How>(range: R) -> InRange<R, V, How> {
    InRange(range, PhantomData)
}

pub struct InRange<R, V, How>(R, PhantomData<fn(V) -> How>);

impl<T: ?Sized, R, V, How> Matcher<T> for InRange<R, V, How>
where
    R: RangeBounds<V> + Debug,
    V: Compares<T, How>,
{
    fn matches(&self, actual: &T) -> bool {
        is_in_range(&self.0, actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "in the range {}", brief(&self.0))
    }
}

pub(super) fn is_in_range<T: ?Sized, V: Compares<T, How>, How>(
    range: &impl RangeBounds<V>,
    actual: &T,
) -> bool {
    let within = |bound: Bound<&V>, side| match bound {
        Bound::Included(end) => end.position_of(actual).is_some_and(|at| at == side || at.is_eq()),
        Bound::Excluded(end) => end.position_of(actual) == Some(side),
        Bound::Unbounded => true,
    };
    within(range.start_bound(), Ordering::Greater) && within(range.end_bound(), Ordering::Less)
}

/// Accepts a number or `Duration` at most `delta` away from `value`. NaN is close to nothing.
///
/// ```
/// # use imposterize::prelude::*;
/// assert_that!(0.1 + 0.2, close_to(0.3, 1e-9));
/// assert_that!(f64::NAN, not(close_to(f64::NAN, 1.0)));
/// ```
pub fn close_to<V: Distance>(value: V, delta: V) -> CloseTo<V> {
    CloseTo { value, delta }
}

pub struct CloseTo<V> {
    value: V,
    delta: V,
}

pub trait Distance: Copy + PartialOrd + Debug {
    /// `None` if the type cannot hold the distance.
    fn distance(self, other: Self) -> Option<Self>;
}

macro_rules! distance {
    (|$high:ident, $low:ident| $difference:expr; $($number:ty),*) => {$(
        impl Distance for $number {
            fn distance(self, other: Self) -> Option<Self> {
                let ($high, $low) = if self > other { (self, other) } else { (other, self) };
                $difference
            }
        }
    )*};
}

// Equal infinities are no distance apart, though their difference is NaN.
distance!(|high, low| Some(if high == low { 0.0 } else { high - low }); f32, f64);
distance!(|high, low| high.checked_sub(low);
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, Duration);

impl<V: Distance> Matcher<V> for CloseTo<V> {
    fn matches(&self, actual: &V) -> bool {
        self.value.distance(*actual).is_some_and(|distance| distance <= self.delta)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "within {:?} of {:?}", self.delta, self.value)
    }

    fn explain(&self, actual: &V, f: &mut Formatter<'_>) -> fmt::Result {
        match self.value.distance(*actual) {
            Some(distance) => write!(f, "is {distance:?} away from {:?}", self.value),
            None => write!(f, "is very far from {:?}", self.value),
        }
    }
}

combinable!(Comparison<V, K>, InRange<R, V, K>, CloseTo<V>);
