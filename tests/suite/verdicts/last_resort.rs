//! A failure whose panic cannot reach its test fails the run, once the other tests have finished.

use std::cell::RefCell;
use std::sync::mpsc;

use super::scenarios::{has_symbols, run, scenarios};
use super::*;

fn expecting_a_deposit() -> MockAccount {
    let account = MockAccount::new();
    expectations! { in account; one(account).deposit(1); }
    account
}

fn allowing_deposits() -> MockAccount {
    let account = MockAccount::new();
    expectations! { allowing(account).deposit(_); }
    account
}

fn drop_on_a_worker<T: Send>(value: T) {
    on_a_worker(|| drop(value));
}

async fn drop_a_broken_mockery_in_a_task() {
    let mockery = Mockery::new();
    expectations! { in mockery; one(leaked()).deposit(1); }
    assert!(tokio::spawn(async { drop(mockery) }).await.is_err());
}

mod on_threads {
    use super::*;

    thread_local!(static KEPT: RefCell<Option<Mockery>> = const { RefCell::new(None) });

    scenarios! {
        #[test]
        fn dropped_on_a_worker() {
            drop_on_a_worker(expecting_a_deposit());
        }

        #[test]
        fn dropped_by_a_workers_panic() {
            let account = expecting_a_deposit();
            on_a_worker(move || assert!(format!("{account:?}").is_empty()));
        }

        #[test]
        fn dropped_on_a_worker_that_has_the_tests_name() {
            let account = expecting_a_deposit();
            let worker = thread::Builder::new().name(thread::current().name().unwrap().to_owned());
            assert!(worker.spawn(|| drop(account)).unwrap().join().is_err());
        }

        #[tokio::test(flavor = "multi_thread")]
        async fn dropped_on_a_pool() {
            let account = expecting_a_deposit();
            assert!(tokio::spawn(async { drop(account) }).await.is_err());
        }

        #[test]
        fn called_wrongly_on_a_worker() {
            let account = allowing_deposits();
            on_a_worker(move || account.balance());
        }

        #[test]
        fn called_wrongly_on_a_worker_and_leaked() {
            let account = leaked();
            on_a_worker(|| account.balance());
        }

        #[test]
        fn called_wrongly_and_dropped_on_a_worker() {
            let account = allowing_deposits();
            misuse(&account, false);
            drop_on_a_worker(account);
        }

        #[test]
        fn called_wrongly_under_a_workers_block_for_another_mock() {
            let account = allowing_deposits();
            on_a_worker(move || {
                let other = MockAccount::new();
                expectations! { ignoring(other); }
                account.balance();
            });
        }

        #[test]
        fn dropped_under_a_workers_block_for_another_mock() {
            let account = expecting_a_deposit();
            on_a_worker(move || {
                let other = MockAccount::new();
                expectations! { ignoring(other); }
                drop(account);
            });
        }

        #[test]
        fn called_wrongly_under_a_leaked_mockery() {
            std::mem::forget(Mockery::new());
            let account = allowing_deposits();
            on_a_worker(move || account.balance());
        }

        #[test]
        fn mockery_dropped_on_a_worker() {
            let mockery = Mockery::new();
            expectations! { in mockery; one(leaked()).deposit(1); }
            drop_on_a_worker(mockery);
        }

        #[test]
        fn mockery_kept_in_a_thread_local() {
            let mockery = Mockery::new();
            expectations! { in mockery; one(leaked()).deposit(1); }
            KEPT.set(Some(mockery));
        }
    }
}

#[test]
fn a_failure_on_another_thread_fails_the_run_and_names_its_test() {
    let run = run("last_resort::on_threads::").has_verdicts_by_name(12);
    assert_eq!(run.code, Some(101));
    assert_eq!(run.tests_that_fail_the_run().len(), 12, "{}", run.output);
    let after_the_summary = run.output.split_once("test result: ok").unwrap().1;
    assert_holds(
        after_the_summary,
        &[
            "the test `verdicts::last_resort::on_threads::dropped_on_a_worker`",
            "unmet expectation: one(account).deposit(1)",
            "unexpected call: account.balance()",
            "on another thread",
            "it has never ended",
            "Put `#[rules]` on the test",
        ],
    );
}

mod in_tasks {
    use super::*;

    scenarios! {
        #[tokio::test]
        async fn dropped_in_a_task() {
            let account = expecting_a_deposit();
            assert!(tokio::spawn(async { drop(account) }).await.is_err());
        }

        #[tokio::test]
        async fn dropped_as_the_runtime_shuts_down() {
            let account = expecting_a_deposit();
            tokio::spawn(async move {
                std::future::pending::<()>().await;
                account.deposit(1);
            });
        }

        #[tokio::test]
        async fn called_wrongly_in_a_task() {
            let account = allowing_deposits();
            assert!(tokio::spawn(async move { account.balance() }).await.is_err());
        }

        #[tokio::test]
        async fn called_wrongly_while_a_task_holds_a_block_for_another_mock() {
            let account = allowing_deposits();
            tokio::spawn(async {
                let other = MockAccount::new();
                expectations! { ignoring(other); }
                std::future::pending::<()>().await;
            });
            assert!(tokio::spawn(async move { account.balance() }).await.is_err());
        }

        #[tokio::test]
        async fn mockery_dropped_in_a_task() {
            drop_a_broken_mockery_in_a_task().await;
        }
    }
}

#[test]
fn so_does_one_in_a_task_on_the_tests_thread_unless_the_build_is_stripped() {
    let run = run("last_resort::in_tasks::").has_verdicts_by_name(5);
    let expected = if has_symbols() { (Some(101), 5) } else { (Some(0), 0) };
    assert_eq!((run.code, run.tests_that_fail_the_run().len()), expected, "{}", run.output);
}

scenarios! {
    #[tokio::test]
    #[rules]
    async fn mockery_in_a_task_under_rules() {
        drop_a_broken_mockery_in_a_task().await;
    }
}

#[test]
fn under_rules_a_mockery_in_a_task_fails_the_test_itself_unless_the_build_is_stripped() {
    let run = run("last_resort::mockery_in_a_task_under_rules").never_says("so the run fails");
    run.says(if has_symbols() { &["1 failed", "unmet expectation"] } else { &["1 passed"] });
}

mod handled {
    use super::*;

    #[imposter]
    trait Clock {
        fn now() -> u64;
    }

    scenarios! {
        #[test]
        fn met_on_a_worker() {
            let account = expecting_a_deposit();
            on_a_worker(move || account.deposit(1));
        }

        #[test]
        fn plain_block_on_a_worker() {
            let account = MockAccount::new();
            let worker = thread::spawn(move || {
                expectations! { one(account).deposit(1); }
            });
            assert!(worker.join().is_err());
        }

        #[test]
        fn wrong_call_under_a_workers_block_for_that_mock() {
            let account = MockAccount::new();
            let worker = thread::spawn(move || {
                expectations! { never(account); }
                account.balance();
            });
            assert!(worker.join().is_err());
        }

        #[test]
        fn broken_on_a_worker_that_has_a_block_for_another_mock() {
            let account = allowing_deposits();
            on_a_worker(|| {
                let other = MockAccount::new();
                expectations! { ignoring(other); }
                account.balance();
            });
        }

        #[tokio::test]
        async fn caught_on_the_tests_thread() {
            tokio::task::yield_now().await;
            fails_with(&["unmet expectation"], || drop(expecting_a_deposit()));
        }

        #[test]
        fn taken_on_purpose() {
            let account = allowing_deposits();
            on_a_worker(|| account.balance());
            assert_eq!(take_failures(&account).len(), 1);
        }

        #[test]
        #[should_panic]
        fn expected_to_panic() {
            let account = expecting_a_deposit();
            thread::spawn(|| drop(account)).join().unwrap();
        }

        #[tokio::test]
        async fn skipped() {
            let account = expecting_a_deposit();
            tokio::spawn(async move { account.deposit(1) });
            assume!(std::hint::black_box(false));
        }

        #[test]
        fn called_after_the_tests_end() {
            let (sender, receiver) = mpsc::channel();
            start("over", move || sender.send(allowing_deposits()).unwrap()).join().unwrap();
            on_a_worker(move || receiver.recv().unwrap().balance());
        }

        #[test]
        fn background_task_that_outlasts_a_block_on_statics() {
            let runtime = tokio::runtime::Runtime::new().unwrap();
            {
                expectations! { allowing(MockClock::statics_on_all_threads()).now(); }
            }
            assert!(runtime.block_on(runtime.spawn(async { MockClock::now() })).is_err());
        }

        #[test]
        #[rules]
        fn broken_under_rules() {
            drop_on_a_worker(expecting_a_deposit());
        }

        #[test]
        #[rules]
        fn broken_with_a_mockery_under_rules() {
            let mockery = Mockery::new();
            expectations! { in mockery; one(leaked()).deposit(1); }
            drop_on_a_worker(mockery);
        }

        #[test]
        fn broken_before_a_later_block() {
            let other = MockAccount::new();
            drop_on_a_worker(expecting_a_deposit());
            expectations! { ignoring(other); }
        }
    }
}

#[test]
fn a_failure_that_a_test_reports_or_takes_leaves_the_run_alone() {
    run("last_resort::handled::").has_verdicts_by_name(13).never_says("so the run fails");
}
