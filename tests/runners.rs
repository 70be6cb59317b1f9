//! A program with a `Runner`, which `suite/runner.rs` starts. `SUBJECT` says which.

#[path = "../examples/prices.rs"]
mod prices;

use std::time::Duration;

use imposterize::prelude::*;
use imposterize::rules::{Listener, SuiteFinished, SuiteStarted, TestFinished, timeout};
use imposterize::runner::Runner;

#[imposter]
trait Bell {
    fn ring(&self);
}

struct Printer;

impl Listener for Printer {
    fn suite_started(&self, suite: &SuiteStarted) {
        eprintln!("heard: {} starts", suite.name);
    }

    fn test_finished(&self, test: &TestFinished) {
        eprintln!("heard: {} {:?}", test.name, test.verdict);
    }

    fn suite_finished(&self, suite: &SuiteFinished) {
        eprintln!("heard: {} passed, {} failed", suite.passed, suite.failed);
    }
}

fn swallows_a_wrong_call() {
    let bell = MockBell::new();
    drop(std::thread::spawn(move || bell.ring()).join());
}

fn leaks_an_unmet_line() {
    let bell = MockBell::new();
    expectations! { in bell; one(bell).ring(); }
    std::mem::forget(bell);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let runner = Runner::new().listener(Printer);
    match std::env::var("SUBJECT")?.as_str() {
        "prices" => return prices::main(),
        "twice" => runner.test("a", || ()).test("a", || ()),
        "control" => runner.test("a\nb", || ()),
        "blank" => runner.test(" ", || ()),
        "empty" => runner,
        "hangs" => runner.test("hangs", std::thread::park).rule(timeout(Duration::from_millis(50))),
        _ => runner
            .test("passes", || assert_that!(1 + 1, 2))
            .test("errs", || "x".parse::<u8>().map(drop))
            .test("checks", || {
                check_that!(1, 2);
                check_that!(3, 4);
            })
            .test("swallows", swallows_a_wrong_call)
            .test("leaks", leaks_an_unmet_line),
    }
    .run()
}
