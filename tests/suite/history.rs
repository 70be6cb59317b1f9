//! What a report says of the calls before it.

use imposterize::prelude::*;

use crate::support::*;

/// More calls than history keeps the arguments of.
const MANY: u64 = 250;

/// The history in the report of one more call, which nothing expects.
fn history_of(account: &MockAccount) -> Vec<String> {
    let report = failure(|| account.withdraw(0));
    take_failures(account);
    let (_, history) = report.split_once("what happened before this:").unwrap();
    let (history, _remedy) = history.split_once("\n\n").unwrap();
    history.trim().lines().map(|line| line.trim().to_owned()).collect()
}

#[track_caller]
fn assert_ends_with(history: &[String], end: &[&str]) {
    assert_eq!(&history[history.len().saturating_sub(end.len())..], end);
}

#[test]
fn runs_without_arguments_are_kept_apart_by_impostor_and_method() {
    let (account, other) = (MockAccount::new(), MockAccount::new());
    expectations! {
        allowing(account).deposit(_);
        allowing(account).balance();
        allowing(other).deposit(_);
    }
    (0..MANY).for_each(|amount| account.deposit(amount));
    (0..3).for_each(|amount| other.deposit(amount));
    (0..2).for_each(|amount| account.deposit(amount));
    account.balance();
    assert_ends_with(
        &history_of(&account),
        &[
            "account.deposit(..)   (50 times)",
            "other.deposit(..)   (3 times)",
            "account.deposit(..)   (2 times)",
            "account.balance()",
        ],
    );
}

#[test]
fn a_new_block_brings_the_arguments_back() {
    let account = MockAccount::new();
    expectations! { allowing(account).deposit(_); }
    (0..MANY).for_each(|amount| account.deposit(amount));
    expectations! { allowing(account).balance(); }
    account.deposit(7);
    assert_ends_with(
        &history_of(&account),
        &["account.deposit(..)   (50 times)", "account.deposit(7)"],
    );
}

#[test]
fn a_refused_call_stands_in_its_place() {
    let account = MockAccount::new();
    expectations! { allowing(account).deposit(lt(MANY)); }
    (0..MANY).for_each(|amount| account.deposit(amount));
    swallow(|| account.deposit(999));
    account.deposit(1);
    assert_ends_with(
        &history_of(&account),
        &[
            "account.deposit(..)   (50 times)",
            "account.deposit(999)   (refused)",
            "account.deposit(..)",
        ],
    );
}

#[test]
fn an_impostor_from_another_thread_shows_the_history_of_the_test_that_names_it() {
    let foreign = foreign_account();
    let own = MockAccount::new();
    expectations! { allowing(own).deposit(_); allowing(foreign).deposit(_); }
    // A block on a third thread does not take this one's place.
    std::thread::scope(|scope| {
        scope.spawn(|| {
            expectations! { allowing(foreign).balance(); }
        });
    });
    own.deposit(1);
    foreign.deposit(2);
    assert_eq!(history_of(&foreign), ["own.deposit(1)", "foreign.deposit(2)"]);
}
