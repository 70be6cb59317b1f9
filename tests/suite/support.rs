//! A small domain, and ways of watching a test fail.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::{Command, Output};
use std::time::Duration;

use imposterize::prelude::*;

/// For waits that are expected to end long before.
pub const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Debug, Clone, PartialEq)]
pub enum BankError {
    Overdrawn { by: u64 },
    Frozen,
}

impl fmt::Display for BankError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            BankError::Overdrawn { by } => write!(f, "overdrawn by {by}"),
            BankError::Frozen => f.write_str("the account is frozen"),
        }
    }
}

impl std::error::Error for BankError {}

#[imposter]
pub trait Account {
    fn deposit(&self, amount: u64);
    fn withdraw(&self, amount: u64) -> Result<(), BankError>;
    fn balance(&self) -> u64;

    fn is_empty(&self) -> bool {
        self.balance() == 0
    }
}

/// An impostor that no guard of this thread knows until it names it.
pub fn foreign_account() -> MockAccount {
    std::thread::spawn(MockAccount::new).join().unwrap()
}

#[derive(Debug, Clone, PartialEq)]
pub struct User {
    pub id: u32,
    pub name: String,
    pub age: u8,
}

pub fn ann() -> User {
    User { id: 1, name: "Ann".into(), age: 30 }
}

/// Has no trait at all.
pub struct Opaque;

/// The report that `test` fails with.
#[track_caller]
pub fn failure<T>(test: impl FnOnce() -> T) -> String {
    match catch_unwind(AssertUnwindSafe(test)) {
        Ok(_) => panic!("the test was to fail, but it passed"),
        Err(payload) => *payload.downcast::<String>().expect("a report is a `String`"),
    }
}

/// Checks with no help from the crate under test.
#[track_caller]
pub fn assert_holds(report: &str, parts: &[&str]) {
    for part in parts {
        assert!(report.contains(part), "{part:?} is missing from:\n{report}");
    }
}

#[track_caller]
pub fn fails_with<T>(parts: &[&str], test: impl FnOnce() -> T) {
    assert_holds(&failure(test), parts);
}

/// Does what careless code does to a panic.
pub fn swallow<T>(code: impl FnOnce() -> T) {
    drop(catch_unwind(AssertUnwindSafe(code)));
}

/// Runs one ignored test of this binary in a process of its own.
pub fn child(test: &str, variables: &[(&str, &str)]) -> (Output, String) {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--exact", test, "--ignored"])
        .env("RUST_BACKTRACE", "0")
        .envs(variables.iter().copied());
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    assert_holds(&text, &["running 1 test"]);
    (output, text)
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(0x1A2B);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
