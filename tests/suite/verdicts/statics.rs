//! Lines on `statics()` belong to one test.

use std::sync::{Arc, Barrier};
use std::time::Duration;

use super::*;

#[imposter(record)]
trait Clock {
    fn now() -> u64;
    fn zone() -> i8;
}

#[test]
fn a_block_that_statics_own_is_verified_and_ends_with_them() {
    both_ways(&["unmet expectation: one(clock).now()"], |behaves| {
        let clock = MockClock::statics();
        expectations! { in clock; one(clock).now(); allowing(clock).zone(); }
        behaves.then(MockClock::now);
        drop(clock);
        assert_thrown!("no line expects", MockClock::zone());
    });
}

fn ask_the_time() {
    expectations! { allowing(MockClock::statics()).now(); }
    MockClock::now();
}

#[test]
fn verify_knows_the_calls_of_a_block_that_has_ended() {
    ask_the_time();
    fails_with(&["forbidden"], || verify! { never(MockClock::statics()).now(); });

    let _mockery = Mockery::new();
    ask_the_time();
    ask_the_time();
    verify! { exactly(2).of(MockClock::statics()).now(); }
}

#[test]
fn but_not_those_of_an_earlier_case() {
    #[rules(repeat(3))]
    fn rounds() {
        verify! { never(MockClock::statics()).now(); }
        ask_the_time();
    }

    for _ in 0..3 {
        let clock = MockClock::statics();
        expectations! { allowing(clock).now(); }
        MockClock::now();
        verify! { one(clock).now(); }
    }
    rounds();
}

#[test]
fn a_test_with_lines_of_its_own_is_not_served_by_anothers() {
    #[imposter]
    trait Calendar {
        fn day() -> u8;
        fn year() -> u16;
    }

    let steps = Arc::new(Barrier::new(2));
    let theirs = Arc::clone(&steps);
    let holder = start("holder", move || {
        expectations! { one(MockCalendar::statics_on_all_threads()).day(); }
        [theirs.wait(), theirs.wait()]
    });
    let other = start("other", move || {
        expectations! { allowing(MockCalendar::statics()).year(); }
        steps.wait();
        MockCalendar::year();
        swallow(MockCalendar::day);
        steps.wait();
    });
    assert_holds(&report_of(holder).unwrap(), &["unmet expectation"]);
    assert_holds(&report_of(other).unwrap(), &["no line expects `day`"]);
}

#[test]
fn only_a_test_waits_long_for_statics_on_all_threads() {
    let (output, text) = child("verdicts::statics::asks_from_a_worker", &[]);
    assert!(output.status.success(), "{text}");
}

#[test]
#[ignore = "runs alone, since it holds up every other test that asks"]
fn asks_from_a_worker() {
    let ask = || drop(MockClock::statics_on_all_threads());
    let held = MockClock::statics_on_all_threads();
    let other_test = start("other", ask);
    let worker = thread::Builder::new().name("worker".to_owned()).spawn(ask).unwrap();
    assert_holds(&report_of(worker).unwrap(), &["state all lines on `MockClock` on the test's"]);
    thread::sleep(Duration::from_millis(200));
    drop(held);
    assert_eq!(report_of(other_test), None);
}

#[test]
fn a_test_that_has_timed_out_loses_its_turn() {
    let (output, text) = child("verdicts::statics::asks_after_a_timeout", &[]);
    assert!(output.status.success(), "{text}");
}

#[test]
#[ignore = "runs alone, so that its time is not spent waiting"]
fn asks_after_a_timeout() {
    #[rules(timeout(Duration::from_millis(500)))]
    fn stuck() {
        expectations! { allowing(MockClock::statics_on_all_threads()).zone(); }
        loop {
            thread::park();
        }
    }

    fails_with(&["timed out"], stuck);
    assert_thrown!("no line expects", MockClock::zone());
    expectations! { one(MockClock::statics_on_all_threads()).now().returns(5); }
    assert_eq!(MockClock::now(), 5);
}

#[test]
fn a_block_on_statics_hides_an_older_one_only_while_it_lasts() {
    let (mockery, clock) = (Mockery::new(), MockClock::statics());
    expectations! { in mockery; allowing(clock).now().returns(1); }
    mockery.verify();
    {
        expectations! { allowing(clock).now().returns(2); }
        assert_eq!(MockClock::now(), 2);
    }
    assert_eq!(MockClock::now(), 1);
}

#[test]
fn a_used_up_line_on_statics_ends_without_a_trace() {
    let clock = MockClock::statics();
    {
        expectations! { one(clock).now(); }
        MockClock::now();
    }
    fails_with(&["no line expects `now`"], MockClock::now);
    assert_eq!(take_failures(&clock).len(), 1);
}
