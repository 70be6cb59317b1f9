//! Building one shared value, and dropping it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::declaration::{SharedFunction, Value};
use super::holdings::Holdings;
use crate::theory::assume::SetUpSkipped;
use crate::trial::run::{SEPARATOR, message_of};
use crate::verification::Fixture;

pub(super) struct Built {
    /// `None` while a test has it as `&mut`.
    pub value: Option<Value>,
    pub fixture: Fixture,
    /// A test that used it has failed, so a tape that it records is not to be kept.
    pub has_seen_a_failure: bool,
}

/// Why a shared function has given no value.
pub(super) enum NotBuilt {
    /// The panic hook has shown the message.
    Panicked,
    /// The function has returned an `Err` with this text, or has skipped after a wrong call.
    Failed(String),
    /// An assumption was false, for this reason.
    Skipped(String),
}

pub(super) fn build(function: &SharedFunction, needed: &Holdings) -> Result<Built, NotBuilt> {
    let fixture = Fixture::open(function.name);
    let not_built =
        match fixture.set_up(|| catch_unwind(AssertUnwindSafe(|| (function.build)(needed)))) {
            Ok(Ok(value)) => {
                return Ok(Built { value: Some(value), fixture, has_seen_a_failure: false });
            }
            Ok(Err(error)) => NotBuilt::Failed(error),
            Err(payload) => match payload.downcast::<SetUpSkipped>() {
                Ok(skipped) => NotBuilt::Skipped(skipped.0),
                Err(_) => NotBuilt::Panicked,
            },
        };
    let failures = fixture.close(|| Ok(()), false);
    Err(match not_built {
        // An assumption excuses unmet expectations, but no wrong call.
        NotBuilt::Skipped(_) if !failures.is_empty() => NotBuilt::Failed(failures.join(SEPARATOR)),
        other => other,
    })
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
                failures.join(SEPARATOR)
            )
        })
    }
}
