//! `#[should_panic]` under our attributes, where the wanted panic must not hide other failures.
//!
//! The harness sees only the last panic of a test. So each failure is judged here first, and the
//! harness is then given a panic or a return that leads it to the same verdict.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::run::message_of;
use crate::ownership::{Failure, Kind, ReportLog, Test};

#[derive(Clone, Copy)]
pub struct ShouldPanic {
    /// The text that each failure must contain. It is empty for the bare attribute.
    pub expected: &'static str,
}

pub(crate) enum Outcome {
    NoPanic,
    AsExpected(Box<dyn Any + Send>),
    /// The test has failed in a way that it does not expect, which the text explains.
    Unexpected(String),
}

impl ShouldPanic {
    /// Runs a test whose attribute the harness knows of.
    pub fn run(self, test: fn()) {
        match self.judge(test) {
            Outcome::NoPanic => {}
            Outcome::AsExpected(payload) => resume_unwind(payload),
            Outcome::Unexpected(why) => self.fail_in_harness(&why),
        }
    }

    pub(crate) fn judge(self, test: impl FnOnce()) -> Outcome {
        let around = Test::current();
        let log = ReportLog::open();
        let Err(payload) = catch_unwind(AssertUnwindSafe(test)) else { return Outcome::NoPanic };
        let failures = log.split(&message_of(&*payload), &around);
        let Some(failure) = failures.iter().find(|failure| !self.accepts(failure)) else {
            return Outcome::AsExpected(payload);
        };
        let opening = match self.expected {
            "" => "a timeout is not the panic that `#[should_panic]` expects".to_owned(),
            expected => format!(
                "`#[should_panic]` expects each failure of the test to contain {expected:?}, \
                 and this one does not contain it"
            ),
        };
        Outcome::Unexpected(format!("{opening}:\n\n{}", failure.text))
    }

    fn accepts(self, failure: &Failure) -> bool {
        match self.expected {
            "" => failure.kind != Kind::Timeout,
            expected => failure.text.contains(expected),
        }
    }

    /// Makes a harness that knows of the attribute fail the test, which shows `why` as its output.
    pub(crate) fn fail_in_harness(self, why: &str) {
        eprintln!("{why}");
        let message = "the test has failed in another way: see above";
        // If the harness would accept even that message, only a return can fail the test.
        if !message.contains(self.expected) {
            resume_unwind(Box::new(message));
        }
    }

    /// Makes a harness that knows of the attribute pass the test.
    pub(crate) fn pass_in_harness(self) -> ! {
        resume_unwind(Box::new(self.expected))
    }
}
