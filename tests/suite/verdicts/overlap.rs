//! Calls that overlap, or that come from inside another, get the right verdict.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Barrier, LazyLock, Mutex};
use std::time::Duration;

use serial_test::serial;

use super::*;

#[test]
fn calls_meet_inside_an_answer_that_captures_nothing() {
    static BOTH: Barrier = Barrier::new(2);

    fn meet(amount: u64) -> bool {
        BOTH.wait().is_leader() || amount > 0
    }

    let account = MockAccount::new();
    expectations! {
        exactly(2).of(account).deposit(_).answers(|amount| {
            let twice = amount * 2;
            assert!(meet(twice) && twice.is_multiple_of(2), "{}", std::cmp::max(amount, 1));
        });
    }
    thread::scope(|scope| {
        scope.spawn(|| account.deposit(1));
        account.deposit(2);
    });
}

#[test]
fn such_an_answer_may_call_its_own_line() {
    static ACCOUNT: LazyLock<MockAccount> = LazyLock::new(MockAccount::new);
    expectations! { exactly(3).of(ACCOUNT).deposit(_).answers(|n| if n > 0 { ACCOUNT.deposit(n - 1) }); }
    ACCOUNT.deposit(2);
}

#[test]
fn an_answer_without_move_may_still_reach_what_is_static() {
    let (account, total) = (MockAccount::new(), Box::leak(Box::new(0)));
    let rate: &'static (dyn Fn() -> u64 + Sync) = &|| 5;
    expectations! {
        allowing(account).deposit(_).answers(|amount| assert!({ *total += amount; *total } < 9));
        allowing(account).balance().answers(|| rate());
    }
    account.deposit(account.balance());
    assert_thrown!("< 9", account.deposit(4));
}

struct Lease(MockPool);

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.release(None);
    }
}

#[imposter]
trait Pool {
    fn release(&self, lease: Option<Lease>) -> String;
}

#[test]
fn the_drop_of_an_argument_may_call_the_same_line() {
    let (pools, reply) = ([(); 3].map(|()| MockPool::new()), "ok".to_owned());
    expectations! {
        exactly(2).of(pools[0]).release(_).returns(reply.clone());
        exactly(2).of(pools[1]).release(_).returns(reply.clone()).local();
        exactly(2).of(pools[2]).release(_).answers(|_| "ok".to_owned());
    }
    for pool in pools {
        assert_eq!(pool.release(Some(Lease(pool.clone()))), reply);
    }
}

/// Says that it has begun, and goes on once the other end is dropped.
#[derive(Debug)]
struct Pause(Sender<()>, Mutex<Receiver<()>>);

impl Pause {
    fn new() -> (&'static Pause, Receiver<()>, Sender<()>) {
        let ((begins, has_begun), (resume, resumed)) = (channel(), channel());
        (Box::leak(Box::new(Pause(begins, Mutex::new(resumed)))), has_begun, resume)
    }

    fn take(&self) {
        self.0.send(()).unwrap();
        self.1.lock().unwrap().recv().unwrap_err();
    }
}

#[derive(Debug)]
struct Page(u8, Option<&'static Pause>);

impl Clone for Page {
    fn clone(&self) -> Self {
        self.1.inspect(|pause| pause.take());
        Page(self.0, None)
    }
}

#[imposter]
trait Book {
    fn put(&self, number: u8, page: Page);
}

#[test]
fn captors_list_overlapping_calls_in_one_order() {
    let (book, numbers, pages) = (MockBook::new(), Captor::new(), Captor::new());
    let (pause, has_begun, resume) = Pause::new();
    expectations! { exactly(2).of(book).put(numbers.capture(), pages.capture()); }
    thread::scope(|scope| {
        scope.spawn(|| book.put(1, Page(1, Some(pause))));
        has_begun.recv().unwrap();
        book.put(2, Page(2, None));
        drop(resume);
    });
    assert_eq!(numbers.values(), [1, 2]);
    assert_eq!(Vec::from_iter(pages.values().iter().map(|page: &Page| page.0)), [1, 2]);
}

#[test]
fn a_panic_in_a_captors_copy_is_remembered() {
    fails_with(&["panicked on this call"], || {
        let (book, pages, (pause, has_begun, _)) = (MockBook::new(), Captor::new(), Pause::new());
        expectations! { one(book).put(_, pages.capture()); }
        drop(has_begun);
        swallow(|| book.put(1, Page(1, Some(pause))));
    });
}

#[test]
fn a_later_call_that_finishes_first_does_not_end_a_wait() {
    let waits: [fn(&MockAccount, &States<bool>, Duration); 2] = [
        |account, _, time| wait_for(account, time),
        |_, is_used, time| wait_for(is_used.is(true), time),
    ];
    for wait in waits {
        let (account, is_used) = (MockAccount::new(), States::new("is used", false));
        let ((pause, has_begun, resume), has_ended) = (Pause::new(), AtomicBool::new(false));
        expectations! {
            at_least(1).of(account).deposit(_).then(is_used.is(true))
                .answers(move |_| pause.take())
                .returns(());
        }
        thread::scope(|scope| {
            scope.spawn(|| account.deposit(1));
            has_begun.recv().unwrap();
            scope.spawn(|| {
                while !has_ended.load(SeqCst) {
                    account.deposit(2);
                    thread::sleep(Duration::from_millis(5));
                }
            });
            let waited =
                std::panic::catch_unwind(|| wait(&account, &is_used, Duration::from_millis(100)));
            drop(resume);
            wait(&account, &is_used, PATIENCE);
            has_ended.store(true, SeqCst);
            assert!(waited.is_err());
        });
    }
}

#[test]
fn waiting_for_a_serial_lock_is_not_the_tests_time() {
    static IS_HELD: Barrier = Barrier::new(2);
    const LIMIT: Duration = Duration::from_millis(700);

    #[serial(queue)]
    fn slow() {
        IS_HELD.wait();
        thread::sleep(2 * LIMIT);
    }

    #[rules(timeout(LIMIT))]
    #[serial(queue)]
    fn lock_below() {}

    #[serial(queue)]
    #[rules(timeout(LIMIT))]
    fn lock_above() {}

    #[serial(queue)]
    #[rules(timeout(LIMIT))]
    fn with_a_result() -> Result<(), String> {
        Ok(())
    }

    let holder = start("slow", slow);
    IS_HELD.wait();
    let queued =
        [start("below", lock_below), start("above", lock_above), start("result", with_a_result)];
    assert_eq!((queued.map(report_of), report_of(holder)), ([None, None, None], None));
}

#[test]
fn a_timeout_frees_the_serial_lock() {
    #[rules(timeout(Duration::from_millis(50)))]
    #[serial(stuck)]
    fn stuck() {
        loop {
            thread::park();
        }
    }

    #[serial(stuck)]
    fn next() {}

    fails_with(&["timed out"], stuck);
    assert_eq!(report_of(start("next", next)), None);
}

#[test]
fn a_call_is_refused_if_its_state_is_left_while_its_matcher_runs() {
    fails_with(&["unexpected call: account.deposit(1)"], || {
        let (account, is_open) = (MockAccount::new(), States::new("is open", true));
        let (pause, has_begun, resume) = Pause::new();
        let slow = satisfies("slow", |_: &u64| {
            pause.take();
            true
        });
        expectations! {
            allowing(account).deposit(slow).when(is_open.is(true));
            one(account).balance().then(is_open.is(false));
        }
        thread::scope(|scope| {
            scope.spawn(|| swallow(|| account.deposit(1)));
            has_begun.recv().unwrap();
            account.balance();
            drop(resume);
        });
    });
}

/// Gives another thread the time to start waiting. Should that be late, the test still passes.
fn hold_the_turn(begins: &Sender<()>) {
    begins.send(()).unwrap();
    thread::sleep(Duration::from_millis(50));
}

#[test]
fn threads_that_have_waited_for_each_other_in_turn_are_in_no_deadlock() {
    let (account, (begins, has_begun)) = (MockAccount::new(), channel());
    let ((reads, has_read), inner) = (channel(), account.clone());
    expectations! {
        exactly(3).of(account).deposit(_).answers(move |amount| match amount {
            1 => hold_the_turn(&begins),
            2 => {}
            _ => assert_eq!(inner.balance(), 7),
        });
        exactly(2).of(account).balance().answers(move || {
            hold_the_turn(&reads);
            7
        });
    }
    let (account, has_read) = (&account, Mutex::new(has_read));
    thread::scope(|scope| {
        scope.spawn(|| {
            account.deposit(1);
            has_read.lock().unwrap().recv().unwrap();
            account.deposit(3);
        });
        has_begun.recv().unwrap();
        account.deposit(2);
        account.balance();
    });
}
