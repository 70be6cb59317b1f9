//! `#[rules]` and `check_that!`. A function without `#[test]` is run by the test that follows it.

use std::cell::RefCell;
use std::time::Duration;

use imposterize::prelude::*;
use imposterize::rules::{Description, Rule, Statement};
use rstest::rstest;

use crate::support::*;

thread_local!(static EVENTS: RefCell<Vec<String>> = RefCell::default());

fn log(event: &str) {
    EVENTS.with_borrow_mut(|events| events.push(event.to_owned()));
}

fn events() -> String {
    EVENTS.take().join(", ")
}

struct Named;

impl Rule for Named {
    fn apply(&self, test: Statement, about: &Description) {
        log(about.name());
        test.evaluate();
    }
}

#[rules(Named, around(|| log("before"), || log("after")), repeat(2))]
#[rules(verifier(|| log("check")), watcher(|outcome| log(&format!("{} {}", outcome.name(), outcome.passed()))))]
fn passing() {
    log("test");
}

#[test]
fn the_first_rule_is_outermost() {
    passing();
    assert_eq!(
        events(),
        "passing, before, test, passing true, check, test, passing true, check, after"
    );
}

#[rules(around(|| (), || log("after")), watcher(|outcome| log(outcome.failure().unwrap())), verifier(|| log("check")), repeat(9))]
fn failing_in_time() {
    log("test");
    assert!(EVENTS.with_borrow(Vec::len) < 2, "worn out");
}

#[test]
fn a_failure_passes_through_the_rules() {
    assert_eq!(failure(failing_in_time), "round 2 of 9 failed: worn out");
    assert_eq!(events(), "test, test, round 2 of 9 failed: worn out, after");
}

struct Forgetful;

impl Rule for Forgetful {
    fn apply(&self, _: Statement, _: &Description) {}
}

#[test]
fn a_rule_must_evaluate_its_test() {
    #[rules(Named, Forgetful)]
    fn forgotten() {}

    #[rules(repeat(0))]
    fn no_rounds() {}

    fails_with(&["the rule `Forgetful` never evaluated the test"], forgotten);
    fails_with(&["the rule `repeat(0)` never evaluated"], no_rounds);
}

#[test]
fn a_verifier_can_fail_a_test() {
    #[rules(verifier(|| assert_that!(1, 2)))]
    fn verified() {}

    fails_with(&["1 is not equal to 2"], verified);
}

#[test]
#[ignore = "run by the next test"]
#[rules(timeout(Duration::from_millis(500)))]
fn stuck() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(1); }
    println!("about to spin");
    loop {
        std::thread::yield_now();
    }
}

#[test]
fn timeout_ends_a_stuck_test_with_its_output_and_unmet_lines() {
    let (_, text) = child("rules::stuck", &[]);
    let captured = text.split_once("---- rules::stuck stdout ----").unwrap().1;
    assert_holds(
        captured,
        &[
            "about to spin",
            "`stuck` timed out after 500ms",
            "unmet expectation: one(account).deposit(1)",
            "1 failed",
        ],
    );
}

#[rules(timeout(PATIENCE))]
#[test]
#[should_panic(expected = "in time")]
fn timeout_passes_a_failure_on() {
    panic!("in time");
}

#[test]
fn checks_are_collected_only_under_rules() {
    fn checks() {
        check_that!(1, 2);
        check_that!(3, 3);
        check_that!(4, 5, "the {}", "last");
        log("end");
    }

    #[rules]
    fn collecting() {
        checks();
    }

    fails_with(
        &["1 is not equal to 2\n  at tests/suite/rules.rs", "the last", "4 is not equal to 5"],
        collecting,
    );
    assert_eq!(events(), "end");
    assert!(!failure(checks).contains("4 is not"));
    assert_eq!(events(), "");
}

#[test]
fn an_early_error_stands_above_the_unmet_lines() {
    #[rules()]
    fn early() -> Result<(), BankError> {
        let account = MockAccount::new();
        expectations! { one(account).withdraw(_).returns(Err(BankError::Frozen)); one(account).deposit(1); }
        account.withdraw(1)?;
        account.deposit(1);
        Ok(())
    }

    #[rules]
    fn unmet() -> Result<(), BankError> {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        Ok(())
    }

    let report = failure(early);
    assert!(report.starts_with("the test returned an error: Frozen"));
    assert_holds(&report, &["unmet expectation: one(account).deposit(1)"]);
    fails_with(&["unmet expectation"], unmet);
}

#[rules(repeat(2))]
#[tokio::test]
async fn above_tokio() {
    tokio::task::yield_now().await;
    log("round");
}

#[tokio::test]
#[rules(repeat(2))]
async fn below_tokio() {
    log("round");
}

#[rules(around(|| log("before"), || log("after")))]
#[theory]
fn around_a_theory(flag: bool) {
    log(&flag.to_string());
}

#[theory]
#[rules]
#[should_panic(expected = "flag = true")]
fn a_check_in_a_theory_names_its_case(flag: bool) {
    check_that!(flag, false);
}

#[test]
fn rules_wrap_async_tests_and_whole_theories() {
    above_tokio();
    below_tokio();
    around_a_theory();
    assert_eq!(events(), "round, round, round, round, before, false, true, after");
}

#[rules(Named)]
#[rstest]
#[case("case_1")]
#[case("case_2")]
fn rules_wrap_each_of_rstests_cases(#[case] name: &str) {
    assert_eq!(events(), name);
}
