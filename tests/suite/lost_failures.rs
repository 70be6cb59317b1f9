//! Ten ways for a broken expectation to go unnoticed, each beside its well-behaved twin.

use std::sync::{Arc, Mutex};
use std::thread;

use imposterize::prelude::*;
use tokio::runtime::{Builder, Runtime};

use crate::support::*;

macro_rules! cases {
    ($($name:ident, $report:literal: |$behaves:ident, $account:ident| { $($lines:tt)* } $code:expr;)*) => {$(
        #[test]
        fn $name() {
            let run = |$behaves: bool| {
                let $account = MockAccount::new();
                expectations! { $($lines)* }
                $code
            };
            run(true);
            fails_with(&[$report], || run(false));
        }
    )*};
}

fn deposit_if(account: &MockAccount, behaves: bool) {
    if behaves {
        account.deposit(1);
    }
}

fn ignoring_its_end(work: impl FnOnce() + Send + 'static) {
    drop(thread::spawn(work).join());
}

/// Runs `task` until it waits or ends, and leaks the runtime with the task in it.
fn in_a_task(runtime: Runtime, task: impl Future<Output = ()> + Send + 'static) {
    let (started, has_started) = tokio::sync::oneshot::channel::<()>();
    drop(runtime.spawn(async move {
        let mut task = Box::pin(task);
        let _ = futures::poll!(&mut task);
        drop(started);
        task.await;
    }));
    drop(runtime.block_on(has_started));
    std::mem::forget(runtime);
}

fn one_thread() -> Runtime {
    Builder::new_current_thread().build().unwrap()
}

fn workers() -> Runtime {
    Builder::new_multi_thread().worker_threads(2).build().unwrap()
}

async fn deposit_and_wait(account: MockAccount, behaves: bool) {
    deposit_if(&account, behaves);
    std::future::pending::<()>().await;
    drop(account);
}

struct Cycle {
    account: MockAccount,
    itself: Mutex<Option<Arc<Cycle>>>,
}

cases! {
    dropped_normally, "unmet": |behaves, account| { one(account).deposit(1); } deposit_if(&{ account }, behaves);
    moved_into_an_ignored_thread, "unmet": |behaves, account| { one(account).deposit(1); }
        ignoring_its_end(move || deposit_if(&account, behaves));
    unexpected_on_an_ignored_thread, "unexpected call": |behaves, account| { allowing(account).deposit(1); } {
        let shared = Arc::new(account);
        let theirs = Arc::clone(&shared);
        ignoring_its_end(move || theirs.deposit(behaves.into()));
    };
    caught_by_the_code, "unexpected call": |behaves, account| { allowing(account).deposit(1); }
        swallow(move || account.deposit(behaves.into()));
    held_by_a_pending_task, "unmet": |behaves, account| { one(account).deposit(1); }
        in_a_task(one_thread(), deposit_and_wait(account, behaves));
    held_by_a_pending_task_on_a_worker, "unmet": |behaves, account| { one(account).deposit(1); }
        in_a_task(workers(), deposit_and_wait(account, behaves));
    wrong_argument_in_a_detached_task, "amount differs": |behaves, account| { allowing(account).deposit(1); }
        in_a_task(one_thread(), async move { account.deposit(behaves.into()) });
    wrong_argument_in_a_detached_task_on_a_worker, "amount differs": |behaves, account| { allowing(account).deposit(1); }
        in_a_task(workers(), async move { account.deposit(behaves.into()) });
    leaked, "unmet": |behaves, account| { one(account).deposit(1); } deposit_if(Box::leak(Box::new(account)), behaves);
    held_in_a_cycle, "unmet": |behaves, account| { one(account).deposit(1); } {
        let cycle = Arc::new(Cycle { account, itself: Mutex::default() });
        *cycle.itself.lock().unwrap() = Some(Arc::clone(&cycle));
        deposit_if(&cycle.account, behaves);
    };
    forbidden_on_an_owning_thread, "forbidden": |behaves, account| { never(account).deposit(_); }
        ignoring_its_end(move || deposit_if(&account, !behaves));
    out_of_order_and_then_in_order, "out of order": |behaves, account| {
        in_order! { one(account).deposit(0); one(account).deposit(1); }
    } {
        swallow(|| deposit_if(&account, !behaves));
        account.deposit(0);
        account.deposit(1);
    };
}

#[tokio::test(flavor = "multi_thread")]
async fn a_block_may_be_held_across_an_await_in_a_spawned_task() {
    let run = |behaves| {
        tokio::spawn(async move {
            let account = MockAccount::new();
            expectations! { one(account).deposit(1); }
            tokio::task::yield_now().await;
            deposit_if(&account, behaves);
        })
    };
    run(true).await.unwrap();
    assert_holds(
        run(false).await.unwrap_err().into_panic().downcast_ref::<String>().unwrap(),
        &["unmet expectation"],
    );
}

#[test]
fn a_failed_case_does_not_leak_into_the_next() {
    let stray = Mutex::new(None);
    let mut runner = proptest::test_runner::TestRunner::new(seeded(50));
    let outcome = runner.run(&(0..1000_u64), |amount| {
        let account = MockAccount::new();
        expectations! { allowing(account).deposit(lt(500)); }
        // What a failed case left running goes on to make calls.
        if let Some(old) = stray.lock().unwrap().take() {
            ignoring_its_end(move || Account::deposit(&old, 999));
        }
        *stray.lock().unwrap() = (amount >= 500).then(|| account.clone());
        swallow(|| account.deposit(amount));
        Ok(())
    });
    assert!(matches!(outcome, Err(proptest::test_runner::TestError::Fail(_, 500))), "{outcome:?}");
    stray.into_inner().unwrap().iter().for_each(|last| drop(take_failures(last)));
}
