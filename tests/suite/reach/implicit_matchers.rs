//! Ranges and functions as arguments.

use std::ops::{Bound, Range, RangeBounds};
use std::time::Duration;

use super::*;

#[imposter(record)]
trait Book {
    fn page(&self, number: u32) -> u8;
    fn title(&self, title: String, rating: Option<f32>, took: &Duration);
    fn print(&self, pages: Range<u32>);
    fn tear(&self, pages: impl RangeBounds<usize>) -> bool;
    fn lend(&self, to: &User);
}

#[test]
fn a_range_takes_what_is_in_it() {
    let (book, middle) = (MockBook::new(), 5..=9);
    expectations! {
        allowing(book).page(..5).returns(1);
        allowing(book).page(middle).returns(2);
        allowing(book).page(10..).returns(3);
        one(book).title("a".."b", Some(0.5..1.0), ..=Duration::from_secs(1));
        one(book).lend(User { age: 18..65, .. });
    }
    assert_eq!([4, 5, 9, 10].map(|number| book.page(number)), [1, 2, 2, 3]);
    book.title("ab".into(), Some(0.5), &Duration::ZERO);
    book.lend(&ann());
    verify! { exactly(2).of(book).page(5..10); }
    assert_that!(vec![1, 2], each(1..3));
    fails_with(&["in the range 1..5"], || assert_that!(5, 1..5));
}

#[test]
fn a_range_parameter_is_compared() {
    let book = MockBook::new();
    expectations! {
        one(book).print(1..5);
        one(book).tear(1..=2).returns(true);
        one(book).tear(..).answers(|pages| pages.start_bound() == Bound::Unbounded);
    }
    book.print(1..5);
    assert!(book.tear(..) && book.tear(1..=2));
}

#[test]
fn so_a_range_inside_it_is_refused() {
    fails_with(&["unexpected call: other.print(2..3)", "one(other).print(2..3);"], || {
        let other = MockBook::new();
        expectations! { allowing(other).print(1..5); }
        other.print(2..3);
    });
    fails_with(&["unexpected call: other.tear(2..3)"], || {
        let other = MockBook::new();
        expectations! { allowing(other).tear(1..5); }
        other.tear(2..3)
    });
}

fn is_even(number: &u32) -> bool {
    number.is_multiple_of(2)
}

fn above(limit: u32) -> impl Fn(&u32) -> bool {
    move |number| *number > limit
}

#[test]
fn a_function_is_a_predicate() {
    let book = MockBook::new();
    let is_adult: Box<dyn Fn(&User) -> bool + Send + Sync> = Box::new(|user| user.age > 17);
    expectations! {
        allowing(book).page(above(10)).returns(1);
        allowing(book).page(is_even).returns(2);
        allowing(book).page(not(u32::is_power_of_two)).returns(3);
        one(book).title(str::is_empty, Some(f32::is_nan), Duration::is_zero);
        one(book).lend(is_adult);
    }
    assert_eq!([11, 2, 3].map(|number| book.page(number)), [1, 2, 3]);
    book.title(String::new(), Some(f32::NAN), &Duration::ZERO);
    book.lend(&ann());
    fails_with(&["accepted by `is_even`"], || assert_that!(1, is_even));
}

#[cfg(feature = "predicates")]
#[test]
fn a_foreign_predicate_over_strings_needs_no_annotation() {
    let guests = || predicates::iter::in_iter(["ann".to_owned()]);
    assert_that!(String::from("ann"), from_predicate(guests()));
    assert_that!("bob", not(from_predicate(guests())));
    assert_that!(7, from_predicate(predicates::constant::always()));
}
