//! `_`, and patterns that hold one, inside matchers.

use std::fmt::Debug;

use super::*;

#[imposter(name = Mocked)]
trait Store {
    fn maybe(&self, value: Option<u8>);
    fn outcome(&self, value: Result<u8, BankError>);
    fn list(&self, values: &[u8]);
    fn pairs(&self, values: Vec<(u8, Option<&str>)>);
    fn users(&self, users: Vec<&User>);
    fn code(&self, code: u8);
}

#[test]
fn a_hole_matches_anything() {
    takes!(maybe(some(_)): Some(1), not None);
    takes!(maybe(not(some(_))): None, not Some(1));
    takes!(maybe(none().or(some(_))): Some(1));
    takes!(outcome(ok(_)): Ok(1), not Err(BankError::Frozen));
    takes!(list(elements_are![1, _]): &[1, 9], not &[2, 9], not &[1]);
    takes!(list(unordered_elements_are![_, 1]): &[1, 9], not &[2, 9]);
    takes!(list(has_item(_)): &[3], not &[]);
}

#[test]
fn a_pattern_stands_inside_a_matcher() {
    let name = String::from("Ann");
    let bob = User { name: "Bob".into(), ..ann() };
    takes!(outcome(err(BankError::Overdrawn { .. })):
        Err(BankError::Overdrawn { by: 1 }), not Err(BankError::Frozen), not Ok(1));
    takes!(pairs(has_item((_, Some("a")))): vec![(1, None), (2, Some("a"))], not vec![(2, Some("b"))]);
    takes!(pairs(elements_are![(gt(1), Some(_))]): vec![(2, Some("a"))], not vec![(1, Some("a"))]);
    takes!(users(each(User { name: &name, .. })): vec![&ann()], not vec![&ann(), &bob]);
}

#[test]
fn a_matcher_of_the_users_takes_a_hole() {
    fn present<T: Debug>(inside: impl Matcher<T>) -> impl Matcher<Option<T>> {
        satisfies("present", move |value: &Option<T>| {
            value.iter().any(|value| inside.matches(value))
        })
    }
    takes!(maybe(present(_)): Some(1), not None);
}

#[test]
fn assertions_take_them_too() {
    assert_that!(vec![Some(1), None], elements_are![Some(_), _]);
    fails_with(&["has at index 0 None"], || assert_that!([None::<u8>], elements_are![Some(_)]));
    let boxed = || Err::<(), anyhow::Error>(BankError::Overdrawn { by: 1 }.into());
    assert_thrown!(caused_by::<BankError>(BankError::Overdrawn { .. }), boxed());
    fails_with(&["has no `Error`"], || assert_thrown!(caused_by::<std::fmt::Error>(_), boxed()));
}

#[test]
fn a_constant_stands_in_a_pattern() {
    const LIMIT: u8 = 7;
    const NAME: &str = "Ann";
    takes!(code(pattern!(LIMIT | 9)): 7, not 8);
    takes!(code(pattern!(LIMIT | 9)): 9);
    takes!(code(pattern!(&LIMIT | 9)): 7, not 8);
    takes!(code(pattern!(u8::MAX)): 255, not 8);
    assert_that!("Ann", pattern!(NAME | "Bob"));
    fails_with(&["like `NAME`"], || assert_that!("Bob", pattern!(NAME)));
}

#[test]
fn a_constant_stands_in_a_pattern_inside_a_matcher() {
    const LIMIT: u8 = 7;
    takes!(code(not(pattern!(LIMIT | 9))): 8, not 7, not 9);
    takes!(maybe(some(pattern!(LIMIT))): Some(7), not Some(8));
}

#[test]
fn eq_and_ne_take_a_pattern() {
    takes!(maybe(eq(Some(_))): Some(1), not None);
    takes!(outcome(ne(Err(BankError::Overdrawn { .. }))): Ok(1), not Err(BankError::Overdrawn { by: 1 }));
}

#[test]
fn a_captor_inside_a_matcher_fails_and_does_not_stay_empty() {
    let store = Mocked::new();
    let ages = Captor::new();
    expectations! { allowing(store).users(each(User { age: ages.capture(), .. })); }
    fails_with(&["a captor inside a matcher would keep nothing"], || store.users(vec![&ann()]));
    assert_eq!(take_failures(&store).len(), 1);
}
