//! Keeps a test's body inside its supervised run when rstest's `#[timeout]` stands in between.
//!
//! rstest hands the body, as a closure, to a function that waits for it. Our attributes wrap that
//! closure in one of the functions here.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use crate::ownership::{Context, Test};
use crate::theory::case::Case;
use crate::thrown::judge::caught;
use crate::trial::checks::FailedChecks;
use crate::trial::run::IsAwaited;

/// Wraps a synchronous body, which rstest runs on another thread.
pub fn moved_body<R>(body: impl FnOnce() -> R + Send) -> impl FnOnce() -> R + Send {
    let is_awaited = start_waiting();
    let context = Context::current();
    let checks = FailedChecks::on_this_thread();
    let case = Case::on_this_thread();
    move || {
        let _entered = context.enter();
        let in_case = || match case {
            Some(case) => case.during(body),
            None => body(),
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| match checks {
            Some(checks) => checks.collect_during(in_case),
            None => in_case(),
        }));
        stop_waiting(&is_awaited, outcome)
    }
}

/// Wraps an async body. It stays on its thread, so only its timeout has to be told from a panic.
pub fn awaited_body<F: Future>(body: impl FnOnce() -> F) -> impl Future<Output = F::Output> {
    let is_awaited = start_waiting();
    async move { stop_waiting(&is_awaited, caught(body()).await) }
}

fn start_waiting() -> Arc<IsAwaited> {
    let is_awaited = Test::current().attachments.get_or_insert_with(IsAwaited::default);
    is_awaited.0.store(true, SeqCst);
    is_awaited
}

fn stop_waiting<R>(is_awaited: &IsAwaited, outcome: thread::Result<R>) -> R {
    is_awaited.0.store(false, SeqCst);
    outcome.unwrap_or_else(|payload| resume_unwind(payload))
}
