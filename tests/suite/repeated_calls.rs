//! After its first call, an impostor serves plain lines by a shorter way, which must act the same.

use std::cell::RefCell;
use std::sync::mpsc::{TryRecvError, channel};
use std::sync::{Arc, Barrier};
use std::thread;

use imposterize::prelude::*;

use crate::support::*;

#[test]
fn each_new_line_takes_effect_however_many_calls_came_before() {
    let account = MockAccount::new();
    for round in 0..100 {
        expectations! { allowing(account).balance().returns(round); }
        for _ in 0..=round % 7 {
            assert_eq!(account.balance(), round);
        }
    }
}

#[test]
fn a_later_catch_all_or_never_line_still_refuses_a_call() {
    fails_with(&["forbidden by: never(account)"], || {
        let account = MockAccount::new();
        expectations! { allowing(account).deposit(1); }
        (0..9).for_each(|_| account.deposit(1));
        expectations! { never(account); }
        (0..9).for_each(|_| swallow(|| account.deposit(1)));
        assert_eq!(take_failures(&account).len(), 9);
        account.deposit(1);
    });
    fails_with(&["forbidden by: never(account).deposit(2)"], || {
        let account = MockAccount::new();
        expectations! { never(account).deposit(2); allowing(account).deposit(_); }
        (0..9).for_each(|_| account.deposit(1));
        account.deposit(2);
    });
}

#[test]
fn a_queue_serves_each_line_once_in_any_order() {
    for order in [[0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [0, 2, 1, 4, 3], [1, 2, 0, 3, 4]] {
        let account = MockAccount::new();
        expectations! { for amount in 0..5 { one(account).deposit(amount); } }
        for amount in order {
            account.deposit(amount);
            fails_with(&["is used up"], || account.deposit(amount));
        }
        assert_eq!(take_failures(&account).len(), 5);
    }
}

#[test]
fn a_line_keeps_its_place_until_its_last_call() {
    let account = MockAccount::new();
    expectations! { exactly(4).of(account).balance().returns(1); one(account).balance().returns(2); }
    assert_eq!([(); 5].map(|()| account.balance()), [1, 1, 1, 1, 2]);
}

#[test]
fn a_captor_sees_every_call_of_a_line_with_a_constant_answer() {
    let (account, amounts) = (MockAccount::new(), Captor::new());
    expectations! { allowing(account).withdraw(amounts.capture()).returns(Ok(())); }
    (0..5).for_each(|amount| account.withdraw(amount).unwrap());
    assert_eq!(amounts.values(), [0, 1, 2, 3, 4]);
}

#[test]
fn a_swallowed_panic_of_a_matcher_is_remembered() {
    fails_with(&["a matcher or predicate panicked"], || {
        let account = MockAccount::new();
        expectations! { allowing(account).deposit(|amount| 100 / amount > 0); }
        (1..5).for_each(|amount| account.deposit(amount));
        swallow(|| account.deposit(0));
    });
}

#[test]
fn the_last_of_several_calls_wakes_a_waiting_task() {
    let (output, text) = child("repeated_calls::waits_for_three_calls", &[]);
    assert!(output.status.success(), "{text}");
}

#[test]
#[ignore = "runs alone, since the calls of other tests would wake it too"]
fn waits_for_three_calls() {
    let account = MockAccount::new();
    expectations! { exactly(3).of(account).deposit(1); }
    let (waker, wakes) = sending_waker();
    let mut context = std::task::Context::from_waker(&waker);
    let mut waiting = std::pin::pin!(satisfied(&account));
    (0..2).for_each(|_| account.deposit(1));
    assert!(waiting.as_mut().poll(&mut context).is_pending());
    account.deposit(1);
    assert_eq!(wakes.try_recv(), Ok(()));
    assert!(waiting.poll(&mut context).is_ready());
}

fn sending_waker() -> (std::task::Waker, std::sync::mpsc::Receiver<()>) {
    struct Sends(std::sync::mpsc::Sender<()>);

    impl std::task::Wake for Sends {
        fn wake(self: Arc<Self>) {
            let _ = self.0.send(());
        }
    }

    let (sender, wakes) = channel();
    (Arc::new(Sends(sender)).into(), wakes)
}

#[imposter]
trait Clock {
    fn now() -> u64;
    fn meeting(&self) -> Meeting;
}

#[test]
fn what_a_static_line_holds_is_dropped_with_its_block() {
    expectations! { allowing(MockClock::statics()).now().returns(1); }
    let (sender, receiver) = channel();
    {
        expectations! { allowing(MockClock::statics()).now().answers(move || sender.send(()).map_or(0, |()| 2)); }
        assert_eq!([(); 5].map(|()| <MockClock as Clock>::now()), [2; 5]);
    }
    assert_eq!(receiver.try_iter().count(), 5);
    assert_eq!(receiver.try_recv(), Err(TryRecvError::Disconnected));
    assert_eq!(<MockClock as Clock>::now(), 1);
}

thread_local!(static PLACE: RefCell<Option<Arc<Barrier>>> = const { RefCell::new(None) });

/// Its default is made only once two threads are making one.
struct Meeting {
    is_first: bool,
}

impl Default for Meeting {
    fn default() -> Self {
        Meeting { is_first: PLACE.take().is_some_and(|place| place.wait().is_leader()) }
    }
}

#[test]
fn calls_to_an_answer_that_stores_nothing_overlap() {
    let (clock, place) = (MockClock::new(), Arc::new(Barrier::new(2)));
    expectations! { exactly(2).of(clock).meeting(); }
    let (sender, meetings) = channel();
    for _ in 0..2 {
        let (clock, place, sender) = (clock.clone(), Arc::clone(&place), sender.clone());
        thread::spawn(move || {
            PLACE.set(Some(place));
            sender.send(clock.meeting().is_first)
        });
    }
    let [one, other] = [(); 2].map(|()| meetings.recv_timeout(PATIENCE).unwrap());
    assert_ne!(one, other);
}

#[test]
#[expect(non_snake_case)]
fn a_variable_that_looks_like_a_constant_is_an_answer_too() {
    for BALANCE in [1, 2] {
        let account = MockAccount::new();
        expectations! { allowing(account).balance().returns(BALANCE); }
        assert_eq!([(); 3].map(|()| account.balance()), [BALANCE; 3]);
    }
}
