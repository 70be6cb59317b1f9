//! Tests that are made at run time, for a target with `harness = false` (cargo feature `runner`).
//!
//! ```no_run
//! use imposterize::{assert_that, rules::timeout, runner::Runner};
//! use std::time::Duration;
//!
//! let mut runner = Runner::new().rule(timeout(Duration::from_secs(10)));
//! for (word, length) in [("one", 3), ("three", 5)] {
//!     runner = runner.test(word, move || assert_that!(word.len(), length));
//! }
//! runner.run()
//! ```

use std::any::{type_name, type_name_of_val};
use std::collections::HashSet;
use std::fmt::{self, Debug, Formatter};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::Path;
use std::process;
use std::sync::Arc;

use libtest_mimic::{Arguments, Trial};

use crate::exit::TESTS_FAILED;
use crate::rules::listeners::Listeners;
use crate::rules::rule::{NamedRule, run_shared_rules};
use crate::rules::{Listener, Rule, Verdict};
use crate::trial;
use crate::trial::run::{Body, SEPARATOR, message_of};
use crate::verification::note_body;

/// A test harness that takes the usual flags, and works under nextest.
#[derive(Default)]
#[must_use = "a runner does nothing until it is `run`"]
pub struct Runner {
    rules: Vec<NamedRule>,
    listeners: Vec<Box<dyn Listener>>,
    tests: Vec<(String, Body)>,
}

impl Runner {
    /// A runner with no tests yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Wraps every test, also those that were added before. The first rule is outermost.
    pub fn rule<R: Rule>(mut self, rule: R) -> Self {
        self.rules.push((type_name::<R>(), Arc::new(rule)));
        self
    }

    /// Adds a listener.
    pub fn listener(mut self, listener: impl Listener) -> Self {
        self.listeners.push(Box::new(listener));
        self
    }

    /// Adds a test, which returns `()` or a `Result`. It runs as under `#[rules]`.
    pub fn test<R: trial::verdict::Verdict + 'static>(
        mut self,
        name: impl Into<String>,
        test: impl Fn() -> R + Send + Sync + 'static,
    ) -> Self {
        let path = type_name_of_val(&test);
        self.tests.push((name.into(), Body::of_closure(test).after(move || note_body(path))));
        self
    }

    /// Runs the tests that the program's arguments select, and exits with their verdict.
    ///
    /// It refuses two tests of one name, a name that is empty or has control characters, and a
    /// runner without any test.
    pub fn run(self) -> ! {
        if let Err(why) = self.check_names() {
            eprintln!("error: {why}");
            process::exit(TESTS_FAILED);
        }
        let (arguments, rules) = (Arguments::from_args(), Arc::new(self.rules));
        let runs = |name: &String| {
            let test = Trial::test(name, || Ok(()));
            !arguments.is_filtered_out(&test) && !arguments.is_ignored(&test)
        };
        let selected = self.tests.iter().filter(|(name, _)| runs(name)).count();
        let listeners = Arc::new(Listeners::new(&program_name(), self.listeners, selected));
        let trials = self.tests.into_iter().map(|(name, body)| {
            let rules = Arc::clone(&rules);
            let listeners = Arc::clone(&listeners);
            Trial::test(name.clone(), move || Ok(run_one(&name, body, &rules, &listeners)?))
        });
        libtest_mimic::run(&arguments, trials.collect()).exit()
    }

    fn check_names(&self) -> Result<(), String> {
        let mut seen = HashSet::new();
        for (name, _) in &self.tests {
            if name.trim().is_empty() {
                return Err(format!("test number {} has no name", seen.len() + 1));
            } else if name.contains(char::is_control) {
                return Err(format!("the name of the test {name:?} has a control character"));
            } else if !seen.insert(name) {
                return Err(format!("two tests are named {name:?}"));
            }
        }
        if seen.is_empty() {
            return Err(
                "the runner has no test, and would pass without showing anything".to_owned()
            );
        }
        Ok(())
    }
}

fn run_one(
    name: &str,
    body: Body,
    rules: &[NamedRule],
    listeners: &Listeners,
) -> Result<(), String> {
    let (running, troubles) = listeners.start_test(name);
    let (body, skipped) = body.noting_a_skip();
    // The harness prints the report, so the panic hook need not.
    let raise = |report| resume_unwind(Box::new(report));
    let run = || run_shared_rules(name, rules.to_vec(), body, raise);
    let failure = catch_unwind(AssertUnwindSafe(run)).err().map(|panic| message_of(&*panic));
    let finished = match (&failure, skipped.reason()) {
        (Some(failure), _) => running.finish(Verdict::Failed(failure.clone())),
        (None, Some(why)) => running.skip(&why),
        (None, None) => running.finish(Verdict::Passed),
    };
    let failures = [Vec::from_iter(failure), troubles, finished, listeners.leave()].concat();
    if failures.is_empty() { Ok(()) } else { Err(failures.join(SEPARATOR)) }
}

/// Without the hash that cargo adds.
fn program_name() -> String {
    let program = std::env::args_os().next().unwrap_or_default();
    let name = Path::new(&program).file_stem().unwrap_or_default().to_string_lossy();
    let is_hash = |last: &str| last.len() == 16 && last.chars().all(|c| c.is_ascii_hexdigit());
    name.rsplit_once('-')
        .filter(|(_, last)| is_hash(last))
        .map_or(&*name, |(name, _)| name)
        .to_owned()
}

impl Debug for Runner {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner").field("tests", &self.tests.len()).finish_non_exhaustive()
    }
}
