//! Calls made while a panic is under way. A mistake here aborts, so each runs in its own process.

use imposterize::prelude::*;

use crate::support::*;

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

const TESTS_FAILED: Option<i32> = Some(101);

#[test]
#[ignore = "run by the next test"]
fn calls_from_drop() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(1); allowing(account).withdraw(_).panics("second"); }
    let _cleanup = OnDrop(|| println!("got {} and {:?}", account.balance(), account.withdraw(1)));
    panic!("first");
}

#[test]
fn an_unexpected_call_during_a_panic_prints_and_gets_the_default() {
    let (output, text) = child("unwinding::calls_from_drop", &[]);
    assert_eq!(output.status.code(), TESTS_FAILED);
    assert_holds(
        &text,
        &[
            "first",
            "unexpected call: account.balance()\n",
            "got 0 and Ok(())",
            "account.balance() (see above)",
        ],
    );
    assert!(!text.contains("unmet expectation"));
}

#[test]
#[ignore = "run by the next test"]
fn call_from_drop_in_a_caught_panic() {
    let account = MockAccount::new();
    expectations! { never(account); }
    swallow(|| {
        let _cleanup = OnDrop(|| account.deposit(1));
        panic!("caught");
    });
}

#[test]
fn such_a_call_is_remembered() {
    let (output, text) = child("unwinding::call_from_drop_in_a_caught_panic", &[]);
    assert_eq!((output.status.code(), text.matches("forbidden by").count()), (TESTS_FAILED, 2));
}

#[imposter]
trait Factory {
    fn make(&self) -> Opaque;
}

#[test]
#[ignore = "run by the next test"]
fn call_without_a_default_from_drop() {
    let factory = MockFactory::new();
    let _cleanup = OnDrop(|| {
        factory.make();
    });
    panic!("first");
}

#[test]
fn only_a_method_without_a_default_aborts_and_its_report_is_seen() {
    let (output, text) = child("unwinding::call_without_a_default_from_drop", &[]);
    assert!(!output.status.success() && output.status.code() != TESTS_FAILED);
    assert_holds(&text, &["unexpected call: MockFactory.make()"]);
}

#[test]
#[ignore = "run by the next test"]
fn assertion_after_a_failure_elsewhere() {
    let account = MockAccount::new();
    expectations! { allowing(account).deposit(1); }
    drop(std::thread::spawn(move || account.deposit(2)).join());
    panic!("the effect");
}

#[test]
fn a_guard_that_another_panic_drops_prints_the_cause() {
    let (output, text) = child("unwinding::assertion_after_a_failure_elsewhere", &[]);
    assert_eq!(output.status.code(), TESTS_FAILED);
    assert_holds(
        text.split_once("the effect").unwrap().1,
        &["failures up to this panic", "amount differs"],
    );
}
