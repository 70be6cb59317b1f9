//! One `assert_thrown!`, which fails unless it gets to judge a call.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::Poll;
use std::thread;

use super::checks::{Judges, Outcome};
use super::mock_failures::{MockFailures, ThrownPhrases};
use crate::ownership::{Raise, Report};
use crate::text::{Shown, brief, escape_controls, panic_message};

#[must_use = "`assert_thrown!(matcher)` checks nothing without `.when(subject).method(..)`"]
pub struct Judge<Check> {
    check: Check,
    duty: Duty,
    mock_failures: AssertUnwindSafe<MockFailures>,
    set_up: Option<SetUp>,
}

/// Knows whether an expression has got past its set-up: past each `?`, or past the call's arguments.
#[derive(Clone, Default)]
pub struct SetUp(Arc<AtomicBool>);

impl SetUp {
    pub fn is_done<R>(&self, result: R) -> R {
        self.0.store(true, SeqCst);
        result
    }

    /// Lets a panic of the set-up go on, so that it is not taken for the call's.
    pub fn unless_cut_short<R>(&self, outcome: thread::Result<R>) -> thread::Result<R> {
        match outcome {
            Err(payload) if !self.0.load(SeqCst) => resume_unwind(payload),
            outcome => outcome,
        }
    }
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
        let duty = Duty { source, raise, done: false };
        Judge { check, duty, mock_failures: AssertUnwindSafe(MockFailures::watch()), set_up: None }
    }

    pub fn after(self, set_up: &SetUp) -> Self {
        Judge { set_up: Some(set_up.clone()), ..self }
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
        let Judge { check, mut duty, mock_failures, set_up } = self;
        duty.done = true;
        let source = duty.source;
        let message = outcome.as_ref().err().and_then(|payload| panic_message(&**payload));
        let failures = mock_failures.ended(message);
        let result = outcome.as_ref().ok().map(|(shown, _)| shown.as_str());
        let phrases = ThrownPhrases::of(&failures, message.or(result).unwrap_or_default());
        let needs_a_phrase = |message: &str| {
            !check.refuses_message(message.to_owned())
                && check.refuses_message(phrases.spoilt_in(message))
        };
        let lost = Report::of(failures)
            .filter(|_| !phrases.are_in(source) && !message.is_some_and(needs_a_phrase));
        let verdict = match (lost, &outcome) {
            (Some(report), _) => Err(format!(
                "Expected: the code itself to throw something like `{source}`\n     \
                 but: an impostor failed on the way; to expect that, match its report's first \
                 words\n\n{}",
                report.text
            )),
            (_, Ok((shown, _))) if set_up.is_some_and(|set_up| !set_up.0.load(SeqCst)) => {
                Err(format!(
                    "Expected: the last call to throw something like `{source}`\n     \
                     but: it was never made, since a `?` before it left with {shown}"
                ))
            }
            _ => check.judge(source, outcome),
        };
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

pub fn caught_at_once<R>(call: impl FnOnce() -> R) -> thread::Result<R> {
    catch_unwind(AssertUnwindSafe(call))
}

/// Replays what [`caught`] saw as a closure.
pub fn replayed<R>(outcome: thread::Result<R>) -> impl FnOnce() -> R {
    move || outcome.unwrap_or_else(|payload| resume_unwind(payload))
}

/// Lets a closure give away what it captures.
pub fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}
