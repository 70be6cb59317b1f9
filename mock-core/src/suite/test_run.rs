//! Runs the body of a suite's test, once it has its shared values.
//!
//! From the outside in, the body stands inside serial_test's lock, the suite's rules, the judge of
//! `#[should_panic]`, and then its own rules.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, panic_any, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::pool::Grant;
use crate::ownership::{Raise, Test};
use crate::rules::rule::{WrittenRules, run_rules};
use crate::rules::{Description, Rule, Statement};
use crate::trial::run::{Body, message_of};
use crate::trial::should_panic::{Outcome, ShouldPanic};
use crate::verification::{function_around, note_body};

/// A test function as the harness calls it. For rstest, that is one case.
pub struct Entry {
    /// The path by which the suite knows the function.
    pub path: &'static str,
    pub module_path: &'static str,
    pub name: &'static str,
    pub body: Body,
    pub should_panic: Option<ShouldPanic>,
    /// The suite hides `#[should_panic]` from the harness, but cannot when a later macro writes it.
    pub harness_expects_panic: bool,
    /// Calls its argument while it holds the test's `#[serial]` lock, if the test has one.
    pub lock: fn(fn()),
    pub raise: Raise,
}

/// How a test's body has ended, with its rules round it.
pub(super) struct BodyRun {
    pub failure: Option<String>,
    /// The reason, if `assume!` has skipped the test.
    pub skipped: Option<String>,
    /// Set also for a panic that was expected, or after which a rule has retried.
    pub has_panicked: bool,
}

/// Is the first statement of each test as the user wrote it. `closure` is the name of the type of a
/// closure there, so the runtime knows the test's own function however other macros wrap it.
pub fn start_of_body(closure: &'static str) {
    note_body(function_around(closure));
}

impl Entry {
    pub(super) fn run_body(&self, rules: fn() -> WrittenRules, grant: &Grant) -> BodyRun {
        let (body, skipped) = with_values(&self.body, grant).noting_a_skip();
        let has_panicked = Arc::<AtomicBool>::default();
        let judge =
            PanicJudge { should_panic: self.should_panic, has_panicked: Arc::clone(&has_panicked) };
        let Entry { name, raise, .. } = *self;
        let run = move || {
            let mut rules = rules();
            rules.push(("should_panic", Box::new(judge)));
            run_rules(name, rules, body, raise);
        };
        let outcome = catch_unwind(AssertUnwindSafe(|| under_lock(self.lock, Box::new(run))));
        BodyRun {
            failure: outcome.err().map(|panic| message_of(&*panic)),
            skipped: skipped.reason(),
            has_panicked: has_panicked.load(SeqCst),
        }
    }
}

/// serial_test takes only a plain function, so `work` reaches that through a thread-local.
fn under_lock(lock: fn(fn()), work: Box<dyn FnOnce()>) {
    thread_local!(static WORK: Cell<Option<Box<dyn FnOnce()>>> = const { Cell::new(None) });
    WORK.set(Some(work));
    lock(|| WORK.take().expect("the lock runs the test once, on this thread")());
}

/// Lets the body find its values, on whichever thread a rule runs it.
fn with_values(body: &Body, grant: &Grant) -> Body {
    let holdings = Arc::clone(&grant.holdings);
    let values = grant.all.clone();
    body.after(move || {
        let test = Test::current();
        test.attachments.get_or_insert_with(|| Arc::clone(&holdings));
        values.iter().for_each(|sharing| sharing.add_user(&test));
    })
}

/// The innermost of the suite's rules. It judges `#[should_panic]` on the body alone, so that a
/// failed set-up or teardown cannot pass for the panic.
struct PanicJudge {
    should_panic: Option<ShouldPanic>,
    has_panicked: Arc<AtomicBool>,
}

impl Rule for PanicJudge {
    fn apply(&self, test: Statement, _: &Description) {
        let evaluate = || {
            if let Err(payload) = catch_unwind(|| test.evaluate()) {
                self.has_panicked.store(true, SeqCst);
                resume_unwind(payload);
            }
        };
        let Some(should_panic) = self.should_panic else { return evaluate() };
        match should_panic.judge(evaluate) {
            Outcome::AsExpected(_) => {}
            Outcome::NoPanic => {
                panic_any("the test did not panic, as `#[should_panic]` expects".to_owned())
            }
            Outcome::Unexpected(why) => panic_any(why),
        }
    }
}
