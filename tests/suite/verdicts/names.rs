//! No name of a thread keeps a failure from the test that made the mock.

use std::sync::{Barrier, OnceLock};

use super::scenarios::{has_symbols, run, scenarios};
use super::*;

const NAMES: [&str; 6] = [
    "app::worker",
    "worker",
    "main",
    "tokio-runtime-worker",
    "tests::right",
    "verdicts::names::a_wrong_call_fails_the_maker_on_a_thread_of_any_name",
];

fn on_a_thread_named(work: impl Fn() + Sync, name: &str) {
    thread::scope(|scope| {
        drop(
            thread::Builder::new().name(name.to_owned()).spawn_scoped(scope, &work).unwrap().join(),
        );
    });
}

#[test]
fn a_wrong_call_fails_the_maker_on_a_thread_of_any_name() {
    for name in NAMES {
        for has_own_block in [false, true] {
            let test = start("broken", move || {
                let _mockery = Mockery::new();
                let account = leaked();
                let work = || {
                    let _own = has_own_block.then(Mockery::new);
                    account.balance();
                };
                on_a_thread_named(work, name);
            });
            assert_holds(&report_of(test).expect(name), &["unexpected call"]);
        }
    }
}

#[test]
fn it_fails_a_test_that_has_only_named_the_mock_too() {
    let account = foreign_account();
    let call_wrongly = || {
        let work = || {
            expectations! { allowing(account).deposit(_); }
            account.balance();
        };
        on_a_thread_named(work, "app::worker");
    };
    fails_with(&["unexpected call"], || {
        expectations! { allowing(account).deposit(_); }
        call_wrongly();
    });
    on_a_thread_named(|| misuse(&account, false), "app::worker");
    fails_with(&["unexpected call"], || {
        expectations! { allowing(account).deposit(_); }
    });
}

#[test]
fn rules_verify_what_a_named_worker_has_stated() {
    #[rules]
    fn test() {
        let account = leaked();
        on_a_thread_named(|| expectations! { in account; one(account).deposit(1); }, "app::worker");
    }
    fails_with(&["unmet expectation"], test);
}

/// The maker of a mock holds a block, while another test calls that mock wrongly on its own thread.
struct SharedMock(OnceLock<MockAccount>, Barrier);

impl SharedMock {
    const fn new() -> Self {
        SharedMock(OnceLock::new(), Barrier::new(2))
    }

    fn make(&self) {
        let account = self.0.get_or_init(MockAccount::new);
        expectations! { allowing(account).deposit(_); }
        self.1.wait();
        self.1.wait();
    }

    fn misuse(&self) {
        self.1.wait();
        misuse(self.0.get().unwrap(), false);
        self.1.wait();
    }
}

static WITH_A_GUARD: SharedMock = SharedMock::new();
static WITHOUT_A_GUARD: SharedMock = SharedMock::new();

scenarios! {
    #[test]
    fn guarded_maker() {
        WITH_A_GUARD.make();
    }

    #[test]
    fn guarded_broken_caller() {
        let _mockery = Mockery::new();
        WITH_A_GUARD.misuse();
    }

    #[test]
    fn unguarded_maker() {
        WITHOUT_A_GUARD.make();
    }

    #[test]
    fn unguarded_caller() {
        WITHOUT_A_GUARD.misuse();
    }
}

#[test]
fn a_call_on_another_tests_own_thread_is_that_tests_failure() {
    let run = run("names::guarded_").says(&["guarded_broken_caller ... FAILED"]);
    // Only symbols can show that a thread is a test's. Without them the maker is blamed too.
    assert_eq!(run.output.contains("guarded_maker ... ok"), has_symbols(), "{}", run.output);
}

#[test]
fn the_run_fails_if_that_test_has_no_guard() {
    let run = run("names::unguarded_").says(&["unexpected call: account.balance()"]);
    assert_eq!(run.code, Some(101));
    if has_symbols() {
        assert_eq!(run.tests_that_fail_the_run(), ["verdicts::names::unguarded_caller"]);
    }
}
