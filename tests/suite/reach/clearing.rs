//! `verify_and_clear`

use std::sync::Arc;

use super::*;

#[test]
fn each_phase_has_its_own_lines() {
    let (account, other) = (MockAccount::new(), MockAccount::new());
    expectations! {
        allowing(account).balance().returns(1);
        allowing(account).is_empty().returns(false);
        ignoring(account);
        one(other).deposit(1);
    }
    verify_and_clear(&account);
    expectations! { one(account).balance().returns(0); }
    assert!(account.is_empty());
    other.deposit(1);
}

#[test]
fn a_later_call_is_unexpected_and_the_report_says_why() {
    let report = failure(|| {
        let account = MockAccount::new();
        expectations! { allowing(account).deposit(_); }
        verify_and_clear(&account);
        account.deposit(1);
    });
    assert_holds(&report, &["no line expects `deposit` on this impostor since `verify_and_clear`"]);
    assert!(!report.contains("allowing"), "{report}");
}

#[test]
fn an_unmet_line_is_reported_at_once_and_only_once() {
    let (mockery, account) = (Mockery::new(), MockAccount::new());
    expectations! { in mockery; one(account).deposit(1); }
    expectations! { in account; one(account).deposit(2); }
    expectations! { one(account).deposit(3); }
    let says = ["deposit(1)", "deposit(2)", "unmet expectation: one(account).deposit(3)"];
    fails_with(&says, || verify_and_clear(&account));
}

#[test]
fn its_report_is_not_lost_on_a_worker_or_in_an_answer() {
    fails_with(&["unmet expectation: one(account).deposit(1)"], || {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        drop(std::thread::spawn(move || verify_and_clear(&account)).join());
    });
    fails_with(&["unmet expectation: one(account).deposit(1)"], || {
        let (account, other) = (MockAccount::new(), MockAccount::new());
        expectations! {
            one(account).deposit(1);
            one(other).deposit(_).answers(move || verify_and_clear(&account));
        }
        swallow(|| other.deposit(0));
    });
}

#[test]
fn it_does_not_forgive_a_wrong_call() {
    fails_with(&["unexpected call: account.deposit(1)"], || {
        let account = MockAccount::new();
        expectations! { allowing(account).balance(); }
        swallow(|| account.deposit(1));
        verify_and_clear(&account);
    });
}

#[test]
fn what_the_lines_hold_is_dropped() {
    let (account, counted) = (MockAccount::new(), Arc::new(0));
    let (in_check, in_answer) = (Arc::clone(&counted), Arc::clone(&counted));
    expectations! {
        allowing(account).deposit(move |amount| *amount > *in_check);
        allowing(account).balance().answers(move || *in_answer);
    }
    assert_eq!(Arc::strong_count(&counted), 3);
    verify_and_clear(&account);
    assert_eq!(Arc::strong_count(&counted), 1);
}

#[imposter]
trait Clock {
    fn now() -> u8;
}

#[imposter(extends(Clock))]
trait Calendar: Clock {}

#[test]
fn statics_can_be_cleared() {
    expectations! { one(MockClock::statics()).now(); }
    fails_with(&["never called"], || verify_and_clear(&MockClock::statics()));
    expectations! { one(MockCalendar::statics()).now(); }
    fails_with(&["never called"], || verify_and_clear(&MockCalendar::statics()));
}
