//! Which owner reports a failure, when several could.

use std::thread;

use imposterize::prelude::*;

use crate::support::*;

fn drop_elsewhere(account: MockAccount) {
    drop(thread::spawn(move || drop(account)).join());
}

#[test]
fn an_impostor_verifies_when_its_last_clone_is_dropped() {
    let expecting = || {
        let account = MockAccount::new();
        expectations! { in account; one(account).deposit(1); }
        account
    };
    let account = expecting();
    drop(account.clone());
    account.deposit(1);
    drop(account);
    fails_with(&["unmet expectation"], || drop(expecting()));
}

#[test]
fn an_unwatched_impostor_reports_all_that_it_owns_and_only_once() {
    let (owner, other) = (MockAccount::new(), MockAccount::new());
    expectations! { in owner; one(other).deposit(1); }
    swallow(|| owner.balance());
    swallow(|| other.balance());
    fails_with(
        &[
            "unexpected call: MockAccount.balance()",
            "unexpected call: other.balance()",
            "unmet expectation: one(other).deposit(1)",
        ],
        || drop(owner),
    );
    Mockery::new().verify();
}

fn expect_a_deposit_and_ask_for_the_balance(account: &MockAccount) {
    expectations! { in account; one(account).deposit(1); }
    swallow(|| account.balance());
}

const BOTH_FAILURES: &[&str] =
    &["unexpected call: account.balance()", "unmet expectation: one(account).deposit(1)"];

#[test]
fn a_mockery_hears_of_an_owning_impostor_that_ends_on_another_thread() {
    let mockery = Mockery::new();
    let account = MockAccount::new();
    expect_a_deposit_and_ask_for_the_balance(&account);
    drop_elsewhere(account);
    fails_with(BOTH_FAILURES, || mockery.verify());
}

#[test]
fn so_does_one_that_is_only_dropped() {
    fails_with(&["unmet expectation: one(account).deposit(1)"], || {
        let _mockery = Mockery::new();
        let account = MockAccount::new();
        expectations! { in account; one(account).deposit(1); }
        drop_elsewhere(account);
    });
}

#[test]
fn so_does_one_that_only_names_the_impostor() {
    let (mockery, account) = (Mockery::new(), foreign_account());
    expectations! { in mockery; allowing(account).withdraw(_); }
    expect_a_deposit_and_ask_for_the_balance(&account);
    drop_elsewhere(account);
    fails_with(BOTH_FAILURES, || mockery.verify());
}

#[test]
fn a_checkpoint_that_passes_leaves_its_impostors_to_the_next_guard() {
    fails_with(&["unexpected call: first.balance()"], || {
        let first = MockAccount::new();
        {
            expectations! { allowing(first).deposit(_); }
        }
        let second = MockAccount::new();
        expectations! { ignoring(second); }
        swallow(|| Box::leak(Box::new(first)).balance());
    });
}

#[test]
fn a_case_that_ends_with_an_unmet_line_cannot_fail_the_next() {
    let stray = MockAccount::new();
    fails_with(&["unmet expectation"], || {
        expectations! { one(stray).deposit(1); }
    });
    let next_case = Mockery::new();
    swallow(|| stray.balance());
    next_case.verify();
    assert_eq!(take_failures(&stray).len(), 1);
}
