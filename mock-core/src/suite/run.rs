//! Runs one test of a suite: its prerequisites, its shared values, its body, and then the teardown.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::OnceLock;

use super::declaration::{Declaration, Suite, without_crate};
use super::plan::{Plan, PlannedTest};
use super::pool::{Ending, Pool, Refusal};
use super::test_run::{BodyRun, Entry};
use super::{protocol, selection};
use crate::rules::Verdict;
use crate::rules::listeners::Listeners;
use crate::trial::run::{SEPARATOR, message_of};

pub(super) struct Running {
    plan: Plan,
    pool: Pool,
    listeners: Listeners,
    /// The outcome of each test that is a prerequisite, which runs only once.
    outcomes: Vec<OnceLock<Outcome>>,
}

#[derive(Clone)]
enum Outcome {
    Passed,
    /// An assumption was false, for this reason. The harness has no such verdict, and shows a pass.
    Skipped(String),
    Failed {
        message: String,
        /// The test in whose output a panic has shown the message already.
        shown_in: Option<String>,
    },
    /// The test has not run, because this other test does not pass.
    Blocked(String),
}

impl Outcome {
    fn failed(message: String) -> Self {
        Outcome::Failed { message, shown_in: None }
    }

    fn failure(&self) -> Option<String> {
        match self {
            Outcome::Passed | Outcome::Skipped(_) => None,
            Outcome::Failed { message, .. } => Some(message.clone()),
            Outcome::Blocked(test) => {
                Some(format!("not run, since `{test}` does not pass; mend that first"))
            }
        }
    }
}

/// The test that the harness has started on this thread, which may be running its prerequisites.
struct Outermost {
    name: String,
    /// Failures of teardowns and listeners, which are no test's verdict but have to fail the run.
    troubles: Vec<String>,
}

thread_local!(static OUTERMOST: RefCell<Option<Outermost>> = const { RefCell::new(None) });

impl Suite {
    pub fn run(&self, entry: Entry) {
        let name = format!("{}::{}", without_crate(entry.module_path), entry.name);
        if let Some(output) =
            OUTERMOST.with_borrow(|test| test.as_ref().map(|test| test.name.clone()))
        {
            drop(self.outcome(&entry, &name, &output));
            return;
        }
        protocol::tell(&name, "started", "");
        OUTERMOST.set(Some(Outermost { name: name.clone(), troubles: Vec::new() }));
        let outcome = catch_unwind(AssertUnwindSafe(|| self.outcome(&entry, &name, &name)));
        let troubles = OUTERMOST.take().map(|test| test.troubles).unwrap_or_default();
        let outcome = outcome.unwrap_or_else(|panic| Outcome::failed(message_of(&*panic)));
        tell_harness(&entry, &name, &outcome, &troubles);
    }

    /// `output` is the test whose output this thread writes.
    fn outcome(&self, entry: &Entry, name: &str, output: &str) -> Outcome {
        let running = self.running.get_or_init(|| Running::new(&self.declaration, output));
        let index = running.plan.index_of(entry.path);
        let run = || running.run(&self.declaration, index, Names { own: name, output }, entry);
        match running.plan.tests[index].function.run {
            Some(_) => running.outcomes[index].get_or_init(run).clone(),
            None => run(),
        }
    }
}

/// Panics or returns, whichever gives the test its verdict.
fn tell_harness(entry: &Entry, name: &str, outcome: &Outcome, troubles: &[String]) {
    let expected_panic = entry.should_panic.filter(|_| entry.harness_expects_panic);
    let failures = [outcome.failure().as_slice(), troubles].concat();
    if failures.is_empty() {
        protocol::tell(name, "passed", "");
        if let Some(should_panic) = expected_panic {
            should_panic.pass_in_harness();
        }
        return;
    }
    let report = failures.join(SEPARATOR);
    let is_blocked = troubles.is_empty() && matches!(outcome, Outcome::Blocked(_));
    protocol::tell(name, if is_blocked { "blocked" } else { "failed" }, &report);
    match (expected_panic, outcome) {
        (Some(should_panic), _) => should_panic.fail_in_harness(&report),
        (None, Outcome::Failed { shown_in: Some(test), .. })
            if troubles.is_empty() && test == name =>
        {
            resume_unwind(Box::new(report))
        }
        (None, _) => (entry.raise)(report),
    }
}

#[derive(Clone, Copy)]
struct Names<'n> {
    own: &'n str,
    /// The name of the test whose output this thread writes.
    output: &'n str,
}

impl Running {
    fn new(declaration: &Declaration, first_test: &str) -> Self {
        let plan = Plan::of(declaration);
        let listeners = (declaration.listeners)();
        let pool = Pool::new(declaration.shared, &plan.foundations);
        let needs_plan = !declaration.shared.is_empty() || !listeners.is_empty();
        let selected = needs_plan.then(|| selection::selected(first_test)).flatten();
        let runs =
            selected.map(|selected| plan.runs(declaration.prefix(), selected)).unwrap_or_default();
        plan.tests.iter().zip(&runs).for_each(|(test, &runs)| pool.expect(&test.uses, runs));
        Running {
            outcomes: plan.tests.iter().map(|_| OnceLock::new()).collect(),
            plan,
            pool,
            listeners: Listeners::new(declaration.prefix(), listeners, runs.iter().sum()),
        }
    }

    fn run(
        &self,
        declaration: &Declaration,
        index: usize,
        names: Names<'_>,
        entry: &Entry,
    ) -> Outcome {
        let test = &self.plan.tests[index];
        let obstacle = self.run_prerequisites(declaration, index);
        let (running, mut troubles) = self.listeners.start_test(names.own);
        let outcome =
            obstacle.unwrap_or_else(|| self.run_with_values(declaration, test, names, entry));
        let failure = outcome.failure().unwrap_or_default();
        troubles.extend(match &outcome {
            Outcome::Passed => running.finish(Verdict::Passed),
            Outcome::Skipped(why) => running.skip(why),
            Outcome::Failed { .. } => running.finish(Verdict::Failed(failure)),
            Outcome::Blocked(_) => running.finish(Verdict::Blocked(failure)),
        });
        troubles.extend(self.pool.tidy_after(&test.uses));
        troubles.extend(self.listeners.leave());
        OUTERMOST.with_borrow_mut(|test| {
            test.iter_mut().for_each(|test| test.troubles.append(&mut troubles))
        });
        outcome
    }

    /// Gives the test's outcome if its prerequisites keep it from running.
    ///
    /// All of them run, also after one has failed, since the plan has counted on each.
    fn run_prerequisites(&self, declaration: &Declaration, index: usize) -> Option<Outcome> {
        let tests = &self.plan.tests;
        for earlier in self.plan.before(index, |test| self.outcomes[test].get().is_some()) {
            tests[earlier].function.run.iter().for_each(|run| run());
        }
        let mut skipped = None;
        for &earlier in &tests[index].prerequisites {
            let name = format!("{}::{}", declaration.prefix(), tests[earlier].function.path);
            match self.outcomes[earlier].get() {
                Some(Outcome::Passed) => {}
                Some(Outcome::Skipped(why)) => {
                    skipped.get_or_insert(format!(
                        "its prerequisite `{name}` was skipped, because {why}"
                    ));
                }
                Some(Outcome::Blocked(culprit)) => return Some(Outcome::Blocked(culprit.clone())),
                // The harness may never run the prerequisite itself, and so never show why it failed.
                Some(Outcome::Failed { message, shown_in: None }) => {
                    eprintln!("`{name}` failed: {message}");
                    return Some(Outcome::Blocked(name));
                }
                Some(Outcome::Failed { .. }) | None => return Some(Outcome::Blocked(name)),
            }
        }
        skipped.map(skip)
    }

    fn run_with_values(
        &self,
        declaration: &Declaration,
        test: &PlannedTest,
        names: Names<'_>,
        entry: &Entry,
    ) -> Outcome {
        let grant = match self.pool.grant(&test.uses, names.output) {
            Ok(grant) => grant,
            Err(Refusal::Failed(message)) => return Outcome::failed(message),
            Err(Refusal::Skipped(why)) => return skip(why),
        };
        grant.exclusive.iter().for_each(|sharing| sharing.open_to_lines());
        // A test of another suite that the body calls is no prerequisite.
        let outermost = OUTERMOST.take();
        let BodyRun { failure, skipped, has_panicked } = entry.run_body(declaration.rules, &grant);
        OUTERMOST.set(outermost);
        grant.exclusive.iter().for_each(|sharing| sharing.close_to_lines());
        let ending = Ending { has_panicked, has_passed: failure.is_none() && skipped.is_none() };
        match (self.pool.take_back(&test.uses, &grant, names.own, ending), failure) {
            (Ok(()), None) => skipped.map_or(Outcome::Passed, Outcome::Skipped),
            (Ok(()), Some(message)) => {
                Outcome::Failed { message, shown_in: Some(names.output.to_owned()) }
            }
            (Err(stuck), None) => Outcome::failed(stuck),
            (Err(stuck), Some(message)) => Outcome::failed(format!("{message}\n\n{stuck}")),
        }
    }
}

/// Skips a test whose body has not started, and says so as `assume!` does.
fn skip(why: String) -> Outcome {
    println!("skipped because {why}");
    Outcome::Skipped(why)
}
