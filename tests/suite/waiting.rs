//! `wait_for` and `satisfied`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use futures::FutureExt;
use futures::executor::block_on;
use imposterize::prelude::*;

use crate::support::*;

const MOMENT: Duration = Duration::from_millis(20);

fn deposit_soon(account: &MockAccount, amounts: &'static [u64]) {
    let account = account.clone();
    thread::spawn(move || {
        thread::sleep(MOMENT);
        amounts.iter().for_each(|&amount| account.deposit(amount));
    });
}

#[test]
fn each_wait_ends_when_the_calls_and_their_answers_have() {
    let waits: [fn(&MockAccount, &States<&str>); 4] = [
        |account, _| wait_for(account, PATIENCE),
        |account, _| block_on(satisfied(account)),
        |_, pen| wait_for(pen.is("down"), PATIENCE),
        |_, pen| wait_for(pen.is_not("up"), Duration::MAX),
    ];
    for wait in waits {
        let (account, pen, amounts) = (MockAccount::new(), States::new("pen", "up"), Captor::new());
        let has_answered = Arc::new(AtomicBool::new(false));
        let flag = Arc::clone(&has_answered);
        expectations! {
            one(account).deposit(1);
            one(account).deposit(amounts.capture()).then(pen.is("down")).answers(move |_| {
                thread::sleep(MOMENT);
                flag.store(true, SeqCst);
            });
        }
        deposit_soon(&account, &[1, 2]);
        wait(&account, &pen);
        assert!(has_answered.load(SeqCst));
        assert_eq!(amounts.values(), [2]);
    }
}

#[test]
fn each_wait_ends_at_once_on_a_failure() {
    let waits: [fn(&MockAccount); 3] = [
        |account| wait_for(account, PATIENCE),
        |account| block_on(satisfied(account)),
        |_| wait_for(States::new("pen", "up").is("down"), PATIENCE),
    ];
    for wait in waits {
        let report = failure(|| {
            let account = MockAccount::new();
            expectations! { one(account).deposit(1); }
            deposit_soon(&account, &[2]);
            wait(&account);
        });
        assert!(report.starts_with("unexpected call: account.deposit(2)"), "{report}");
    }
}

#[test]
fn a_wait_hears_of_failures_of_an_impostor_from_another_thread() {
    let account = foreign_account();
    swallow(|| account.balance());
    fails_with(&["unexpected call"], || wait_for(&account, PATIENCE));
}

#[test]
fn a_timeout_reports_what_is_missing() {
    fails_with(&["unmet expectation: one(account).deposit(1)", "timed out after 20ms"], || {
        let account = MockAccount::new();
        expectations! { one(account).deposit(1); }
        wait_for(&account, MOMENT);
    });
    fails_with(&["needs the state of pen to be \"down\", and it is \"up\"", "timed out"], || {
        wait_for(States::new("pen", "up").is("down"), MOMENT);
    });
}

#[test]
fn a_state_that_holds_needs_no_wait_and_one_that_was_left_is_not_reached() {
    let (account, pen) = (MockAccount::new(), States::new("pen", 0));
    expectations! { for state in 1..3 { one(account).deposit(state).then(pen.is(state)); } }
    wait_for(pen.is(0), Duration::ZERO);
    account.deposit(1);
    account.deposit(2);
    wait_for(pen.is(2), Duration::ZERO);
    fails_with(&["timed out"], || wait_for(pen.is(1), Duration::ZERO));
}

#[test]
fn a_state_that_is_passed_through_during_the_wait_is_reached() {
    let (account, pen, seen) = (MockAccount::new(), States::new("pen", 0), AtomicBool::new(false));
    expectations! { allowing(account).deposit(_).then(pen.is(1)).then(pen.is(0)); }
    thread::scope(|scope| {
        scope.spawn(|| {
            while !seen.load(SeqCst) {
                thread::sleep(MOMENT);
                account.deposit(1);
            }
        });
        let waited = catch_unwind(AssertUnwindSafe(|| wait_for(pen.is(1), PATIENCE)));
        seen.store(true, SeqCst);
        assert!(waited.is_ok());
    });
}

#[test]
fn a_wait_does_not_end_while_an_answer_runs() {
    let (account, (release, released)) = (MockAccount::new(), mpsc::channel::<()>());
    let (enter, entered) = mpsc::channel();
    expectations! { one(account).deposit(1).answers(move |_| { enter.send(()).unwrap(); released.recv().unwrap_err(); }); }
    deposit_soon(&account, &[1]);
    entered.recv().unwrap();
    assert!(satisfied(&account).now_or_never().is_none());
    fails_with(&["an answer is still running"], || wait_for(&account, Duration::ZERO));
    drop(release);
    wait_for(&account, PATIENCE);
}

async fn waits_for_a_task() {
    let account = MockAccount::new();
    expectations! { exactly(2).of(account).deposit(_); }
    let theirs = account.clone();
    tokio::spawn(async move {
        theirs.deposit(1);
        tokio::time::sleep(MOMENT).await;
        theirs.deposit(2);
    });
    tokio::time::timeout(PATIENCE, satisfied(&account)).await.unwrap();
}

#[tokio::test]
async fn satisfied_on_one_thread() {
    waits_for_a_task().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn satisfied_on_workers() {
    tokio::spawn(waits_for_a_task()).await.unwrap();
}
