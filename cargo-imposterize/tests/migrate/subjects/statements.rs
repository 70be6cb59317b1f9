#![cfg(test)]
use mockall::predicate::*;
use mockall::{
    automock, // For the traits.
    Predicate,
};
use std::cell::RefCell;
use std::sync::{Arc, Mutex};

#[automock]
pub trait Near { fn get(&self, key: u8) -> u8; }

#[automock]
pub trait Far { fn get(&self, key: u8, fresh: bool) -> u8; }

struct Service { near: MockNear, far: Arc<Mutex<MockFar>> }

fn fixture() -> MockNear {
    let mut near = MockNear::new();
    near.expect_get().return_const(1);
    near
}

fn pass<T>(value: &mut T) -> &mut T { value }

#[test]
fn a_helper_s_stub_goes_first_wherever_the_mock_is_kept() {
    let mut service = Service { near: fixture(), far: Arc::default() };
    service.near.expect_get().with(eq(2)).return_const(2);
    service.far.lock().unwrap().expect_get().with(eq(1), always()).return_const(3);
    service.far.lock().unwrap().expect_get().return_const(4);
    assert_eq!((service.near.get(2), service.far.lock().unwrap().get(2, true)), (1, 4));
    service.far.lock().unwrap().checkpoint(/* So far. */);
}

#[test]
fn the_compiler_names_the_mock_where_the_source_does_not() {
    let cell = RefCell::default();
    cell.replace(MockFar::new());
    let mut both = (MockNear::new(), cell);
    pass(&mut both.0).expect_get().return_const(1);
    both.1.borrow_mut().expect_get().return_const(2);
    both.1.borrow_mut().expect_get().return_const(3);
    assert_eq!(both.0.get(0) + both.1.borrow().get(0, true), 3);
}

#[test]
fn an_expectation_may_ask_the_one_before_it() {
    let (mut near, mut far) = (MockNear::new(), MockFar::new());
    near.expect_get().return_const(7);
    far.expect_get().return_const(near.get(0));
    assert_eq!(far.get(0, true), 7);
}

#[test]
fn attributes_stay_on_their_statements() {
    let mut near = MockNear::new();
    #[cfg(not(test))]
    near.expect_get().return_const(1);
    #[allow(unused_variables)]
    near.expect_get().once().returning(|key| 2);
    near.expect_get().return_const(3);
    assert_eq!([near.get(0), near.get(0)], [2, 3]);
}

macro_rules! stub {
    ($mock:ident, $key:expr => $answer:expr) => {
        $mock.expect_get().with(eq($key)).times($key).return_const($answer);
    };
}

#[test]
fn macros_arms_and_variables() {
    let mut near = MockNear::new();
    let mut stubbed = MockNear::new();
    let expectation = near.expect_get();
    expectation.once();
    expectation.return_const(5);
    match near.get(0) {
        5 => near.expect_get().return_const(6),
        _ => near.expect_get().never(),
    };
    stub!(stubbed, 1 => 8);
    assert_eq!((near.get(0), stubbed.get(1)), (6, 8));
}

fn is_small() -> impl Predicate<u8> { lt(3) }

#[test]
fn wrong_by_a_predicate_of_the_user_s() {
    let mut near = MockNear::new();
    let large = gt(200);
    near.expect_get().with(is_small()).return_const(1);
    near.expect_get().with(large).return_const(2);
    assert_eq!([near.get(2), near.get(201)], [1, 2]);
    near.get(3);
}
