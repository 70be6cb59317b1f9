//! A false assumption skips what depends on it, and excuses nothing that goes on.

use std::hint::black_box;

use imposterize::rules::{Listener, SuiteFinished, TestFinished, Verdict};

use super::scenarios::run_with;
use super::*;

const UNMET: &[&str] = &["unmet expectation: one(account).deposit(1)"];

#[test]
fn a_closure_does_not_excuse_the_block_of_another() {
    let check = |warm_up: &dyn Fn()| {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        warm_up();
    };
    let warm_up = || {
        assume!(black_box(false));
    };
    fails_with(UNMET, || check(&warm_up));

    let warm_up_with_a_block = || {
        let other = MockAccount::new();
        expectations! { one(other).deposit(2); }
        assume!(black_box(false));
    };
    fails_with(UNMET, || check(black_box(&warm_up_with_a_block)));
}

#[test]
fn nor_does_an_inner_call_of_the_same_function() {
    #[inline(never)]
    fn descend(depth: u8) {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        assume!(depth > 0);
        descend(black_box(depth - 1));
    }
    descend(0);
    fails_with(UNMET, || descend(1));
}

#[test]
fn nor_does_a_closure_excuse_what_a_helper_has_stated_for_its_test() {
    fn expecting_a_deposit() -> MockAccount {
        let account = MockAccount::new();
        expectations! { in account; one(account).deposit(1); }
        account
    }
    let account = expecting_a_deposit();
    let warm_up = || {
        assume!(black_box(false));
    };
    black_box(&warm_up as &dyn Fn())();
    fails_with(UNMET, || drop(account));
}

#[test]
fn an_assumption_stands_wherever_an_expression_does() {
    fn reaches_the_end(number: u8) -> bool {
        let mut has_reached = false;
        let mut check = || {
            match number {
                0 => assume!(number > 0),
                _ => assume!(number < 9, "too large"),
            }
            has_reached = true;
        };
        check();
        has_reached
    }
    assert_eq!([0, 1, 9].map(reaches_the_end), [false, true, false]);
}

struct Tally;

impl Listener for Tally {
    fn test_finished(&self, test: &TestFinished) {
        if let Verdict::Blocked(why) = &test.verdict {
            println!("told of {}: {why}", test.name.rsplit(':').next().unwrap());
        }
    }

    fn suite_finished(&self, suite: &SuiteFinished) {
        println!("told of {} passes and {} failures", suite.passed, suite.failed);
    }
}

#[imposterize::suite(listeners(Tally))]
mod printer {
    use super::*;

    #[shared]
    fn port() -> u16 {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        assume_ok!("no port".parse())
    }

    #[shared]
    fn queue(port: &u16) -> Result<Vec<u16>, String> {
        Ok(vec![*port])
    }

    #[shared]
    fn paper() -> u8 {
        let warm_up = || {
            assume!(black_box(false));
        };
        warm_up();
        assume_that!(4, gt(3));
        4
    }

    #[shared]
    fn misused() -> u8 {
        misuse(leaked(), false);
        assume!(black_box(false));
        0
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn needs_a_skipped_value(_port: &u16) {
        panic!("must not run");
    }

    #[test]
    #[should_panic(expected = "jammed")]
    #[ignore = "run in a process of its own"]
    fn needs_it_through_another(_queue: &Vec<u16>) {
        panic!("must not run");
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn broken_by_a_wrong_call_before_the_assumption(_misused: &u8) {}

    #[tokio::test]
    #[rules(timeout(PATIENCE))]
    #[ignore = "run in a process of its own"]
    async fn connects() {
        assume!(black_box(false));
    }

    #[test]
    #[only_if_passing(connects)]
    #[ignore = "run in a process of its own"]
    fn prints() {
        panic!("must not run");
    }

    #[test]
    #[only_if_passing(prints)]
    #[ignore = "run in a process of its own"]
    fn staples() {
        panic!("must not run");
    }

    #[tokio::test]
    #[ignore = "run in a process of its own"]
    async fn only_its_closure_gives_up(_paper: &u8) {
        let warm_up = || {
            assume!(black_box(false));
        };
        warm_up();
    }

    #[test]
    #[only_if_passing(only_its_closure_gives_up)]
    #[ignore = "run in a process of its own"]
    fn broken_and_still_run() {
        panic!("has run");
    }
}

#[test]
fn a_skip_spreads_to_the_tests_that_depend_on_it() {
    let run = run_with("skips::printer::", 4, &["--show-output"]);
    run.has_verdicts_by_name(8).never_says("must not run").says(&[
        "told of needs_a_skipped_value: skipped because of the assumption at",
        "told of staples: skipped because its prerequisite `verdicts::skips::printer::prints` was",
        "told of 1 passes and 2 failures",
        "unexpected call: MockAccount.balance()",
        "has run",
    ]);
}
