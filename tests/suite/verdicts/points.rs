//! A theory tries every point and answer, in whatever order their source yields them.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};

use super::*;

thread_local! {
    static EVALUATIONS: Cell<usize> = const { Cell::new(0) };
    static SEEN: RefCell<Vec<u64>> = RefCell::default();
}

fn rotated<T>(points: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut points = Vec::from_iter(points);
    let by = EVALUATIONS.replace(EVALUATIONS.get() + 1) % points.len();
    points.rotate_right(by);
    points
}

fn see(number: u64) {
    SEEN.with_borrow_mut(|seen| seen.push(number));
}

fn seen_in(theory: fn()) -> Vec<u64> {
    theory();
    let mut seen = SEEN.take();
    seen.sort_unstable();
    seen
}

#[derive(Hash, PartialEq, Eq)]
struct OnlyHash(u64);

#[theory]
fn known_by_debug(#[points_from(rotated([1.0, 2.0, 2.0]))] a: f64, #[points(0, 10)] b: u64) {
    see(a as u64 + b);
}

#[theory]
fn known_by_hash(#[points_from(HashSet::<_>::from_iter((0..9).map(OnlyHash)))] point: OnlyHash) {
    see(point.0);
}

#[theory]
fn many(#[points_from(rotated(0..200))] number: u64) {
    see(number);
}

#[theory]
fn new_each_time(
    #[points_from([0, 1].map(|n| (n, std::time::Instant::now())))] point: (u64, std::time::Instant),
) {
    see(point.0);
}

#[theory]
fn answers() {
    let account = MockAccount::new();
    expectations! { exactly(2).of(account).balance().returns_any_of(rotated(1..4)); }
    see(10 * account.balance() + account.balance());
}

#[test]
fn each_is_tried_once() {
    assert_eq!(seen_in(known_by_debug), [1, 2, 2, 11, 12, 12]);
    assert_eq!(seen_in(known_by_hash), Vec::from_iter(0..9));
    assert_eq!(seen_in(many), Vec::from_iter(0..200));
    assert_eq!(seen_in(new_each_time), [0, 1]);
    assert_eq!(seen_in(answers), [11, 12, 13, 21, 22, 23, 31, 32, 33]);
}

#[theory]
#[ignore = "it is to fail"]
fn one_fails(#[points_from(rotated(0..9))] number: u64) {
    assert_ne!(number, 4);
}

#[test]
fn a_case_has_the_same_number_in_each_process() {
    let command = |evaluations| {
        EVALUATIONS.set(evaluations);
        failure(one_fails).split_once("IMPOSTERIZE_CASE").unwrap().1.to_owned()
    };
    assert_eq!(command(0), command(3));
}

#[theory]
#[should_panic(expected = "cannot try each point of `_point`")]
fn points_that_cannot_be_told_apart_are_refused(
    #[points_from(HashMap::from([(1, Opaque), (2, Opaque)]).into_values())] _point: Opaque,
) {
}
