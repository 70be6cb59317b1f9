//! Racing calls, and answers that call back.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier};
use std::thread;

use imposterize::prelude::*;

use crate::support::*;

fn race<T: Send>(threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (barrier, work) = (&Barrier::new(threads), &work);
    thread::scope(|scope| {
        let start = |number| {
            scope.spawn(move || {
                barrier.wait();
                work(number)
            })
        };
        (0..threads)
            .map(start)
            .collect::<Vec<_>>()
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .collect()
    })
}

#[test]
fn racing_threads_are_served_exactly_as_counted() {
    let (account, mut served) = (MockAccount::new(), 0);
    expectations! {
        exactly(5000).of(account).balance().answers(move || { served += 1; served });
        allowing(account).balance().returns(0);
    }
    let mut answers = race(8, |_| Vec::from_iter((0..1000).map(|_| account.balance()))).concat();
    answers.retain(|&answer| answer > 0);
    answers.sort_unstable();
    assert_eq!(answers, Vec::from_iter(1..=5000));
}

#[test]
fn racing_threads_are_refused_past_the_count() {
    let (account, served) = (MockAccount::new(), AtomicUsize::new(0));
    expectations! { exactly(30).of(account).deposit(_); }
    race(8, |_| (0..5).for_each(|_| swallow(|| (account.deposit(1), served.fetch_add(1, SeqCst)))));
    assert_eq!((served.into_inner(), take_failures(&account).len()), (30, 10));
}

#[test]
fn racing_threads_use_each_line_of_a_queue_once() {
    let account = MockAccount::new();
    expectations! { for amount in 0..4000 { one(account).balance().returns(amount); one(account).deposit(_); } }
    let calls = |_| Vec::from_iter((0..500).map(|_| (account.deposit(1), account.balance()).1));
    let mut answers = race(8, calls).concat();
    answers.sort_unstable();
    assert_eq!(answers, Vec::from_iter(0..4000));
    fails_with(&["is used up"], || account.deposit(1));
    take_failures(&account);
}

#[test]
fn a_line_that_is_used_up_while_its_matcher_runs_refuses_the_call() {
    let account = MockAccount::new();
    let (rival, has_called) = (account.clone(), AtomicBool::new(false));
    expectations! { one(account).withdraw(|_| has_called.swap(true, SeqCst) || rival.withdraw(1).is_ok()); }
    fails_with(&["unexpected call: account.withdraw(2)", "is used up"], || account.withdraw(2));
    take_failures(&account);
}

#[test]
fn a_state_change_is_atomic_with_its_call() {
    let (accounts, light) = ([MockAccount::new(), MockAccount::new()], States::new("light", false));
    expectations! {
        for account in &accounts {
            allowing(account).withdraw(gt(0)).when(light.is(false)).then(light.is(true));
            allowing(account).withdraw(gt(0)).when(light.is(true)).then(light.is(false)).returns(Err(BankError::Frozen));
        }
    }
    let switched_on =
        race(8, |thread| (0..500).filter(|_| accounts[thread % 2].withdraw(1).is_ok()).count());
    assert_eq!(switched_on.iter().sum::<usize>(), 2000);
}

#[test]
fn user_code_may_call_its_own_impostor_and_state_lines() {
    let (account, pen) = (MockAccount::new(), States::new("pen", "up"));
    let (in_answer, in_matcher) = (account.clone(), account.clone());
    expectations! {
        at_least(1).of(account).balance().returns(7).then(pen.is("down"));
        one(account).withdraw(|amount| *amount == in_matcher.balance()).when(pen.is_not("gone")).answers(move |amount| {
            expectations! { one(in_answer).deposit(amount); }
            in_answer.deposit(in_answer.balance());
            Ok(())
        });
    }
    assert_eq!(account.withdraw(7), Ok(()));
}

#[test]
fn an_answer_may_recurse_through_other_lines() {
    let account = MockAccount::new();
    expectations! {
        for depth in 1..=3 {
            let inner = account.clone();
            one(account).deposit(depth).answers(move |amount| inner.deposit(amount - 1));
        }
        one(account).deposit(0);
    }
    account.deposit(3);
}

#[test]
fn an_answer_that_re_enters_itself_fails() {
    fails_with(&["unexpected call: account.deposit(0)", "cannot re-enter itself"], || {
        let account = MockAccount::new();
        let inner = account.clone();
        expectations! { allowing(account).deposit(_).answers(move |amount| if amount > 0 { inner.deposit(0) }); }
        swallow(|| account.deposit(1));
        account.deposit(0);
    });
}

#[test]
fn two_answers_may_wait_for_each_other() {
    let (account, barrier) = (MockAccount::new(), Arc::new(Barrier::new(2)));
    expectations! {
        for amount in 0..2 {
            let barrier = Arc::clone(&barrier);
            one(account).deposit(amount).answers(move |_| { barrier.wait(); });
        }
    }
    race(2, |thread| account.deposit(thread as u64));
}

#[test]
fn answers_that_need_each_others_turn_fail_and_do_not_hang() {
    fails_with(&["a deadlock"], || {
        let (account, barrier) = (MockAccount::new(), Arc::new(Barrier::new(2)));
        expectations! {
            for amount in 0..2 {
                let (barrier, inner, mut is_first) = (Arc::clone(&barrier), account.clone(), true);
                allowing(account).deposit(amount).answers(move |amount| {
                    if std::mem::take(&mut is_first) {
                        barrier.wait();
                        inner.deposit(1 - amount);
                    }
                });
            }
        }
        race(2, |thread| swallow(|| account.deposit(thread as u64)));
    });
}
