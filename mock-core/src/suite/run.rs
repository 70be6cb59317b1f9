//! Running one test of a suite: its prerequisites, its values, its rules, and then the teardown.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};

use super::declaration::{Declaration, Suite, without_crate};
use super::plan::{Plan, PlannedTest};
use super::pool::{Ending, Grant, Pool};
use super::should_panic::BodyJudge;
use super::{protocol, selection};
use crate::ownership::{Raise, Test};
use crate::rules::Verdict;
use crate::rules::listeners::Audience;
use crate::rules::rule::run_rules;
use crate::trial::run::{Body, message_of};

/// A test function as the harness calls it. For rstest, that is one case.
pub struct Entry {
    /// The path that the suite knows it by.
    pub path: &'static str,
    pub module_path: &'static str,
    pub name: &'static str,
    pub body: Body,
    pub expected_panic: Option<&'static str>,
    pub raise: Raise,
}

pub(super) struct Running {
    plan: Plan,
    pool: Pool,
    audience: Audience,
    /// Of each test that is a prerequisite, which runs only once.
    verdicts: Vec<OnceLock<Result<(), Failure>>>,
}

#[derive(Clone)]
struct Failure {
    message: String,
    /// The test to mend first, if this one has not run.
    blocked_by: Option<String>,
    /// The test in whose output a panic has shown the message already.
    shown_in: Option<String>,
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
            drop(self.verdict(&entry, &name, &output));
            return;
        }
        protocol::tell(&name, "started", "");
        OUTERMOST.set(Some(Outermost { name: name.clone(), troubles: Vec::new() }));
        let verdict = catch_unwind(AssertUnwindSafe(|| self.verdict(&entry, &name, &name)));
        let troubles = OUTERMOST.take().map(|test| test.troubles).unwrap_or_default();
        let failure = verdict.unwrap_or_else(|panic| Err(Failure::new(message_of(&*panic)))).err();

        let messages = failure.iter().map(|failure| &failure.message).chain(&troubles);
        let report = messages.cloned().collect::<Vec<_>>().join("\n\n---\n\n");
        let event = match &failure {
            None if troubles.is_empty() => return protocol::tell(&name, "passed", ""),
            Some(Failure { blocked_by: Some(_), .. }) if troubles.is_empty() => "blocked",
            _ => "failed",
        };
        protocol::tell(&name, event, &report);
        if troubles.is_empty() && failure.is_some_and(|failure| failure.shown_in == Some(name)) {
            resume_unwind(Box::new(report));
        }
        (entry.raise)(report);
    }

    /// `output` is the test whose output this thread writes.
    fn verdict(&self, entry: &Entry, name: &str, output: &str) -> Result<(), Failure> {
        let running = self.running.get_or_init(|| Running::new(&self.declaration, output));
        let index = running.plan.index_of(entry.path);
        let run = || running.run(&self.declaration, index, Names { own: name, output }, entry);
        match running.plan.tests[index].function.run {
            Some(_) => running.verdicts[index].get_or_init(run).clone(),
            None => run(),
        }
    }
}

#[derive(Clone, Copy)]
struct Names<'n> {
    own: &'n str,
    /// That of the test whose output this thread writes.
    output: &'n str,
}

impl Running {
    fn new(declaration: &Declaration, first_test: &str) -> Self {
        let (plan, listeners) = (Plan::of(declaration), (declaration.listeners)());
        let pool = Pool::new(declaration.shared, &plan.foundations);
        let needs_plan = !declaration.shared.is_empty() || !listeners.is_empty();
        let selected = needs_plan.then(|| selection::selected(first_test)).flatten();
        let runs =
            selected.map(|selected| plan.runs(declaration.prefix(), selected)).unwrap_or_default();
        plan.tests.iter().zip(&runs).for_each(|(test, &runs)| pool.expect(&test.uses, runs));
        let audience = Audience::new(declaration.prefix(), listeners, runs.iter().sum());
        Running {
            verdicts: plan.tests.iter().map(|_| OnceLock::new()).collect(),
            plan,
            pool,
            audience,
        }
    }

    fn run(
        &self,
        declaration: &Declaration,
        index: usize,
        names: Names<'_>,
        entry: &Entry,
    ) -> Result<(), Failure> {
        let test = &self.plan.tests[index];
        let obstacle = self.run_prerequisites(declaration, index);
        let (attendance, mut troubles) = self.audience.start_test(names.own);
        let verdict = obstacle.and_then(|()| self.run_with_values(declaration, test, names, entry));
        troubles.extend(attendance.finish(match verdict.clone() {
            Ok(()) => Verdict::Passed,
            Err(Failure { message, blocked_by: Some(_), .. }) => Verdict::Blocked(message),
            Err(Failure { message, .. }) => Verdict::Failed(message),
        }));
        troubles.extend(self.pool.tidy_after(&test.uses));
        troubles.extend(self.audience.leave());
        OUTERMOST.with_borrow_mut(|test| {
            test.iter_mut().for_each(|test| test.troubles.append(&mut troubles))
        });
        verdict
    }

    /// All of them run, also after one has failed, since the plan has counted on each.
    fn run_prerequisites(&self, declaration: &Declaration, index: usize) -> Result<(), Failure> {
        let tests = &self.plan.tests;
        for earlier in self.plan.before(index, |test| self.verdicts[test].get().is_some()) {
            tests[earlier].function.run.iter().for_each(|run| run());
        }
        let blocker = tests[index].prerequisites.iter().find_map(|&earlier| {
            let own_name = || format!("{}::{}", declaration.prefix(), tests[earlier].function.path);
            match self.verdicts[earlier].get() {
                Some(Ok(())) => None,
                Some(Err(failure)) => {
                    Some((failure.blocked_by.clone().unwrap_or_else(own_name), Some(failure)))
                }
                None => Some((own_name(), None)),
            }
        });
        let Some((culprit, failure)) = blocker else { return Ok(()) };
        // The harness may never run the prerequisite itself, and so never show why it failed.
        if let Some(Failure { message, shown_in: None, blocked_by: None }) = failure {
            eprintln!("`{culprit}` failed: {message}");
        }
        let message = format!("not run, since `{culprit}` does not pass; mend that first");
        Err(Failure { blocked_by: Some(culprit), ..Failure::new(message) })
    }

    fn run_with_values(
        &self,
        declaration: &Declaration,
        test: &PlannedTest,
        names: Names<'_>,
        entry: &Entry,
    ) -> Result<(), Failure> {
        let grant = self.pool.grant(&test.uses, names.output).map_err(Failure::new)?;
        let has_panicked = Arc::<AtomicBool>::default();
        grant.exclusive.iter().for_each(|sharing| sharing.open_to_lines());
        // A test of another suite that the body calls is no prerequisite.
        let outermost = OUTERMOST.take();
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let judge = BodyJudge {
                expected_panic: entry.expected_panic,
                has_panicked: Arc::clone(&has_panicked),
            };
            let mut rules = (declaration.rules)();
            rules.push(("should_panic", Box::new(judge)));
            run_rules(entry.name, rules, with_values(&entry.body, &grant), entry.raise);
        }));
        OUTERMOST.set(outermost);
        grant.exclusive.iter().for_each(|sharing| sharing.close_to_lines());
        let ending =
            Ending { has_panicked: has_panicked.load(SeqCst), has_passed: outcome.is_ok() };
        let message = outcome.err().map(|panic| message_of(&*panic));
        match (self.pool.take_back(&test.uses, &grant, names.own, ending), message) {
            (Ok(()), None) => Ok(()),
            (Ok(()), Some(message)) => {
                Err(Failure { shown_in: Some(names.output.to_owned()), ..Failure::new(message) })
            }
            (Err(stuck), message) => Err(Failure::new(
                [message, Some(stuck)].into_iter().flatten().collect::<Vec<_>>().join("\n\n"),
            )),
        }
    }
}

/// Lets the body find its values, on whichever thread a rule runs it.
fn with_values(body: &Body, grant: &Grant) -> Body {
    let (holdings, exclusive) = (Arc::clone(&grant.holdings), grant.exclusive.clone());
    body.after(move || {
        let test = Test::current();
        test.attachments.get_or_insert_with(|| Arc::clone(&holdings));
        exclusive.iter().for_each(|sharing| sharing.introduce(&test));
    })
}

impl Failure {
    fn new(message: String) -> Self {
        Failure { message, blocked_by: None, shown_in: None }
    }
}
