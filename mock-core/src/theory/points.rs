//! The values that a theory is tried with.

use std::time::Duration;

use super::case::Case;
use super::order::{Fingerprint, PointOrder};

pub(super) const MOST_COMBINATIONS: usize = 100_000;

/// The values of a type that a [`#[theory]`](macro@crate::theory) tries, unless it is given others.
///
/// The derive combines the points of a struct's fields, or of each variant's.
///
/// ```
/// # use imposterize::prelude::*;
/// #[derive(DataPoints, Debug, PartialEq)]
/// enum Style {
///     Plain,
///     Indented { tabs: bool },
/// }
///
/// assert_that!(Style::data_points(), has_len(3));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no data points",
    note = "derive or implement `DataPoints`, or list the values: \
            `#[points(..)]` on a parameter, `.returns_any_of([..])` in a line"
)]
pub trait DataPoints: Sized {
    /// The same values in the same order at each call, the simplest first.
    fn data_points() -> Vec<Self>;
}

macro_rules! points {
    ($($($type:ty),+ => $points:expr;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl DataPoints for $type {
            fn data_points() -> Vec<Self> {
                $points.into()
            }
        }
    )+)*};
}

const TEXTS: [&str; 5] = ["", "a", " ", "two words\nand a line", "ü/🦀"];

points! {
    () => [()];
    bool => [false, true];
    char => ['a', ' ', '\0', 'ü', Self::MAX];
    u8, u16, u32, u64, u128, usize => [0, 1, 2, Self::MAX - 1, Self::MAX];
    i8, i16, i32, i64, i128, isize => [0, 1, -1, Self::MIN, Self::MAX];
    f32, f64 => [
        0.0, -0.0, 1.0, -1.0, Self::MIN_POSITIVE, Self::MIN, Self::MAX,
        Self::INFINITY, Self::NEG_INFINITY, Self::NAN
    ];
    &str => TEXTS;
    String => TEXTS.map(String::from);
    Duration => [Self::ZERO, Self::from_nanos(1), Self::from_secs(1), Self::MAX];
}

#[diagnostic::do_not_recommend]
impl<T: DataPoints> DataPoints for Option<T> {
    fn data_points() -> Vec<Self> {
        [None].into_iter().chain(T::data_points().into_iter().map(Some)).collect()
    }
}

impl<T: DataPoints, E: DataPoints> DataPoints for Result<T, E> {
    fn data_points() -> Vec<Self> {
        T::data_points().into_iter().map(Ok).chain(E::data_points().into_iter().map(Err)).collect()
    }
}

/// Empty, each point alone, and all of them together.
#[diagnostic::do_not_recommend]
impl<T: DataPoints> DataPoints for Vec<T> {
    fn data_points() -> Vec<Self> {
        let alone = T::data_points().into_iter().map(|point| vec![point]);
        [Vec::new()]
            .into_iter()
            .chain(alone)
            .chain(Some(T::data_points()).filter(|all| all.len() > 1))
            .collect()
    }
}

/// Every pair. Points are built anew for each, so they need not be `Clone`.
pub fn pairs<A, B>(first: impl Fn() -> Vec<A>, second: impl Fn() -> Vec<B>) -> Vec<(A, B)> {
    let seconds = second().len();
    let combinations = first().len().saturating_mul(seconds);
    assert!(
        combinations <= MOST_COMBINATIONS,
        "the fields have more than {MOST_COMBINATIONS} combinations of points"
    );
    let mut columns: Vec<_> = (0..seconds).map(|_| first().into_iter()).collect();
    let mut all = Vec::new();
    while all.len() < combinations {
        let row: Vec<_> = columns.iter_mut().filter_map(Iterator::next).zip(second()).collect();
        assert!(!row.is_empty(), "`data_points` must give the same number of points each time");
        all.extend(row);
    }
    all
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[diagnostic::do_not_recommend]
        #[allow(non_snake_case, reason = "each value is named after its type")]
        impl<$first: DataPoints, $($rest: DataPoints),*> DataPoints for ($first, $($rest,)*) {
            fn data_points() -> Vec<Self> {
                let all = pairs($first::data_points, <($($rest,)*)>::data_points);
                all.into_iter().map(|($first, ($($rest,)*))| ($first, $($rest,)*)).collect()
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H);

pub struct Itself;
pub struct Cloned;

/// An item of `#[points_from(..)]`, which may be a reference to the point.
#[diagnostic::on_unimplemented(
    message = "the items of `points_from` are `{Self}`, but the parameter is a `{T}`"
)]
pub trait Point<T, How> {
    fn into_point(self) -> T;
}

impl<T> Point<T, Itself> for T {
    fn into_point(self) -> T {
        self
    }
}

impl<T: Clone> Point<T, Cloned> for &T {
    fn into_point(self) -> T {
        self.clone()
    }
}

impl PointOrder {
    /// Learns a source's points from two evaluations of it.
    pub fn survey<I: IntoIterator<Item: Point<T, How>>, T, How>(
        first: I,
        second: impl IntoIterator<Item: Point<T, How>>,
        fingerprint: fn(&T) -> Fingerprint,
    ) -> Self {
        let second = fingerprints(second, fingerprint);
        PointOrder::of::<I::IntoIter>(fingerprints(first, fingerprint), &second)
    }
}

fn fingerprints<T, How>(
    points: impl IntoIterator<Item: Point<T, How>>,
    fingerprint: fn(&T) -> Fingerprint,
) -> Vec<Fingerprint> {
    let points = points.into_iter().take(MOST_COMBINATIONS + 1);
    points.map(|point| fingerprint(&point.into_point())).collect()
}

impl Case {
    /// The next parameter's point, from a new evaluation of its source.
    #[track_caller]
    pub fn point_from<T, How>(
        &self,
        points: impl IntoIterator<Item: Point<T, How>>,
        fingerprint: fn(&T) -> Fingerprint,
    ) -> T {
        let (order, number) = (self.order(), self.point());
        let mut points = points.into_iter();
        let point = match order.is_searched {
            true => order.find(points.map(Point::into_point), number, fingerprint),
            false => points.nth(number).map(Point::into_point),
        };
        point.expect("there were more points when they were counted")
    }
}
