//! Each of mockall's rules, and the report of a test that breaks it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use imposterize::prelude::*;
use imposterize::verify_and_clear;

use crate::support::{Account, MockAccount, fails_with, swallow};

#[derive(Debug, PartialEq)]
struct Receipt(u32);

#[imposter(migrated)]
trait Till {
    fn open(&self);
    fn price(&self, item: &str) -> u32;
    fn print(&self) -> Receipt;
    fn last(&self) -> &Receipt;
    fn rate(&self) -> u32 {
        20
    }
    fn version() -> u8;
}

fn flat_till() -> MockTill {
    let till = MockTill::new();
    expectations!({
        allowing(till).price(_).returns(1);
    });
    till
}

#[test]
fn the_oldest_expectation_takes_the_call() {
    let till = flat_till();
    expectations!({
        allowing(till).price("tea").returns(5);
        allowing(till).price(_).returns(6);
        allowing(till).price("jam").returns(7);
    });
    assert_eq!([till.price("tea"), till.price("jam")], [1, 1]);
}

#[test]
fn a_report_names_the_older_expectation_that_took_the_call() {
    fails_with(&["unmet expectation", "took a call", "allowing(till).price(_)"], || {
        let till = flat_till();
        expectations!({
            one(till).price(_).returns(5);
        });
        till.price("tea");
    });
}

#[test]
fn never_lets_a_call_on_to_a_later_expectation() {
    fails_with(&["unexpected call: till.price(\"jam\")", "never(till).price(_)"], || {
        let till = MockTill::new();
        expectations!({
            never(till).price(_);
            allowing(till).price("tea").returns(5);
        });
        assert_eq!(till.price("tea"), 5);
        till.price("jam");
    });
}

#[test]
fn expectations_are_verified_when_the_mock_is_dropped() {
    let till = MockTill::new();
    {
        expectations!({
            one(till).open().returns(());
        });
    }
    till.open();
    expectations!({
        one(till).open().returns(());
    });
    let report = catch_unwind(AssertUnwindSafe(|| drop(till))).unwrap_err();
    assert!(report.downcast_ref::<String>().unwrap().contains("unmet expectation"));
}

#[test]
fn a_checkpoint_keeps_the_rules() {
    let till = flat_till();
    verify_and_clear(&till);
    expectations!({
        allowing(till).price(_).returns(2);
    });
    expectations!({
        allowing(till).price(_).returns(3);
    });
    assert_eq!(till.price("tea"), 2);
}

#[test]
fn a_block_still_verifies_its_other_mocks() {
    fails_with(&["unmet expectation", "one(account).deposit(5)"], || {
        let till = MockTill::new();
        let account = MockAccount::new();
        {
            expectations!({
                allowing(till).open().returns(());
                one(account).deposit(5);
                allowing(till).rate().returns(1);
            });
        }
        account.deposit(5);
    });
}

#[test]
fn a_step_that_comes_too_early_fails_though_a_later_expectation_matches() {
    fails_with(&["unexpected call", "out of order", "one(till).open()"], || {
        let till = MockTill::new();
        let order = Sequence::new("order");
        expectations!({
            one(till).open().in_sequence(&order).returns(());
            one(till).price(_).in_sequence(&order).returns(1);
            allowing(till).price(_).returns(2);
        });
        till.price("tea");
    });
}

#[test]
fn a_provided_method_runs_its_body_only_when_told_to() {
    fails_with(&["unexpected call: MockTill.rate()"], || MockTill::new().rate());
    let till = MockTill::new();
    expectations!({
        one(till).rate().calls_default();
    });
    assert_eq!(till.rate(), 20);
}

#[test]
fn an_expectation_without_an_answer_fails_at_the_call() {
    fails_with(&["unexpected call: till.open()", "it has no answer"], || {
        let till = MockTill::new();
        expectations!({
            allowing(till).print();
            allowing(till).open();
        });
        till.open();
    });
}

#[test]
fn a_value_that_is_not_clone_is_given_once_and_lent_often() {
    fails_with(&["unexpected call: till.print()", "an earlier call has taken it"], || {
        let till = MockTill::new();
        expectations!({
            allowing(till).print().returns(Receipt(1));
            allowing(till).last().returns(Receipt(2));
        });
        assert_eq!(
            [till.last(), till.last(), &till.print()],
            [&Receipt(2), &Receipt(2), &Receipt(1)]
        );
        swallow(|| till.print());
    });
}

#[test]
fn a_swallowed_wrong_call_still_fails_the_test() {
    fails_with(&["unexpected call: till.open()"], || {
        let till = flat_till();
        swallow(|| till.open());
    });
}

#[test]
fn functions_without_a_receiver_end_with_their_mockery() {
    let context = Mockery::new();
    expectations!(context, {
        allowing(MockTill::statics()).version().returns(1);
    });
    expectations!(context, {
        allowing(MockTill::statics()).version().returns(2);
    });
    assert_eq!(MockTill::version(), 1);
    drop(context);
    fails_with(&["unexpected call: MockTill.version()"], MockTill::version);
}

#[test]
fn an_answer_that_has_panicked_fails_the_later_calls() {
    fails_with(
        &["unexpected call: till.price(\"tea\")", "has panicked in an earlier call"],
        || {
            let till = MockTill::new();
            expectations!({
                allowing(till)
                    .price(_)
                    .answers(|item| item.strip_prefix('t').unwrap().len() as u32);
            });
            assert_eq!(till.price("tea"), 2);
            swallow(|| till.price("jam"));
            till.price("tea");
        },
    );
}

#[test]
fn a_kept_answer_lasts_beyond_its_last_call() {
    let till = MockTill::new();
    let [used_up, kept] = [(); 2].map(std::sync::Arc::new);
    let [first, second] = [&used_up, &kept].map(std::sync::Arc::clone);
    expectations!({
        one(till).open().answers(move || *first);
        one(till).open().answers(move || *second).keeps_answer();
    });
    till.open();
    till.open();
    assert_eq!([&used_up, &kept].map(std::sync::Arc::strong_count), [1, 2]);
}
