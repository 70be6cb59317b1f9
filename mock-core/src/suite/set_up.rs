//! Building one shared value, and dropping it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::declaration::{SharedFunction, Value};
use super::holdings::Holdings;
use crate::trial::run::message_of;
use crate::verification::Fixture;

pub(super) struct Built {
    /// `None` while a test has it as `&mut`.
    pub value: Option<Value>,
    pub fixture: Fixture,
    /// A test that used it has failed, so a tape that it records is not to be kept.
    pub has_seen_a_failure: bool,
}

/// Fails with the text of the function's `Err`. That of a panic has been shown by its hook.
pub(super) fn build(function: &SharedFunction, needed: &Holdings) -> Result<Built, Option<String>> {
    let fixture = Fixture::open(function.name);
    match fixture.set_up(|| catch_unwind(AssertUnwindSafe(|| (function.build)(needed)))) {
        Ok(Ok(value)) => Ok(Built { value: Some(value), fixture, has_seen_a_failure: false }),
        failed => {
            fixture.close(|| Err(String::new()), false);
            Err(failed.ok().and_then(Result::err))
        }
    }
}

impl Built {
    /// Gives the failure, if there is any.
    pub fn tear_down(self, name: &str) -> Option<String> {
        let Built { value, fixture, has_seen_a_failure } = self;
        let drop_it =
            || catch_unwind(AssertUnwindSafe(|| drop(value))).map_err(|panic| message_of(&*panic));
        let failures = fixture.close(drop_it, !has_seen_a_failure);
        (!failures.is_empty()).then(|| {
            format!(
                "the teardown of the shared value `{name}` failed:\n{}",
                failures.join("\n\n---\n\n")
            )
        })
    }
}
