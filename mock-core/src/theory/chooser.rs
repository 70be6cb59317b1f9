//! `.returns_any()` and `.returns_any_of(..)`: answers that are a choice at each call.

use std::sync::Arc;

use super::case::{Case, Choice, Fork, Stop};
use super::order::{Fingerprint, PointOrder};
use super::points::DataPoints;
use crate::text::Shown;
use crate::verification::{LineBuilder, Run};

pub struct Chooser {
    case: Case,
    line: &'static str,
}

impl Chooser {
    #[must_use]
    pub fn for_line(line: &LineBuilder<'_>) -> Self {
        match Case::on_this_thread() {
            Some(case) => Chooser { case, line: line.text() },
            None => line.refuse(
                "`.returns_any()` and `.returns_any_of(..)` work only in a \
                 `#[theory]`, which tries each answer",
            ),
        }
    }

    #[must_use]
    pub fn any<R: DataPoints>(&self) -> Vec<R> {
        R::data_points()
    }

    pub fn all_of<R>(&self, options: impl IntoIterator<Item = R>) -> Vec<R> {
        Vec::from_iter(options)
    }

    /// The step's number on the path, and its value.
    pub fn among<R>(&self, options: Vec<R>, fingerprint: fn(&R) -> Fingerprint) -> (usize, R) {
        let (step, taken) = self.choose(options.len());
        let known = self.case.0.lock().plan.get(step).and_then(|choice| choice.order.clone());
        let order = known.unwrap_or_else(|| {
            Arc::new(PointOrder::as_first_seen(options.iter().map(fingerprint).collect()))
        });
        let chosen = order.find(options.into_iter(), taken, fingerprint);
        if let Some(choice) = self.case.0.lock().path.get_mut(step) {
            choice.order = Some(order);
        }
        (step, chosen.expect("`choose` has checked that there are enough"))
    }

    #[must_use]
    pub fn one_of(&self, sources: &[&str]) -> usize {
        let (step, taken) = self.choose(sources.len());
        self.name(step, sources[taken]);
        taken
    }

    pub fn describe(&self, step: usize, value: Shown<'_>) {
        if matches!(value, Shown::Value(..)) {
            self.name(step, &value.text());
        }
    }

    fn name(&self, step: usize, answer: &str) {
        if let Some(choice) = self.case.0.lock().path.get_mut(step) {
            choice.text = format!("{} -> {answer}", self.line);
        }
    }

    fn choose(&self, options: usize) -> (usize, usize) {
        let mut progress = self.case.0.lock();
        let step = progress.path.len();
        let calls_before = progress.run.as_ref().map_or(0, Run::calls_digest);
        let fork = Fork { line: self.line.to_owned(), options, calls_before };
        let planned = progress.plan.get(step);
        let taken = planned.map_or(0, |choice| choice.taken);
        let stop = match planned.and_then(|choice| choice.fork.as_ref()) {
            Some(earlier) if earlier.line != fork.line => Stop::Diverged(format!(
                "choice {} was met at {}, and before at {}",
                step + 1,
                fork.line,
                earlier.line
            )),
            Some(earlier) if *earlier != fork => Stop::Diverged(format!(
                "other calls than before led up to choice {}, at {}",
                step + 1,
                fork.line
            )),
            _ if taken >= options => Stop::Unanswerable(format!(
                "{} has no answer number {} to choose",
                fork.line,
                taken + 1
            )),
            _ if step >= progress.depth => Stop::TooDeep,
            _ => {
                progress.path.push(Choice {
                    taken,
                    fork: Some(fork),
                    order: None,
                    text: format!("{} -> answer {}", self.line, taken + 1),
                });
                return (step, taken);
            }
        };
        drop(progress);
        self.case.stop(stop)
    }
}
