//! The simple built-in rules.

use std::panic::{AssertUnwindSafe, catch_unwind, panic_any, resume_unwind};

use super::{Description, Rule, Statement};
use crate::trial::run::message_of;

pub(super) struct FromFn<F>(pub F);

impl<F: Fn(Statement, &Description) + Send + Sync + 'static> Rule for FromFn<F> {
    fn apply(&self, test: Statement, about: &Description) {
        (self.0)(test, about);
    }
}

/// Runs the test `rounds` times, and says which round failed.
///
/// ```
/// #[imposterize::rules(repeat(100))]
/// fn threads_end() {
///     std::thread::spawn(|| ()).join().unwrap();
/// }
/// # threads_end();
/// ```
#[must_use]
pub fn repeat(rounds: usize) -> impl Rule {
    FromFn(move |test: Statement, _: &Description| {
        for round in 1..=rounds {
            if let Err(payload) = catch_unwind(|| test.evaluate()) {
                panic_any(format!("round {round} of {rounds} failed: {}", message_of(&*payload)));
            }
        }
    })
}

/// Runs `before`, the test, and then `after`, also if the test failed.
///
/// ```
/// #[imposterize::rules(around(|| println!("up"), || println!("down")))]
/// fn serves() {}
/// # serves();
/// ```
pub fn around(
    before: impl Fn() + Send + Sync + 'static,
    after: impl Fn() + Send + Sync + 'static,
) -> impl Rule {
    FromFn(move |test: Statement, _: &Description| {
        before();
        let outcome = catch_unwind(|| test.evaluate());
        // The test's own failure says more than one in cleaning up after it.
        outcome
            .and(catch_unwind(AssertUnwindSafe(&after)))
            .unwrap_or_else(|payload| resume_unwind(payload));
    })
}

/// Runs `check` after a test that has passed. It fails the test by panicking.
///
/// ```
/// #[imposterize::rules(verifier(|| assert!(!std::path::Path::new("stray.tmp").exists())))]
/// fn leaves_no_file() {}
/// # leaves_no_file();
/// ```
pub fn verifier(check: impl Fn() + Send + Sync + 'static) -> impl Rule {
    FromFn(move |test: Statement, _: &Description| {
        test.evaluate();
        check();
    })
}

/// Tells `on_outcome` how the test ended, and changes nothing.
///
/// ```
/// #[imposterize::rules(watcher(|outcome| println!("{}: {:?}", outcome.name(), outcome.failure())))]
/// fn is_logged() {}
/// # is_logged();
/// ```
pub fn watcher(on_outcome: impl Fn(&Outcome) + Send + Sync + 'static) -> impl Rule {
    FromFn(move |test: Statement, about: &Description| {
        let outcome = catch_unwind(|| test.evaluate());
        on_outcome(&Outcome {
            about: about.clone(),
            failure: outcome.as_ref().err().map(|payload| message_of(&**payload)),
        });
        outcome.unwrap_or_else(|payload| resume_unwind(payload));
    })
}

/// How a test ended, for a [`watcher`].
#[derive(Clone, Debug)]
pub struct Outcome {
    about: Description,
    failure: Option<String>,
}

impl Outcome {
    /// The name of the test's function.
    #[must_use]
    pub fn name(&self) -> &str {
        self.about.name()
    }

    /// Whether the test passed.
    #[must_use]
    pub fn passed(&self) -> bool {
        self.failure.is_none()
    }

    /// The message that the test failed with.
    #[must_use]
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref()
    }
}
