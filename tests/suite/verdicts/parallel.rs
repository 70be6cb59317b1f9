//! One test never takes another's failures, though they share a runtime or an impostor.

use std::sync::{Arc, Barrier};

use tokio::runtime::Builder;
use tokio::sync::Notify;

use super::*;

/// Runs two tasks on one worker. The inner one starts after the outer one, and ends before it.
fn nested(outer: fn(Arc<[Notify; 2]>) -> Task, inner: fn() -> Task) -> [bool; 2] {
    let runtime = Builder::new_multi_thread().worker_threads(1).build().unwrap();
    let steps = Arc::new([Notify::new(), Notify::new()]);
    let outer = runtime.spawn(outer(Arc::clone(&steps)));
    runtime.block_on(async {
        steps[0].notified().await;
        let inner_passes = tokio::spawn(inner()).await.is_ok();
        steps[1].notify_one();
        [outer.await.is_ok(), inner_passes]
    })
}

type Task = futures::future::BoxFuture<'static, ()>;

async fn let_the_other_run(steps: &[Notify; 2]) {
    steps[0].notify_one();
    steps[1].notified().await;
}

fn outer<const BEHAVES: bool>(steps: Arc<[Notify; 2]>) -> Task {
    Box::pin(async move {
        let (mockery, account) = (Mockery::new(), leaked());
        expectations! { in mockery; allowing(account).deposit(_); }
        misuse(account, BEHAVES);
        let_the_other_run(&steps).await;
    })
}

fn inner<const BEHAVES: bool>() -> Task {
    Box::pin(async {
        let account = leaked();
        expectations! { one(account).deposit(1); }
        account.deposit(1);
        satisfied(account).await;
        misuse(account, BEHAVES);
    })
}

#[test]
fn tasks_on_one_worker_keep_their_own_verdicts() {
    assert_eq!(nested(outer::<true>, inner::<true>), [true, true]);
    assert_eq!(nested(outer::<false>, inner::<true>), [false, true]);
    assert_eq!(nested(outer::<true>, inner::<false>), [true, false]);
    assert_eq!(nested(outer::<false>, inner::<false>), [false, false]);
}

#[test]
fn a_task_hears_of_an_impostor_that_it_has_made_and_not_named() {
    let outer = |steps: Arc<[Notify; 2]>| -> Task {
        Box::pin(async move {
            let _mockery = Mockery::new();
            misuse(leaked(), false);
            let_the_other_run(&steps).await;
        })
    };
    assert_eq!(nested(outer, inner::<true>), [false, true]);
}

#[test]
fn a_call_on_a_tests_own_thread_fails_that_test_alone() {
    let account: &MockAccount = Box::leak(Box::new(foreign_account()));
    let steps = Arc::new(Barrier::new(2));
    let run = |name, behaves| {
        let steps = Arc::clone(&steps);
        start(name, move || {
            expectations! { allowing(account).deposit(_); }
            steps.wait();
            misuse(account, behaves);
            steps.wait();
        })
    };
    let [right, broken] = [run("right", true), run("broken", false)].map(report_of);
    assert_eq!(right, None);
    assert_holds(&broken.unwrap(), &["unexpected call"]);
}

#[test]
fn what_one_test_left_on_a_shared_impostor_is_not_the_next_ones() {
    let account: &MockAccount = Box::leak(Box::new(foreign_account()));
    assert!(report_of(start("first", || account.balance())).is_some());
    let second = start("second", move || {
        expectations! { allowing(account).deposit(_); }
    });
    assert_eq!(report_of(second), None);
}
