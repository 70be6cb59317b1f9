//! Under our attributes, the panic that `#[should_panic]` expects hides no other failure.

use std::time::Duration;

use rstest::rstest;

use super::scenarios::{run, scenarios};
use super::*;

const MOMENT: Duration = Duration::from_millis(100);

fn overdraw() {
    panic!("overdrawn");
}

fn hang() {
    loop {
        thread::park();
    }
}

/// Declares the same tests under `#[rules]` and in a suite.
macro_rules! in_both_places {
    ($($(#[$attribute:meta])* fn $name:ident() $body:block)*) => {
        mod under_rules {
            use super::*;

            $(#[test] #[ignore = "run in a process of its own"] #[rules] $(#[$attribute])* fn $name() $body)*
        }

        #[imposterize::suite]
        mod in_a_suite {
            use super::*;

            $($(#[$attribute])* #[test] #[ignore = "run in a process of its own"] fn $name() $body)*
        }
    };
}

in_both_places! {
    #[should_panic(expected = "overdrawn")]
    fn met() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        account.deposit(1);
        overdraw();
    }

    #[should_panic(expected = "overdrawn")]
    fn broken_by_an_unmet_block() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        overdraw();
    }

    #[should_panic = "overdrawn"]
    fn broken_by_an_unmet_owner() {
        let account = MockAccount::new();
        expectations! { in account; one(account).deposit(1); }
        overdraw();
    }

    #[should_panic(expected = "overdrawn")]
    fn broken_by_a_leaked_owner() {
        let account = leaked();
        expectations! { in account; one(account).deposit(1); }
        overdraw();
    }

    #[should_panic(expected = "overdrawn")]
    fn broken_after_a_caught_report() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        swallow(|| {
            expectations! { one(account).deposit(2); }
        });
        overdraw();
    }

    #[should_panic(expected = "overdrawn")]
    fn broken_by_a_swallowed_call() {
        misuse(leaked(), false);
        overdraw();
    }

    #[should_panic(expected = "overdrawn")]
    fn broken_by_a_check() {
        check_that!(1, 2);
        overdraw();
    }

    #[should_panic(expected = "unexpected call")]
    fn wrong_call_that_cuts_expectations_short() {
        let account = MockAccount::new();
        expectations! { in account; one(account).deposit(1); }
        expectations! { one(account).deposit(2); }
        account.deposit(3);
    }

    #[should_panic(expected = "unexpected call")]
    fn broken_by_the_second_part_of_a_report() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        misuse(&account, false);
    }

    #[should_panic(expected = "unmet expectation")]
    fn unmet_on_purpose() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
    }

    #[should_panic]
    fn any_report() {
        misuse(leaked(), false);
    }

    #[should_panic]
    fn broken_without_a_panic() {}

    #[should_panic]
    #[rules(timeout(MOMENT))]
    fn broken_by_a_timeout() {
        hang();
    }

    #[should_panic(expected = "timed out")]
    #[rules(timeout(MOMENT))]
    fn timeout_on_purpose() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        hang();
    }

    #[should_panic(expected = "round 1 of 2 failed: overdrawn")]
    #[rules(repeat(2), timeout(PATIENCE))]
    fn heading_of_a_rule() {
        overdraw();
    }

    #[should_panic(expected = "overdrawn")]
    #[rules(repeat(2), timeout(PATIENCE))]
    fn broken_behind_a_heading() {
        misuse(leaked(), false);
        overdraw();
    }
}

#[test]
fn each_failure_must_contain_the_expected_text() {
    for place in ["under_rules", "in_a_suite"] {
        run(&format!("expected_panics::{place}::")).has_verdicts_by_name(16).says(&[
            "expects each failure of the test to contain \"overdrawn\"",
            "unmet expectation: one(account).deposit(1)",
            "a timeout is not the panic that `#[should_panic]` expects",
        ]);
    }
}

mod beside_others {
    use super::*;

    scenarios! {
        #[theory]
        #[should_panic(expected = "is_last = true")]
        fn heading_of_a_theory(is_last: bool) {
            misuse(leaked(), !is_last);
            assert!(!is_last);
        }

        #[theory]
        #[should_panic(expected = "overdrawn")]
        fn broken_theory(_flag: bool) {
            misuse(leaked(), false);
            overdraw();
        }

        #[rules]
        #[tokio::test]
        #[should_panic(expected = "overdrawn")]
        async fn broken_async_test() {
            let account = MockAccount::new();
            expectations! { one(account).deposit(1); }
            overdraw();
        }

        #[rstest]
        #[rules]
        #[timeout(MOMENT)]
        #[should_panic]
        fn broken_by_the_timeout_of_rstest() {
            hang();
        }

        #[rstest]
        #[rules]
        #[timeout(PATIENCE)]
        #[should_panic]
        fn in_time_for_rstest() {
            overdraw();
        }

        #[rstest]
        #[rules]
        #[timeout(MOMENT)]
        #[tokio::test]
        #[should_panic]
        async fn broken_by_the_async_timeout_of_rstest() {
            std::future::pending::<()>().await;
        }

        #[rstest]
        #[rules]
        #[timeout(PATIENCE)]
        #[tokio::test]
        #[should_panic]
        async fn async_and_in_time_for_rstest() {
            overdraw();
        }
    }
}

#[test]
fn so_must_those_of_a_theory_and_of_other_kinds_of_test() {
    run("expected_panics::beside_others::").has_verdicts_by_name(7);
}
