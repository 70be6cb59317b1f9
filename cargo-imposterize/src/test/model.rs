//! What listing, running and reporting say to each other.

use std::process::ExitStatus;
use std::time::Duration;

use anyhow::Result;

use super::suites::Groups;
use crate::cargo::{Binary, Listed};
use crate::process::Stop;

pub struct Test<'b> {
    pub binary: &'b Binary,
    pub listed: Listed,
    /// The tests of a binary that have the same one share a value or a prerequisite.
    pub group: Option<usize>,
}

impl<'b> Test<'b> {
    pub fn all_in(binary: &'b Binary, may_have_suites: bool, stop: &Stop) -> Result<Vec<Self>> {
        let groups = if may_have_suites { Groups::in_binary(binary)? } else { Groups::default() };
        let each = binary.list(stop)?.into_iter();
        Ok(each.map(|listed| Test { binary, group: groups.of(&listed.name), listed }).collect())
    }

    pub fn name(&self) -> Name {
        Name { binary: self.binary.id.clone(), test: self.listed.name.clone() }
    }
}

#[derive(Clone)]
pub struct Name {
    pub binary: String,
    pub test: String,
}

impl Name {
    /// What stands for the binary of a doc test.
    pub const DOC: &str = "(doc)";
    /// This name stands for the test when a process of many fails, and none of them is to blame.
    pub const PROCESS: &str = "(its process)";

    /// Whether this is the name of a test that a binary has listed.
    pub fn is_listed(&self) -> bool {
        self.binary != Name::DOC && self.test != Name::PROCESS
    }
}

pub enum Event {
    StillRunning(Name, Duration),
    /// The process of several tests has died, and so many of them are to run again.
    Regrouped(Name, usize),
    DocTestsStarted,
    /// A test has printed this line, under `--nocapture`.
    Wrote(Vec<u8>),
    /// The harness has passed over so many of the selected tests, for reasons of its own.
    Skipped(usize),
    Finished(Outcome),
    /// Under nextest, which has shown it already.
    Learned(Outcome),
}

impl Event {
    pub fn is_failure(&self) -> bool {
        matches!(self, Event::Finished(outcome) | Event::Learned(outcome) if !outcome.has_passed())
    }
}

pub struct Outcome {
    pub name: Name,
    pub status: Status,
    pub duration: Duration,
    pub output: String,
}

impl Outcome {
    pub fn has_passed(&self) -> bool {
        self.status == Status::Passed
    }
}

#[derive(PartialEq, Clone)]
pub enum Status {
    Passed,
    Failed,
    /// With the way in which its process ended.
    Crashed(String),
    TimedOut,
    /// By `only_if_passing`.
    Blocked,
}

impl Status {
    pub const ENDED_EARLY: &str = "its process exited with 0 before the harness gave a verdict";

    pub fn of_exit(exit: ExitStatus) -> Self {
        match exit.code() {
            Some(0) => Status::Passed,
            Some(101) => Status::Failed,
            _ => Status::Crashed(exit.to_string()),
        }
    }

    pub fn words(&self) -> &str {
        match self {
            Status::Passed => "passed",
            Status::Failed => "failed",
            Status::Crashed(how) => how,
            Status::TimedOut => "timed out",
            Status::Blocked => "blocked",
        }
    }
}
