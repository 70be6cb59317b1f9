//! Which line takes a call.

use imposterize::prelude::*;

use crate::support::*;

#[test]
fn lines_are_tried_in_written_order_skipping_the_used_up() {
    let account = MockAccount::new();
    expectations! {
        one(account).balance().returns(1);
        at_most(2).of(account).balance().returns(2);
        allowing(account).balance().returns(3);
    }
    assert_eq!([(); 5].map(|()| account.balance()), [1, 2, 2, 3, 3]);
}

#[test]
fn never_stops_only_what_reaches_it() {
    let run = |amounts: &[u64]| {
        let account = MockAccount::new();
        expectations! {
            one(account).deposit(100);
            never(account).deposit(gt(50));
            allowing(account).deposit(_);
        }
        amounts.iter().for_each(|&amount| account.deposit(amount));
    };
    run(&[1, 100, 2]);
    fails_with(&["forbidden by: never(account).deposit(gt(50))"], || run(&[100, 100]));
}

#[test]
fn a_catch_all_takes_only_what_no_line_of_its_block_matches() {
    let run = |amounts: &[u64]| {
        let account = MockAccount::new();
        expectations! { ignoring(account); one(account).deposit(1); }
        amounts.iter().for_each(|&amount| account.deposit(amount));
    };
    run(&[2, 1, 3]);
    fails_with(&["is used up"], || run(&[1, 1]));
    fails_with(&["unmet expectation"], || run(&[2]));
}

#[test]
fn an_unreachable_line_fails_at_the_block() {
    let account = MockAccount::new();
    fails_with(&["one(account).deposit(1)", "unreachable", "allowing(account).deposit(_)"], || {
        expectations! { allowing(account).deposit(_); one(account).deposit(1); }
    });
    fails_with(&["never(account)", "unreachable"], || {
        expectations! { ignoring(account); never(account); }
    });
}

#[test]
fn a_catch_all_may_be_repeated() {
    let account = MockAccount::new();
    expectations! { for _ in 0..2 { ignoring(account); } }
    assert_eq!(account.balance(), 0);
}

#[test]
fn a_line_behind_a_conditional_one_is_reachable() {
    let (account, mode) = (MockAccount::new(), States::new("mode", 0));
    expectations! {
        allowing(account).deposit(_).with(|amount| *amount > 5);
        allowing(account).deposit(_).when(mode.is(1));
        one(account).deposit(1);
    }
    account.deposit(1);
}

fn fixture(mockery: &Mockery) -> MockAccount {
    let account = MockAccount::new();
    expectations! { in mockery; allowing(account).balance().returns(1); allowing(account).deposit(_); }
    account
}

#[test]
fn the_newest_matching_block_decides_alone() {
    let mockery = Mockery::new();
    let account = fixture(&mockery);
    expectations! { one(account).balance().returns(2); never(account).deposit(13); }
    assert_eq!(account.balance(), 2);
    account.deposit(12);
    fails_with(&["is used up"], || account.balance());
    fails_with(&["forbidden"], || account.deposit(13));
    assert_eq!(take_failures(&account).len(), 2);
}

#[test]
fn an_earlier_line_that_lacks_its_minimum_goes_first() {
    let account = MockAccount::new();
    expectations! { at_least(1).of(account).balance().returns(1); }
    expectations! { one(account).balance().returns(2); }
    expectations! { allowing(account).balance().returns(3); }
    assert_eq!([(); 4].map(|()| account.balance()), [1, 2, 3, 3]);
}

#[test]
fn a_newer_catch_all_hides_older_lines_that_have_their_minimum() {
    let account = MockAccount::new();
    expectations! { at_least(1).of(account).balance().returns(1); }
    expectations! { ignoring(account); }
    assert_eq!((account.balance(), account.balance()), (1, 0));
}

#[test]
fn the_used_up_lines_of_a_verified_block_are_ignored() {
    let mockery = Mockery::new();
    let account = fixture(&mockery);
    {
        expectations! { one(account).balance().returns(2); never(account).deposit(_); }
        assert_eq!(account.balance(), 2);
    }
    assert_eq!(account.balance(), 1);
    fails_with(&["forbidden"], || account.deposit(1));
    take_failures(&account);
}

#[test]
fn a_refused_call_is_not_counted() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(1); }
    swallow(|| account.deposit(2));
    assert_eq!(take_failures(&account).len(), 1);
    account.deposit(1);
}
