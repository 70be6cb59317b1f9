//! Our attributes supervise a test however other crates' attributes make it, or move its body.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use imposterize::rules::{Description, Rule, Statement};
use rstest::rstest;
use serial_test::serial;

use super::scenarios::{run, scenarios};
use super::*;

fn leak_an_expectation(behaves: bool) {
    let account = leaked();
    expectations! { in account; one(account).deposit(1); }
    behaves.then(|| account.deposit(1));
}

mod moved {
    use super::*;

    #[rstest]
    #[case::right(true)]
    #[case::broken(false)]
    #[rules]
    #[timeout(PATIENCE)]
    #[ignore = "run in a process of its own"]
    fn leak(#[case] behaves: bool) {
        leak_an_expectation(behaves);
    }

    scenarios! {
        #[rules]
        #[rstest]
        #[timeout(PATIENCE)]
        fn broken_checks() {
            check_that!(1, 2);
            check_that!(3, 4);
        }

        #[theory]
        #[rstest]
        #[timeout(PATIENCE)]
        fn theory(#[points(true, false)] is_wanted: bool) {
            assume!(is_wanted);
            leak_an_expectation(is_wanted);
        }
    }
}

#[test]
fn a_body_that_rstest_moves_to_another_thread_stays_supervised() {
    run("other_attributes::moved::").has_verdicts_by_name(4).says(&["3 is not equal to 4"]);
}

#[imposterize::suite]
mod made {
    use super::*;
    use googletest::gtest;
    use test_case::test_case;
    use tokio::test as spawned;

    #[shared]
    fn amount() -> u64 {
        1
    }

    #[gtest]
    #[ignore = "run in a process of its own"]
    fn broken_gtest(amount: &u64) {
        leak_an_expectation(*amount == 0);
    }

    #[test_case(true; "right")]
    #[test_case(false; "broken")]
    #[ignore = "run in a process of its own"]
    fn cases(behaves: bool, amount: &u64) {
        leak_an_expectation(behaves && *amount == 1);
    }

    #[test_case(true; "right")]
    #[test_case(false; "broken")]
    #[test_case::test_matrix([true]; "matrix")]
    #[serial]
    #[tokio::test]
    #[ignore = "run in a process of its own"]
    async fn async_cases(behaves: bool) {
        leak_an_expectation(behaves);
    }

    #[test_case(true => panics "overdrawn"; "right")]
    #[test_case(false => panics "overdrawn"; "broken")]
    #[ignore = "run in a process of its own"]
    fn panicking_cases(behaves: bool) {
        leak_an_expectation(behaves);
        panic!("overdrawn");
    }

    #[rules]
    #[spawned]
    #[ignore = "run in a process of its own"]
    async fn broken_under_an_unknown_attribute(amount: &u64) {
        leak_an_expectation(*amount == 0);
    }

    #[rstest]
    #[timeout(PATIENCE)]
    #[ignore = "run in a process of its own"]
    fn moved_by_rstest(amount: &mut u64) {
        leak_an_expectation(*amount == 1);
    }
}

#[test]
fn a_suite_supervises_the_tests_of_other_attributes() {
    run("other_attributes::made::").has_verdicts_by_name(10);
}

/// Fails if another test is inside the rule, as one would be that waits there for its lock.
struct Alone;

impl Rule for Alone {
    fn apply(&self, test: Statement, _: &Description) {
        static INSIDE: AtomicUsize = AtomicUsize::new(0);
        INSIDE.fetch_add(1, SeqCst);
        thread::sleep(Duration::from_millis(50));
        test.evaluate();
        assert_eq!(INSIDE.fetch_sub(1, SeqCst), 1);
    }
}

#[imposterize::suite(rules(Alone))]
mod locked {
    use super::*;

    #[test]
    #[serial]
    #[ignore = "run in a process of its own"]
    fn below() {}

    #[serial]
    #[tokio::test]
    #[ignore = "run in a process of its own"]
    async fn above() {}

    #[serial]
    #[rules(repeat(2))]
    #[test]
    #[ignore = "run in a process of its own"]
    fn with_own_rules() -> Result<(), String> {
        Ok(())
    }

    #[theory]
    #[serial]
    #[ignore = "run in a process of its own"]
    fn theory(_flag: bool) {}
}

#[test]
fn the_wait_for_a_lock_is_outside_a_suites_rules() {
    run("other_attributes::locked::").has_verdicts_by_name(4);
}

macro_rules! unseen_test {
    () => {
        #[test]
        #[ignore = "run in a process of its own"]
        fn unseen() {}
    };
}

#[imposterize::suite]
mod namesakes {
    use super::*;

    struct Folder;

    impl Drop for Folder {
        fn drop(&mut self) {
            panic!("a file was left behind");
        }
    }

    #[shared]
    fn folder() -> Folder {
        Folder
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn plain(_folder: &Folder) {}

    mod plain {
        unseen_test!();
    }

    #[rstest]
    #[ignore = "run in a process of its own"]
    fn without_cases(_folder: &Folder) {}

    mod without_cases {
        unseen_test!();
    }
}

#[test]
fn a_module_named_like_a_test_does_not_put_off_the_teardown() {
    run("other_attributes::namesakes::").says(&["a file was left behind", "3 passed; 1 failed"]);
}

#[imposterize::suite]
mod holders {
    use super::*;

    #[shared]
    fn account() -> MockAccount {
        MockAccount::new()
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn a_broken_holder(account: &MockAccount) {
        on_a_worker(|| account.balance());
    }

    #[test]
    #[ignore = "run in a process of its own"]
    fn b_later_holder(account: &mut MockAccount) {
        expectations! { allowing(account).deposit(_); }
    }
}

#[test]
fn a_wrong_call_on_a_shared_mock_fails_the_test_that_held_it() {
    let run = scenarios::run_with("other_attributes::holders::", 1, &[]);
    run.has_verdicts_by_name(2).never_says("teardown");
}
