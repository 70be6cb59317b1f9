//! Running a theory over its combinations, and saying how it failed.

use std::fmt::Write;
use std::sync::Arc;

use super::case::{Choice, Stop};
use super::order::PointOrder;
use super::paths::{Failed, Paths, Tally};
use super::points::MOST_COMBINATIONS;
use crate::ownership::{HeldWrites, Raise};
use crate::trial::run::Body;

const CASE_VARIABLE: &str = "IMPOSTERIZE_CASE";
const MOST_CHOICES_SHOWN: usize = 20;

/// Tries so many random cases.
pub type Exploration = fn(&Theory, &Paths<'_>, usize) -> Result<(), String>;

type PointsAndPath = (Vec<usize>, Vec<Choice>);

pub struct Theory {
    /// The test's path, starting with its crate.
    pub path: &'static str,
    pub body: Body,
    pub depth: Option<usize>,
    pub explore: Option<(Exploration, usize)>,
    pub raise: Raise,
}

impl Theory {
    pub fn run(&self) {
        if let Err(report) = self.check() {
            (self.raise)(report);
        }
    }

    pub(super) fn name(&self) -> &str {
        self.path.split_once("::").map_or(self.path, |(_, name)| name)
    }

    fn check(&self) -> Result<(), String> {
        let mut paths = Paths {
            body: &self.body,
            depth: self.depth,
            orders: Vec::new(),
            writes: HeldWrites::default(),
        };
        paths.orders = self.count_points(&paths)?;
        let counts: Vec<_> = paths.orders.iter().map(|order| order.len()).collect();
        let (name, mut tally) = (self.name(), Tally::default());
        if let Some((points, plan)) = self.chosen_case(&counts)? {
            paths.follow(&points, plan, true, &mut tally).map_err(|failed| self.report(&failed))?;
        } else {
            for combination in 0..product(&counts) {
                paths
                    .follow(&digits(combination, &counts), Vec::new(), false, &mut tally)
                    .map_err(|failed| self.report(&failed))?;
            }
            self.explore.map_or(Ok(()), |(explore, cases)| explore(self, &paths, cases))?;
        }
        match tally {
            Tally { passed: 0, last_skip, .. } => Err(format!(
                "the theory `{name}` skipped every case, and so shows nothing; \
                 the last one, because {}",
                last_skip.unwrap_or_default()
            )),
            Tally { chose: false, .. } if counts.is_empty() => Err(format!(
                "the theory `{name}` has no points: give it a parameter, \
                 or a line with `.returns_any()`, or make it a `#[test]`"
            )),
            _ => paths.writes.commit(),
        }
    }

    fn count_points(&self, paths: &Paths<'_>) -> Result<Vec<Arc<PointOrder>>, String> {
        let (name, (progress, trial)) = (self.name(), paths.run_once(None, Vec::new()));
        let Some(Stop::Counted(orders)) = progress.stop else {
            return Err(format!(
                "the theory `{name}` failed while its points were being built:\n{}",
                trial.texts().join("\n")
            ));
        };
        if let Some((parameter, _)) = orders.iter().find(|(_, order)| order.is_hopeless) {
            return Err(format!(
                "the theory `{name}` cannot try each point of `{parameter}`: they come from a hash \
                 table, in another order each time, and have neither `Hash` nor `Debug` to be \
                 known by; derive one, or use a `Vec` or a `BTreeMap`"
            ));
        }
        let counts: Vec<_> = orders.iter().map(|(name, order)| (*name, order.len())).collect();
        if let Some((parameter, _)) = counts.iter().find(|(_, count)| *count == 0) {
            return Err(format!("the theory `{name}` has no data points for `{parameter}`"));
        }
        let sizes: Vec<_> = counts.iter().map(|(_, count)| *count).collect();
        if product(&sizes) > MOST_COMBINATIONS {
            let each: Vec<_> = counts
                .iter()
                .map(|(parameter, count)| {
                    format!(
                        "{parameter}: {count}{}",
                        if *count > MOST_COMBINATIONS { " or more" } else { "" }
                    )
                })
                .collect();
            let each = each.join(", ");
            return Err(format!(
                "the theory `{name}` has more than {MOST_COMBINATIONS} combinations of points \
                 ({each}); give some parameters fewer"
            ));
        }
        Ok(orders.into_iter().map(|(_, order)| Arc::new(order)).collect())
    }

    /// The case that the environment picks, as `name:points:answers`.
    fn chosen_case(&self, counts: &[usize]) -> Result<Option<PointsAndPath>, String> {
        let setting = std::env::var(CASE_VARIABLE).unwrap_or_default();
        let Some(case) = setting.strip_prefix(self.name()).and_then(|rest| rest.strip_prefix('@'))
        else {
            return Ok(None);
        };
        let parsed =
            case.split_once('/').map(|(points, answers)| (numbers(points), numbers(answers)));
        let fits = |points: &[usize]| {
            points.len() == counts.len()
                && points.iter().enumerate().all(|(at, point)| *point < counts[at])
        };
        match parsed {
            Some((Some(points), Some(answers))) if fits(&points) => {
                let choice =
                    |&taken| Choice { taken, fork: None, order: None, text: String::new() };
                Ok(Some((points, answers.iter().map(choice).collect::<Vec<_>>())))
            }
            _ => Err(format!("{CASE_VARIABLE}={setting} is no case of this theory")),
        }
    }

    fn report(&self, failed: &Failed) -> String {
        let points = failed.points.iter().map(usize::to_string).collect::<Vec<_>>().join(".");
        let answers =
            failed.path.iter().map(|choice| choice.taken.to_string()).collect::<Vec<_>>().join(".");
        let name = self.name();
        format!(
            "{}\n\nto run this case alone:\n  {CASE_VARIABLE}={name}@{points}/{answers} \
             cargo test {name}",
            self.describe(failed)
        )
    }

    pub(super) fn describe(&self, Failed { values, path, why, .. }: &Failed) -> String {
        let mut text = format!("the theory `{}` failed", self.name());
        for (name, value) in values {
            let _ = write!(text, "\n  {name} = {value}");
        }
        text.push_str(if path.is_empty() { "" } else { "\nwith these answers:" });
        for (step, choice) in path.iter().enumerate().take(MOST_CHOICES_SHOWN) {
            let _ = write!(text, "\n  {}. {}", step + 1, choice.text);
        }
        if path.len() > MOST_CHOICES_SHOWN {
            let _ = write!(text, "\n  ... and {} more", path.len() - MOST_CHOICES_SHOWN);
        }
        format!("{text}\n\n{why}")
    }
}

/// The `combination`th choice of points, with the last parameter changing fastest.
fn digits(mut combination: usize, counts: &[usize]) -> Vec<usize> {
    let mut digits = Vec::new();
    for count in counts.iter().rev() {
        digits.insert(0, combination % count);
        combination /= count;
    }
    digits
}

fn product(counts: &[usize]) -> usize {
    counts.iter().fold(1, |all, count| all.saturating_mul(*count))
}

/// Reads `1.0.2`.
fn numbers(list: &str) -> Option<Vec<usize>> {
    list.split_terminator('.').map(|number| number.parse().ok()).collect()
}
