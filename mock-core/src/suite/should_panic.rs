//! `#[should_panic]`, judged on the body alone. The harness would take any failure for the panic.

use std::panic::{catch_unwind, panic_any};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crate::rules::{Description, Rule, Statement};
use crate::trial::run::message_of;

/// The innermost rule of each test of a suite.
pub(super) struct BodyJudge {
    /// What the panic's message must contain, if there must be one.
    pub expected_panic: Option<&'static str>,
    pub has_panicked: Arc<AtomicBool>,
}

impl Rule for BodyJudge {
    fn apply(&self, test: Statement, _: &Description) {
        let outcome = catch_unwind(|| test.evaluate());
        self.has_panicked.fetch_or(outcome.is_err(), SeqCst);
        match (outcome, self.expected_panic) {
            (Ok(()), None) => {}
            (Err(payload), None) => std::panic::resume_unwind(payload),
            (Ok(()), Some(_)) => {
                panic_any("the test did not panic, as `#[should_panic]` expects".to_owned())
            }
            (Err(payload), Some(expected)) => {
                if !message_of(&*payload).contains(expected) {
                    panic_any(format!(
                        "the test panicked, but the message does not contain {expected:?}"
                    ));
                }
            }
        }
    }
}
