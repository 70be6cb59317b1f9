//! Following every path of answers for one combination of points.

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use parking_lot::Mutex;

use super::case::{Case, Choice, Progress, Stop};
use super::order::PointOrder;
use crate::ownership::{HeldWrites, Test};
use crate::trial::run::{Body, Trial};

const DEFAULT_DEPTH: usize = 50;
const MOST_PATHS: usize = 100_000;
/// How many more paths are tried after a failure, in search of a shorter one.
const SHORTENING_RUNS: usize = 1000;

pub(super) struct Failed {
    pub points: Vec<usize>,
    pub values: Vec<(&'static str, String)>,
    pub path: Vec<Choice>,
    pub why: String,
}

/// What the runs that did not fail came to.
#[derive(Default)]
pub(super) struct Tally {
    pub passed: usize,
    pub chose: bool,
    pub last_skip: Option<String>,
}

enum Ending {
    Passed,
    Skipped(String),
    Failed(String),
}

/// Runs a theory's body.
pub struct Paths<'t> {
    pub(super) body: &'t Body,
    pub(super) depth: Option<usize>,
    /// Each parameter's, once its points have been counted.
    pub(super) orders: Vec<Arc<PointOrder>>,
    pub(super) writes: HeldWrites,
}

impl Paths<'_> {
    pub(super) fn run_once(
        &self,
        points: Option<Vec<usize>>,
        plan: Vec<Choice>,
    ) -> (Progress, Trial) {
        let depth = self.depth.unwrap_or(DEFAULT_DEPTH);
        let orders = self.orders.clone();
        let progress = Progress { points, orders, plan, depth, ..Progress::default() };
        let case = Case(Arc::new(Mutex::new(progress)));
        let trial = case.during(|| Trial::of(self.body, &|run| case.0.lock().run = Some(run)));
        (std::mem::take(&mut *case.0.lock()), trial)
    }

    fn ending(&self, progress: &Progress, mut trial: Trial) -> Ending {
        if progress.stop.is_some() || matches!(progress.building, Some((_, true))) {
            trial.disregard_its_end();
        }
        let report = trial.report().inspect(|report| report.log(&Test::current()));
        let has_failed = report.is_some();
        let failures = report.map(|report| report.text).unwrap_or_default();
        let diverged = |how: &str| {
            Ending::Failed(format!(
                "the code is nondeterministic, so its paths cannot be followed: {how}"
            ))
        };
        match (&progress.stop, &progress.building) {
            (Some(Stop::Diverged(how)), _) => diverged(how),
            (_, Some((point, false))) => Ending::Failed(format!(
                "the point `{point}` panicked; write `may_panic(..)` round a point to skip it \
                 then\n{failures}"
            )),
            _ if has_failed => Ending::Failed(failures),
            (Some(Stop::Unanswerable(why)), _) => Ending::Failed(why.clone()),
            (Some(Stop::TooDeep), _) if self.depth.is_none() => Ending::Failed(format!(
                "this path goes on past {DEFAULT_DEPTH} choices, so the code may never stop asking; \
                 to accept a cut after n choices, write `#[theory(depth = n)]`",
            )),
            _ if progress.path.len() < progress.plan.len() => diverged(&format!(
                "it ended after {} choices, and made more before",
                progress.path.len()
            )),
            (Some(Stop::TooDeep), _) => {
                Ending::Skipped("the path was cut at the theory's depth".to_owned())
            }
            (Some(Stop::Assumption(why)), _) => Ending::Skipped(why.clone()),
            (_, Some((point, _))) => Ending::Skipped(format!("the point `{point}` panicked")),
            _ => {
                self.writes.0.take_over(&trial.writes.0);
                Ending::Passed
            }
        }
    }

    /// Runs the path that starts with `first`, and unless `is_alone`, all that branch off later.
    pub(super) fn follow(
        &self,
        points: &[usize],
        first: Vec<Choice>,
        is_alone: bool,
        tally: &mut Tally,
    ) -> Result<(), Box<Failed>> {
        let mut waiting = Waiting::default();
        let (mut shortest, mut runs_left) = (None::<Box<Failed>>, MOST_PATHS);
        let mut next = Some(first);
        while let Some(plan) = next {
            let (progress, trial) = self.run_once(Some(points.to_vec()), plan);
            runs_left -= 1;
            tally.chose |= !progress.path.is_empty();
            if !is_alone {
                waiting.add_branches(&progress);
            }
            let ending = match self.ending(&progress, trial) {
                Ending::Passed | Ending::Skipped(_)
                    if runs_left == 0
                        && shortest.is_none()
                        && waiting.0.iter().any(|branches| !branches.is_empty()) =>
                {
                    Ending::Failed(format!(
                        "there are more than {MOST_PATHS} paths of answers; \
                         cut them short with `#[theory(depth = n)]`"
                    ))
                }
                ending => ending,
            };
            match ending {
                Ending::Passed => tally.passed += 1,
                Ending::Skipped(why) => tally.last_skip = Some(why),
                Ending::Failed(why)
                    if shortest
                        .as_ref()
                        .is_none_or(|known| progress.path.len() < known.path.len()) =>
                {
                    runs_left = runs_left.min(SHORTENING_RUNS);
                    shortest = Some(Box::new(Failed {
                        points: points.to_vec(),
                        values: progress.values,
                        path: progress.path,
                        why,
                    }));
                    if matches!(progress.stop, Some(Stop::Diverged(_))) {
                        break;
                    }
                }
                Ending::Failed(_) => {}
            }
            let is_promising = |plan: &Vec<Choice>| {
                runs_left > 0 && shortest.as_ref().is_none_or(|known| plan.len() < known.path.len())
            };
            next = waiting.take_shortest().filter(is_promising);
        }
        shortest.map_or(Ok(()), Err)
    }
}

/// The beginnings of the paths that are still to be run, by their length.
#[derive(Default)]
struct Waiting(Vec<VecDeque<Branch>>);

/// The choices of an earlier run up to some step, where another answer is taken.
struct Branch {
    from: Rc<Vec<Choice>>,
    taken: usize,
}

impl Waiting {
    fn add_branches(&mut self, run: &Progress) {
        let from = Rc::new(run.path.clone());
        while self.0.len() < from.len() {
            self.0.push(VecDeque::new());
        }
        for step in run.plan.len()..from.len() {
            for taken in 1..from[step].fork.as_ref().map_or(0, |fork| fork.options) {
                self.0[step].push_back(Branch { from: Rc::clone(&from), taken });
            }
        }
    }

    fn take_shortest(&mut self) -> Option<Vec<Choice>> {
        let step = self.0.iter().position(|branches| !branches.is_empty())?;
        let Branch { from, taken } = self.0[step].pop_front()?;
        let mut plan = from[..step + 1].to_vec();
        plan[step].taken = taken;
        Some(plan)
    }
}
