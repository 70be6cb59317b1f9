//! The time of one matched call with two equality arguments.

use std::hint::black_box;
use std::time::Instant;

use imposterize::{expectations, imposter};
use mockall::predicate::eq;
use unimock::{MockFn, Unimock, matching, unimock};

use crate::scratch::median;

const ROUNDS: usize = 101;
const STEADY_CALLS: u64 = 20_000;
const QUEUED: u64 = 10_000;

#[imposter(name = ImpostorOfStore)]
#[unimock(api = StoreMock)]
#[mockall::automock]
trait Store {
    fn get(&self, id: u64, key: &str) -> u64;
}

fn nanoseconds_a_call(store: &dyn Store, calls: u64, id: fn(u64) -> u64) -> f64 {
    let start = Instant::now();
    for call in 0..calls {
        assert_eq!(black_box(store).get(id(call), "key"), 5);
    }
    start.elapsed().as_secs_f64() * 1e9 / calls as f64
}

fn steady(store: &dyn Store) -> f64 {
    nanoseconds_a_call(store, 1000, |_| 7);
    nanoseconds_a_call(store, STEADY_CALLS, |_| 7)
}

fn ours() -> f64 {
    let store = ImpostorOfStore::new();
    expectations! { allowing(store).get(7, "key").returns(5); }
    steady(&store)
}

/// Unlike a constant, a stored value may be cloned by only one thread at a time.
fn ours_stored() -> f64 {
    let (store, value) = (ImpostorOfStore::new(), 5);
    expectations! { allowing(store).get(7, "key").returns(value); }
    steady(&store)
}

fn ours_queued() -> f64 {
    let store = ImpostorOfStore::new();
    expectations! { for id in 0..QUEUED { one(store).get(id, "key").returns(5); } }
    nanoseconds_a_call(&store, QUEUED, |call| call)
}

fn mockall() -> f64 {
    let mut store = MockStore::new();
    store.expect_get().with(eq(7), eq("key")).return_const(5_u64);
    steady(&store)
}

fn mockall_queued() -> f64 {
    let mut store = MockStore::new();
    for id in 0..QUEUED {
        store.expect_get().with(eq(id), eq("key")).times(1).return_const(5_u64);
    }
    nanoseconds_a_call(&store, QUEUED, |call| call)
}

fn unimock() -> f64 {
    steady(&Unimock::new(StoreMock::get.each_call(matching!(7, "key")).returns(5_u64)))
}

/// The median of each subject's samples. They take turns, so that a slow spell hits all alike.
fn medians<const N: usize>(subjects: [fn() -> f64; N]) -> [f64; N] {
    let samples: Vec<[f64; N]> = (0..ROUNDS).map(|_| subjects.map(|subject| subject())).collect();
    std::array::from_fn(|subject| median(samples.iter().map(|round| round[subject])))
}

pub fn measure() {
    let [ours, stored, queued, unimock, mockall] =
        medians([ours, ours_stored, ours_queued, unimock, mockall]);
    let mockall_queued = mockall_queued();
    println!(
        "\n| Call, ns | imposterize | unimock | mockall | of unimock |\n|---|---|---|---|---|"
    );
    println!("| steady state | {ours:.0} | {unimock:.0} | {mockall:.0} | {:.2} |", ours / unimock);
    println!(
        "| the same, answered from a variable | {stored:.0} | {unimock:.0} | {mockall:.0} | {:.2} |",
        stored / unimock
    );
    println!("| {QUEUED} once-only lines, in order | {queued:.0} | | {mockall_queued:.0} | |");
    println!(
        "\nA queued call takes imposterize {:.2} times a plain one, and mockall {:.0} times.",
        queued / ours,
        mockall_queued / mockall
    );
}
