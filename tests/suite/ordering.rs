//! `in_order!`, sequences and states.

use imposterize::prelude::*;

use crate::support::*;

fn deposits(account: &MockAccount, amounts: &[u64]) {
    amounts.iter().for_each(|&amount| account.deposit(amount));
}

#[test]
fn a_step_needs_the_minimum_of_the_earlier_ones_and_closes_them() {
    let run = |amounts: &[u64]| {
        let account = MockAccount::new();
        expectations! {
            in_order! {
                between(2, 3).of(account).deposit(1);
                allowing(account).deposit(2);
                one(account).deposit(3);
            }
            allowing(account).deposit(9);
        }
        deposits(&account, amounts);
    };
    run(&[1, 1, 3]);
    run(&[9, 1, 1, 9, 1, 2, 2, 3, 9]);
    fails_with(&["out of order", "must come first:\n    between(2, 3)"], || run(&[1, 3]));
    fails_with(&["out of order", "has moved on"], || run(&[1, 1, 2, 1]));
    fails_with(&["out of order", "has moved on"], || run(&[1, 1, 3, 2]));
}

#[test]
fn groups_nest() {
    let run = |amounts: &[u64]| {
        let account = MockAccount::new();
        expectations! {
            in_order! {
                one(account).deposit(1);
                in_any_order! {
                    one(account).deposit(2);
                    in_order! { for amount in [3, 4] { one(account).deposit(amount); } }
                }
                one(account).deposit(5);
            }
        }
        deposits(&account, amounts);
    };
    for right in [[1, 2, 3, 4, 5], [1, 3, 2, 4, 5], [1, 3, 4, 2, 5]] {
        run(&right);
    }
    for wrong in [&[2][..], &[3], &[1, 4], &[1, 3, 4, 5], &[1, 2, 3, 5]] {
        fails_with(&["out of order"], || run(wrong));
    }
}

#[test]
fn equal_calls_in_order_get_their_own_answers() {
    let account = MockAccount::new();
    expectations! {
        in_order! {
            allowing(account).balance().returns(0);
            one(account).deposit(5);
            allowing(account).balance().returns(5);
        }
    }
    assert_eq!(account.balance(), 0);
    account.deposit(5);
    assert_eq!(account.balance(), 5);
}

#[test]
fn a_line_may_be_in_sequences_across_impostors_and_blocks() {
    let run = |order: [usize; 3]| {
        let accounts = [(); 3].map(|()| MockAccount::new());
        let (left, right) = (Sequence::new("left"), Sequence::new("right"));
        expectations! { one(accounts[0]).deposit(_).in_sequence(&left); }
        expectations! { one(accounts[1]).deposit(_).in_sequence(&right); }
        expectations! { one(accounts[2]).deposit(_).in_sequence(&left).in_sequence(&right); }
        order.into_iter().for_each(|at| accounts[at].deposit(0));
    };
    run([0, 1, 2]);
    run([1, 0, 2]);
    fails_with(&["sequence \"right\"", "one(accounts[1])"], || run([0, 2, 1]));
    fails_with(&["sequence \"left\"", "one(accounts[0])"], || run([1, 2, 0]));
}

#[test]
fn a_line_cannot_be_in_one_sequence_twice() {
    let (account, sequence) = (MockAccount::new(), Sequence::new("twice"));
    fails_with(&["is in sequence \"twice\" twice"], || {
        expectations! { one(account).balance().in_sequence(&sequence).in_sequence(&sequence); }
    });
}

#[derive(Debug, Clone, PartialEq)]
enum Till {
    Closed,
    Open,
    Counted,
}

#[test]
fn states_gate_lines_and_are_moved_by_them() {
    let run = |amounts: &[u64]| {
        let (account, till) = (MockAccount::new(), States::new("till", Till::Closed));
        expectations! {
            allowing(account).deposit(0).when(till.is(Till::Closed)).then(till.is(Till::Open));
            allowing(account).deposit(1).when(till.is(Till::Open));
            allowing(account).deposit(2).when(till.is_not(Till::Closed)).then(till.is(Till::Counted));
        }
        deposits(&account, amounts);
        format!("{till:?}")
    };
    assert_eq!(run(&[0, 1, 1, 2, 2]), "till is Counted");
    fails_with(&["needs the state of till to be Open, and it is Closed"], || run(&[1]));
    fails_with(&["to be Open, and it is Counted"], || run(&[0, 2, 1]));
    fails_with(&["to be other than Closed, and it is Closed"], || run(&[2]));
}

#[test]
fn a_refused_call_moves_nothing() {
    let (account, pen) = (MockAccount::new(), States::new("pen", "up"));
    expectations! { at_most(0).of(account).deposit(_).then(pen.is("down")); }
    swallow(|| account.deposit(1));
    take_failures(&account);
    assert_eq!(format!("{pen:?}"), "pen is \"up\"");
}
