//! One `assert_thrown!`, which fails unless it gets to judge a call.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::task::Poll;
use std::thread;

use super::checks::{Judges, Outcome};
use crate::impostor::Raise;
use crate::text::{Shown, brief, escape_controls};

#[must_use = "`assert_thrown!(matcher)` checks nothing without `.when(subject).method(..)`"]
pub struct Judge<Check> {
    check: Check,
    duty: Duty,
}

struct Duty {
    source: &'static str,
    raise: Raise,
    done: bool,
}

impl Drop for Duty {
    fn drop(&mut self) {
        if !self.done && !thread::panicking() {
            (self.raise)(format!(
                "`assert_thrown!({})` never checked a call: finish it with `.when(subject).method(..)` \
                 or `.when(closure).call()`, and `.await` an async method",
                self.source,
            ));
        }
    }
}

impl<Check> Judge<Check> {
    pub fn new(check: Check, source: &'static str, raise: Raise) -> Self {
        Judge { check, duty: Duty { source, raise, done: false } }
    }

    pub fn run<R, Flag, Thrown>(self, flag: Flag, call: impl FnOnce() -> (String, R)) -> Thrown
    where
        Check: Judges<R, Flag, Thrown>,
    {
        self.judge(flag, catch_unwind(AssertUnwindSafe(call)))
    }

    pub fn judge<R, Flag, Thrown>(self, _: Flag, outcome: Outcome<R>) -> Thrown
    where
        Check: Judges<R, Flag, Thrown>,
    {
        let Judge { check, mut duty } = self;
        duty.done = true;
        let verdict = check.judge(duty.source, outcome);
        verdict.unwrap_or_else(|why| {
            (duty.raise)(escape_controls(&format!("`assert_thrown!` failed\n{why}")))
        })
    }
}

impl Shown<'_> {
    #[must_use]
    pub fn text(self) -> String {
        brief(&self)
    }
}

/// Catches a panic in any poll.
pub async fn caught<R>(future: impl Future<Output = R>) -> thread::Result<R> {
    let mut future = pin!(future);
    poll_fn(|context| match catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(context))) {
        Ok(poll) => poll.map(Ok),
        Err(payload) => Poll::Ready(Err(payload)),
    })
    .await
}

/// Replays what [`caught`] saw as a closure.
pub fn replayed<R>(outcome: thread::Result<R>) -> impl FnOnce() -> R {
    move || outcome.unwrap_or_else(|payload| resume_unwind(payload))
}

/// Lets a closure give away what it captures.
pub fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}
