//! What a rule is, and running a test inside several.

use std::fmt::{self, Debug, Formatter};
use std::panic::{RefUnwindSafe, UnwindSafe, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread;

use crate::ownership::{Context, HeldWrites, Raise, Test};
use crate::trial::checks::FailedChecks;
use crate::trial::run::{Body, Trial};

/// Something to do around a test.
///
/// ```
/// use imposterize::rules::{Description, Rule, Statement};
///
/// struct Announced;
///
/// impl Rule for Announced {
///     fn apply(&self, test: Statement, about: &Description) {
///         println!("running {}", about.name());
///         test.evaluate();
///     }
/// }
///
/// #[imposterize::rules(Announced)]
/// fn adds() {
///     assert_eq!(1 + 1, 2);
/// }
/// # adds();
/// ```
pub trait Rule: Send + Sync + 'static {
    /// Runs `test` at least once, by [`Statement::evaluate`].
    fn apply(&self, test: Statement, about: &Description);
}

/// A test, with the rules inside the current one. It can be cloned, and sent to another thread.
#[derive(Clone)]
pub struct Statement(Arc<dyn Fn() + Send + Sync>);

impl Statement {
    /// Runs the test afresh.
    ///
    /// # Panics
    ///
    /// If the test fails.
    pub fn evaluate(&self) {
        (self.0)();
    }
}

impl Debug for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Statement").finish_non_exhaustive()
    }
}

impl UnwindSafe for Statement {}
impl RefUnwindSafe for Statement {}

/// What a rule can know of its test.
#[derive(Clone, Debug)]
pub struct Description {
    name: Arc<str>,
}

impl Description {
    /// The name of the test's function, or the one that a `Runner` was given.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// A rule, with its source.
pub(crate) type NamedRule = (&'static str, Arc<dyn Rule>);

/// Likewise, as the macros list them.
pub(crate) type WrittenRules = Vec<(&'static str, Box<dyn Rule>)>;

pub fn run_rules(name: &'static str, rules: WrittenRules, body: Body, raise: Raise) {
    let rules = rules.into_iter().map(|(source, rule)| (source, Arc::from(rule)));
    run_shared_rules(name, rules.collect(), body, raise);
}

pub(crate) fn run_shared_rules(name: &str, rules: Vec<NamedRule>, body: Body, raise: Raise) {
    let about = Description { name: name.into() };
    // A rule may send the body to another thread, where it still works for the test around it.
    let first_thread = thread::current().id();
    let context = Context::current();
    let on_any_thread = move |statement: Box<dyn Fn() + Send + Sync>| {
        let context = context.clone();
        Statement(Arc::new(move || {
            let _entered =
                (thread::current().id() != first_thread).then(|| context.clone().enter());
            statement();
        }))
    };
    let writes = Arc::new(HeldWrites::default());
    // A run that has timed out may go on for ever, and must not keep the writes from being discarded.
    let writes_of_runs = Arc::downgrade(&writes);
    let innermost = on_any_thread(Box::new(move || {
        let trial = FailedChecks::default().collect_during(|| Trial::of(&body, &drop));
        let Some(report) = trial.report() else {
            return writes_of_runs
                .upgrade()
                .iter()
                .for_each(|all| all.0.take_over(&trial.writes.0));
        };
        report.log(&Test::current());
        match (trial.texts().len(), trial.panic) {
            // The panic hook has already shown the only failure.
            (1, Some(payload)) => resume_unwind(payload),
            _ => raise(report.text),
        }
    }));
    let wrap = |test: Statement, (source, rule): NamedRule| {
        let about = about.clone();
        on_any_thread(Box::new(move || {
            let has_ended = Arc::new(AtomicBool::new(false));
            rule.apply(noting_its_end(test.clone(), Arc::clone(&has_ended)), &about);
            if !has_ended.load(SeqCst) {
                raise(format!(
                    "the rule `{source}` never evaluated the test: \
                     it must call `test.evaluate()`, and wait for that"
                ));
            }
        }))
    };
    rules.into_iter().rfold(innermost, wrap).evaluate();
    writes.commit().unwrap_or_else(|report| raise(report));
}

fn noting_its_end(test: Statement, has_ended: Arc<AtomicBool>) -> Statement {
    Statement(Arc::new(move || {
        let outcome = std::panic::catch_unwind(|| test.evaluate());
        has_ended.store(true, SeqCst);
        outcome.unwrap_or_else(|payload| resume_unwind(payload));
    }))
}
