//! Every receiver, and none.

use std::pin::Pin;
use std::rc::Rc;
use std::sync::{Arc, Barrier};
use std::task::{Context, Poll, Waker};
use std::thread;

use imposterize::prelude::*;

use crate::support::*;

#[imposter]
trait Job {
    fn finish(self) -> u8;
    fn boxed(self: Box<Self>) -> u8;
    fn shared(self: Arc<Self>) -> u8;
    fn local(self: Rc<Self>) -> u8;
    fn borrowed(self: &Arc<Self>) -> u8;
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<u8>;
    fn retries(&mut self, n: u8) -> &mut Self;
    fn with_name(self, name: &str) -> Self;
    fn join(&self, other: &Self) -> Self;
    fn abort(&self) -> !;
    fn create(id: u32) -> Self;
    fn now() -> u64;
}

#[test]
fn receivers_by_value_and_by_pointer() {
    let mut job = MockJob::new();
    expectations! {
        one(job).finish().returns(1);
        one(job).boxed().returns(2);
        one(job).shared().returns(3);
        one(job).local().returns(4);
        one(job).borrowed().returns(5);
        one(job).poll(_).returns(Poll::Ready(6));
    }
    assert_eq!(Pin::new(&mut job).poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(6));
    let results = [
        Box::new(job.clone()).boxed(),
        Arc::new(job.clone()).shared(),
        Rc::new(job.clone()).local(),
    ];
    assert_eq!((results, Arc::new(job.clone()).borrowed(), job.finish()), ([2, 3, 4], 5, 1));
}

#[test]
fn results_of_the_mocks_own_type() {
    let (mut job, other) = (MockJob::new(), MockJob::named("other"));
    expectations! {
        exactly(2).of(job).retries(_).returns_self();
        one(job).with_name("a").returns_self();
        one(job).join(&other).returns(other.clone());
        one(MockJob::statics()).create(7).returns(MockJob::named("created"));
    }
    job.retries(1).retries(2);
    assert_eq!(job.with_name("a").join(&other), other);
    assert_eq!(format!("{:?}", MockJob::create(7)), "created");
}

#[test]
fn assert_thrown_works_on_every_receiver() {
    let mut job = MockJob::new();
    expectations! {
        one(job).abort().panics("aborted");
        one(job).finish().panics("by value");
        one(job).boxed().panics("boxed");
        one(job).shared().panics("shared");
        one(job).poll(_).panics("pinned");
    }
    assert_thrown!("aborted").when(&job).abort();
    assert_thrown!("by value").when(job.clone()).finish();
    assert_thrown!("boxed").when(Box::new(job.clone())).boxed();
    assert_thrown!("shared").when(Arc::new(job.clone())).shared();
    assert_thrown!("pinned").when(&mut job).poll(&mut Context::from_waker(Waker::noop()));
}

#[test]
fn parallel_tests_stub_one_function_differently() {
    let barrier = &Barrier::new(4);
    thread::scope(|scope| {
        for time in 0..4 {
            scope.spawn(move || {
                expectations! { one(MockJob::statics()).now().returns(time); }
                barrier.wait();
                assert_eq!(MockJob::now(), time);
            });
        }
    });
}

#[test]
fn static_lines_end_with_their_owner() {
    let statics = MockJob::statics();
    {
        expectations! { allowing(statics).now().returns(1); }
        assert_eq!(MockJob::now(), 1);
    }
    fails_with(&["unexpected call: MockJob.now()", "end with their block"], MockJob::now);
    assert_eq!(take_failures(&statics).len(), 1);
    fails_with(&["unmet expectation"], || {
        expectations! { one(MockJob::statics()).now(); }
    });
}

#[test]
fn an_inner_block_of_static_lines_leaves_the_outer_ones() {
    expectations! { allowing(MockJob::statics()).now().returns(1); }
    {
        expectations! { ignoring(MockJob::statics()); }
        assert_eq!(MockJob::now(), 0);
    }
    assert_eq!(MockJob::now(), 1);
}

#[test]
fn static_lines_neither_see_nor_report_other_threads() {
    expectations! { allowing(MockJob::statics()).now().returns(1); }
    assert!(thread::spawn(MockJob::now).join().is_err());
}

#[test]
fn a_line_must_suit_its_receiver() {
    let job = MockJob::new();
    fails_with(&["`now` has no receiver: expect it on `MockJob::statics()`"], || {
        expectations! { never(job).now(); }
    });
    fails_with(&["`finish` has a receiver"], || {
        expectations! { never(MockJob::statics()).finish(); }
    });
}

#[imposter]
trait Lottery {
    fn draw() -> u64;
}

#[test]
fn tests_take_turns_at_statics_on_all_threads() {
    thread::scope(|scope| {
        for number in 0..4 {
            scope.spawn(move || {
                expectations! { exactly(20).of(MockLottery::statics_on_all_threads()).draw().returns(number); }
                for _ in 0..20 {
                    assert_eq!(thread::spawn(MockLottery::draw).join().unwrap(), number);
                }
            });
        }
    });
    fails_with(&["forbidden"], || {
        expectations! { never(MockLottery::statics_on_all_threads()).draw(); }
        drop(thread::spawn(MockLottery::draw).join());
    });
}

#[imposter]
trait Dice {
    fn roll() -> u64;
    fn sides() -> u64;
}

#[test]
fn a_threads_own_static_lines_go_before_the_shared_ones() {
    expectations! {
        allowing(MockDice::statics_on_all_threads()).roll().returns(1);
        allowing(MockDice::statics_on_all_threads()).sides().returns(6);
        allowing(MockDice::statics()).roll().returns(2);
    }
    assert_eq!((MockDice::roll(), MockDice::sides()), (2, 6));
    expectations! { ignoring(MockDice::statics()); }
    assert_eq!(MockDice::sides(), 0);
}
