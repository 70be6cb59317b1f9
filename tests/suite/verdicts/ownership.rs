//! A failure stays until the outermost guard of its test has ended.

use std::cell::Cell;
use std::sync::LazyLock;

use futures::FutureExt;
use futures::executor::block_on;
use imposterize::rules::{Description, Rule, Statement};

use super::*;

const WRONG_CALL: &[&str] = &["unexpected call", ".balance()"];

#[test]
fn an_inner_guard_whose_panic_is_caught_leaves_the_failure() {
    both_ways(WRONG_CALL, |behaves| {
        let (_mockery, account) = (Mockery::new(), leaked());
        misuse(account, behaves);
        swallow(|| {
            expectations! { allowing(account).deposit(_); }
        });
    });
}

#[test]
fn so_does_one_that_the_wrong_call_unwinds_through() {
    both_ways(WRONG_CALL, |behaves| {
        let _mockery = Mockery::new();
        swallow(|| {
            let account = foreign_account();
            expectations! { allowing(account).deposit(_); }
            (!behaves).then(|| account.balance())
        });
    });
}

#[test]
fn so_does_one_on_a_worker() {
    both_ways(WRONG_CALL, |behaves| {
        let (_mockery, account) = (Mockery::new(), leaked());
        on_a_worker(|| {
            expectations! { allowing(account).deposit(_); }
            misuse(account, behaves);
        });
    });
}

#[test]
fn so_does_an_older_guard_that_ends_first() {
    both_ways(WRONG_CALL, |behaves| {
        let (older, _younger) = (Mockery::new(), Mockery::new());
        misuse(leaked(), behaves);
        swallow(|| drop(older));
    });
}

#[test]
fn so_do_an_inner_mockery_and_a_wait() {
    both_ways(WRONG_CALL, |behaves| {
        let (_mockery, inner, account) = (Mockery::new(), Mockery::new(), leaked());
        misuse(account, behaves);
        swallow(|| inner.verify());
        swallow(|| wait_for(account, PATIENCE));
        swallow(|| block_on(satisfied(account)));
    });
}

#[test]
fn a_guard_that_never_ends_keeps_nothing_from_the_tests_own() {
    both_ways(WRONG_CALL, |behaves| {
        let account = leaked();
        let mut task = Box::pin(async move {
            expectations! { allowing(account).deposit(_); }
            misuse(account, behaves);
            std::future::pending::<()>().await;
        });
        assert!((&mut task).now_or_never().is_none());
        std::mem::forget(task);
        drop(Mockery::new());
    });
}

#[test]
fn a_failure_that_is_taken_is_gone_for_every_guard() {
    let (_mockery, account) = (Mockery::new(), MockAccount::new());
    fails_with(&["forbidden"], || {
        expectations! { never(account).balance(); }
        misuse(&account, false);
    });
    assert_eq!(take_failures(&account).len(), 1);
}

#[test]
fn a_call_on_the_tests_thread_is_the_tests_wherever_the_impostor_was_made() {
    both_ways(WRONG_CALL, |behaves| {
        let _mockery = Mockery::new();
        misuse(Box::leak(Box::new(foreign_account())), behaves);
    });
}

#[test]
fn a_block_hears_of_what_happened_before_it_named_the_impostor() {
    both_ways(WRONG_CALL, |behaves| {
        let account: &MockAccount = Box::leak(Box::new(foreign_account()));
        on_a_worker(|| misuse(account, behaves));
        expectations! { allowing(account).deposit(_); }
    });
}

#[test]
fn a_caught_panic_leaves_earlier_impostors_to_later_guards() {
    both_ways(WRONG_CALL, |behaves| {
        let earlier = leaked();
        swallow(|| {
            let _mockery = Mockery::new();
            panic!("unrelated");
        });
        let _mockery = Mockery::new();
        on_a_worker(|| misuse(earlier, behaves));
    });
}

#[test]
fn so_does_a_caught_report_once_a_block_names_one_of_them() {
    fn test(behaves: bool, is_early: bool) {
        let (named, other) = (leaked(), leaked());
        swallow(|| {
            expectations! { one(named).deposit(1); }
        });
        on_a_worker(|| misuse(other, behaves || !is_early));
        expectations! { allowing(named).deposit(_); }
        on_a_worker(|| misuse(other, behaves || is_early));
    }
    both_ways(WRONG_CALL, |behaves| test(behaves, true));
    both_ways(WRONG_CALL, |behaves| test(behaves, false));
}

#[test]
fn a_report_of_unmet_lines_is_spent_once_raised() {
    let (_mockery, account) = (Mockery::new(), MockAccount::new());
    fails_with(&["one(account).deposit(2)"], || {
        expectations! { one(account).deposit(1); }
        expectations! { one(account).deposit(2); }
    });
}

#[test]
fn lines_that_a_caught_panic_cuts_short_are_still_due() {
    both_ways(&["unmet expectation: one(account).deposit(1)"], |behaves| {
        let (_mockery, account) = (Mockery::new(), MockAccount::new());
        swallow(|| {
            expectations! { one(account).deposit(1); }
            behaves.then(|| account.deposit(1));
            panic!("unrelated");
        });
    });
}

#[test]
fn a_panic_that_fails_the_test_is_its_whole_report() {
    #[rules]
    fn test() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        let owner = leaked();
        expectations! { in owner; one(owner).deposit(1); }
        panic!("{}", "the cause".to_owned());
    }
    assert_eq!(failure(test), "the cause");
}

fn checkpoint(behaves: bool) -> MockAccount {
    let account = MockAccount::new();
    expectations! { one(account).deposit(1); }
    behaves.then(|| account.deposit(1));
    account
}

#[test]
fn a_block_in_an_answer_is_heard_wherever_that_runs() {
    const UNMET: &[&str] = &["unmet expectation: one(account).deposit(1)"];
    both_ways(UNMET, |behaves| {
        let branch = MockBranch::new();
        expectations! { one(branch).open().answers(move || checkpoint(behaves)); }
        on_a_worker(|| branch.open());
    });
    both_ways(UNMET, |behaves| {
        let branch = MockBranch::new();
        expectations! {
            one(branch).open_later().answers(async move || {
                tokio::task::yield_now().await;
                checkpoint(behaves)
            });
        }
        on_a_worker(|| block_on(branch.open_later()));
    });
    both_ways(UNMET, |behaves| {
        let branch = MockBranch::new();
        expectations! { in branch; one(branch).open().answers(move || checkpoint(behaves)); }
        swallow(|| branch.open());
    });
}

#[test]
fn so_are_an_invalid_line_and_a_verify_in_an_answer() {
    fn in_an_answer(code: impl FnOnce() + Send + 'static) {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1).answers(move |_| code()); }
        swallow(|| account.deposit(1));
    }

    #[imposter(record)]
    trait Bell {
        fn ring(&self);
    }

    in_an_answer(|| {
        let bell = MockBell::new();
        expectations! { ignoring(bell); }
        bell.ring();
        verify! { one(bell).ring(); }
    });
    fails_with(&["is unreachable"], || {
        in_an_answer(|| {
            let bell = MockBell::new();
            expectations! { allowing(bell).ring(); one(bell).ring(); }
        });
    });
    fails_with(&["one(MockBell::new()).ring()"], || {
        in_an_answer(|| verify! { one(MockBell::new()).ring(); });
    });
}

#[test]
fn a_block_in_an_answer_does_not_raise_the_tests_failures() {
    let (branch, account) = (MockBranch::new(), MockAccount::new());
    expectations! { one(branch).open().answers(|| checkpoint(true)); }
    misuse(&account, false);
    branch.open();
    assert_eq!(take_failures(&account).len(), 1);
}

#[test]
fn an_impostor_that_an_answer_makes_is_the_tests() {
    both_ways(WRONG_CALL, |behaves| {
        let branch = MockBranch::new();
        expectations! { one(branch).open().answers(MockAccount::new); }
        on_a_worker(|| {
            let account = branch.open();
            (!behaves).then(|| account.balance())
        });
    });
}

struct Retry;

impl Rule for Retry {
    fn apply(&self, test: Statement, _: &Description) {
        let _mockery = Mockery::new();
        SHARED.with(|account| {
            expectations! { allowing(account).deposit(_); }
        });
        swallow(|| test.evaluate());
        test.evaluate();
    }
}

thread_local! {
    static SHARED: MockAccount = MockAccount::new();
    static RUNS: Cell<u8> = const { Cell::new(0) };
}

#[test]
fn each_evaluation_owns_its_failures_so_a_rule_can_retry() {
    #[rules(Retry)]
    fn flaky() {
        let is_first = RUNS.replace(1) == 0;
        SHARED.with(|account| misuse(account, !is_first));
        misuse(leaked(), !is_first);
    }

    #[rules(Retry)]
    fn broken() {
        SHARED.with(|account| misuse(account, false));
    }

    assert_eq!(report_of(start("flaky", flaky)), None);
    assert_holds(&report_of(start("broken", broken)).unwrap(), WRONG_CALL);
}

#[test]
fn an_evaluation_takes_no_failure_from_before_it() {
    static ACCOUNT: LazyLock<MockAccount> = LazyLock::new(MockAccount::new);

    #[rules]
    fn inner() {
        expectations! { allowing(ACCOUNT).deposit(_); }
    }

    both_ways(WRONG_CALL, |behaves| {
        let _mockery = Mockery::new();
        misuse(&ACCOUNT, behaves);
        swallow(inner);
    });
}

#[test]
fn under_rules_each_failure_is_reported_once() {
    #[rules]
    fn test() {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        misuse(&account, false);
    }
    let report = failure(test);
    assert_eq!(
        [report.matches("unexpected call").count(), report.matches("unmet ").count()],
        [1, 1]
    );
}

#[theory(depth = 1)]
#[ignore = "it is to fail"]
fn wrong_call_before_the_cut() {
    let account = MockAccount::new();
    expectations! { allowing(account).withdraw(_).returns_any_of([Ok(()), Err(BankError::Frozen)]); }
    let _mockery = Mockery::new();
    while account.withdraw(1).is_err() {
        misuse(&account, false);
    }
}

#[test]
fn a_path_that_is_cut_keeps_its_failures() {
    fails_with(WRONG_CALL, wrong_call_before_the_cut);
}

#[test]
fn a_failure_is_printed_once_however_many_guards_a_panic_drops() {
    let (_, text) = child("verdicts::ownership::panics_through_three_guards", &[]);
    assert_eq!(text.matches("failures up to this panic").count(), 1, "{text}");
}

#[test]
#[ignore = "run by the test before it"]
fn panics_through_three_guards() {
    let _mockeries = [(); 3].map(|()| Mockery::new());
    MockAccount::new().balance();
}
