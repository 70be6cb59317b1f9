//! Failures where no panic is possible. A mistake here aborts, so each runs in its own process.

use std::cell::RefCell;

use super::*;

const TESTS_FAILED: Option<i32> = Some(101);

/// The exit code, whether the harness got to its summary, and the output.
fn ending_of(test: &str) -> (Option<i32>, bool, String) {
    let (output, text) = child(&format!("verdicts::endings::{test}"), &[]);
    (output.status.code(), text.contains("test result:"), text)
}

#[track_caller]
fn fails_in_the_usual_way(test: &str, report: &str) {
    let (code, is_summed_up, text) = ending_of(test);
    assert_eq!((code, is_summed_up), (TESTS_FAILED, true), "{text}");
    assert_holds(&text, &[report]);
}

struct Session(MockAccount);

impl Drop for Session {
    fn drop(&mut self) {
        self.0.deposit(0);
    }
}

thread_local! {
    static ACCOUNT: MockAccount = MockAccount::new();
    static SLOT: RefCell<Option<MockAccount>> = const { RefCell::new(None) };
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

#[test]
#[ignore = "run by `a_thread_local_impostor_fails_only_its_test`"]
fn wrong_call() {
    SLOT.set(Some(MockAccount::new()));
    SLOT.with_borrow(|account| misuse(account.as_ref().unwrap(), false));
    ACCOUNT.with(|account| {
        expectations! { in account; one(account).deposit(1); }
        account.deposit(2);
    });
}

#[test]
#[ignore = "run by `a_thread_local_impostor_fails_only_its_test`"]
#[rules]
fn unmet_under_rules() {
    unmet_without_rules();
}

#[test]
#[ignore = "run by `a_thread_local_impostor_fails_only_its_test`"]
fn wrong_call_as_a_worker_ends() {
    let (_mockery, account) = (Mockery::new(), MockAccount::new());
    thread::spawn(move || SESSION.set(Some(Session(account)))).join().unwrap();
}

#[test]
#[ignore = "run by `a_thread_local_impostor_fails_only_its_test`"]
fn unmet_as_a_worker_ends() {
    let (_mockery, account) = (Mockery::new(), MockAccount::new());
    expectations! { in account; one(account).deposit(1); }
    thread::spawn(move || SLOT.set(Some(account))).join().unwrap();
}

#[test]
fn a_thread_local_impostor_fails_only_its_test() {
    fails_in_the_usual_way("wrong_call", "unexpected call: account.deposit(2)");
    fails_in_the_usual_way("unmet_under_rules", "unmet expectation");
    fails_in_the_usual_way("wrong_call_as_a_worker_ends", "MockAccount.deposit(0)");
    fails_in_the_usual_way("unmet_as_a_worker_ends", "unmet expectation");
}

#[test]
#[ignore = "run by the next test"]
fn unmet_without_rules() {
    ACCOUNT.with(|account| {
        expectations! { in account; one(account).deposit(1); }
    });
}

#[test]
fn lines_that_outlive_their_test_end_the_run_sooner_than_pass() {
    let (code, _, text) = ending_of("unmet_without_rules");
    assert_eq!(code, TESTS_FAILED);
    assert_holds(&text, &["unmet expectation", "kept in a `thread_local!`", "`#[rules]`"]);
}

struct Draining(MockAccount);

impl Drop for Draining {
    fn drop(&mut self) {
        while self.0.balance() == 0 {
            thread::sleep(std::time::Duration::from_millis(1));
        }
    }
}

#[test]
#[ignore = "run by the next test"]
fn polls_while_unwinding() {
    let _draining = Draining(MockAccount::new());
    panic!("first");
}

#[test]
fn a_drop_that_polls_during_a_panic_ends_the_run() {
    let (code, _, text) = ending_of("polls_while_unwinding");
    assert_eq!(code, TESTS_FAILED);
    assert_holds(&text, &["polls_while_unwinding' ends the test run", "calling `balance`"]);
}

#[test]
#[ignore = "run by the next test"]
fn drops_many_while_unwinding() {
    let (_mockery, account) = (Mockery::new(), MockAccount::new());
    let _sessions = Vec::from_iter((0..2000).map(|_| Session(account.clone())));
    panic!("first");
}

#[test]
fn many_drops_during_a_panic_do_not() {
    let (code, is_summed_up, text) = ending_of("drops_many_while_unwinding");
    assert_eq!((code, is_summed_up), (TESTS_FAILED, true));
    assert_eq!(text.matches("called at").count(), 10);
}

#[test]
#[ignore = "run by the next test"]
fn unwinds_twice() {
    swallow(drops_many_while_unwinding);
    drops_many_while_unwinding();
}

#[test]
fn nor_do_the_drops_of_one_panic_count_against_the_next() {
    assert_eq!(ending_of("unwinds_twice").2.matches("called at").count(), 20);
}
