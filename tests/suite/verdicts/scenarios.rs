//! Runs ignored tests in a process of their own, for verdicts that only the real harness can give.

use std::backtrace::Backtrace;
use std::process::Command;

use crate::support::assert_holds;

pub struct Run {
    pub code: Option<i32>,
    pub output: String,
}

/// Runs the ignored tests whose names start with `verdicts::{prefix}`, four at a time.
pub fn run(prefix: &str) -> Run {
    run_with(prefix, 4, &[])
}

pub fn run_with(prefix: &str, threads: usize, flags: &[&str]) -> Run {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["--ignored", &format!("--test-threads={threads}"), &format!("verdicts::{prefix}")])
        .args(flags);
    let output = command.env("RUST_BACKTRACE", "0").output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    Run { code: output.status.code(), output: text }
}

/// False in a stripped build, where a backtrace cannot show that a task is running.
pub fn has_symbols() -> bool {
    Backtrace::force_capture().to_string().contains("has_symbols")
}

impl Run {
    /// Checks that the tests with `broken` in their names have failed, and that all others passed.
    #[track_caller]
    pub fn has_verdicts_by_name(self, tests: usize) -> Self {
        let lines = self.output.lines().filter_map(|line| line.strip_prefix("test verdicts::"));
        let verdicts: Vec<_> = lines.filter_map(|line| line.split_once(" ... ")).collect();
        assert_eq!(verdicts.len(), tests, "{}", self.output);
        for (name, verdict) in verdicts {
            let expected = if name.contains("broken") { "FAILED" } else { "ok" };
            assert_eq!(verdict, expected, "{name}\n{}", self.output);
        }
        self
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        assert_holds(&self.output, parts);
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(!self.output.contains(text), "{text:?} is in:\n{}", self.output);
        self
    }

    /// The tests that the last resort has named.
    pub fn tests_that_fail_the_run(&self) -> Vec<&str> {
        let lines = self.output.lines().filter_map(|line| line.strip_prefix("error: the test `"));
        lines.filter_map(|line| Some(line.split_once('`')?.0)).collect()
    }
}

/// Marks each function as a test that only [`run`] starts.
macro_rules! scenarios {
    ($($test:item)*) => {$(
        #[ignore = "run in a process of its own"]
        $test
    )*};
}

pub(super) use scenarios;
