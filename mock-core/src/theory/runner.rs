//! Running a theory over its combinations, and saying how it failed.

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use super::case::{Choice, Stop};
use super::order::PointOrder;
use super::paths::{Failed, Tally};
use crate::lists::Listing;
use crate::lists::join;
use crate::ownership::Raise;
use crate::trial::run::Body;

pub const MOST_COMBINATIONS: usize = 100_000;
const CASE_VARIABLE: &str = "IMPOSTERIZE_CASE";
const MOST_CHOICES_SHOWN: usize = 20;

/// Searches at random, given the number of points that each parameter has.
pub type Exploration = fn(&Theory, &[usize], usize) -> Result<(), String>;

type PointsAndPath = (Vec<usize>, Vec<Choice>);

pub struct Theory {
    /// Each parameter's, once they have been counted.
    pub orders: OnceLock<Vec<Arc<PointOrder>>>,
    /// The test's path, starting with its crate.
    pub path: &'static str,
    pub body: Body,
    pub depth: Option<usize>,
    pub explore: Option<(Exploration, usize)>,
    pub raise: Raise,
}

impl Theory {
    #[inline]
    pub fn run(&self) {
        if let Err(report) = self.check() {
            (self.raise)(report);
        }
    }

    #[inline]
    pub(super) fn name(&self) -> &str {
        self.path.split_once("::").map_or(self.path, |(_, name)| name)
    }

    #[inline]
    fn check(&self) -> Result<(), String> {
        let (name, counts) = (self.name(), self.count_points()?);
        let mut tally = Tally::default();
        if let Some((points, plan)) = self.chosen_case(&counts)? {
            self.follow(&points, plan, true, &mut tally).map_err(|failed| self.report(&failed))?;
        } else {
            for combination in 0..product(&counts) {
                self.follow(&digits(combination, &counts), Vec::new(), false, &mut tally)
                    .map_err(|failed| self.report(&failed))?;
            }
            self.explore.map_or(Ok(()), |(explore, cases)| explore(self, &counts, cases))?;
        }
        match tally {
            Tally { passed: 0, last_skip, .. } => Err(format!(
                "the theory `{name}` skipped every case, and so shows nothing; the last one, because {}",
                last_skip.unwrap_or_default()
            )),
            Tally { chose: false, .. } if counts.is_empty() => Err(format!(
                "the theory `{name}` has no points: give it a parameter, or a line with `.returns_any()`, or make it a `#[test]`"
            )),
            _ => Ok(()),
        }
    }

    #[inline]
    fn count_points(&self) -> Result<Vec<usize>, String> {
        let (name, (progress, trial)) = (self.name(), self.run_once(None, Vec::new()));
        let Some(Stop::Counted(orders)) = progress.stop else {
            return Err(format!(
                "the theory `{name}` failed while its points were being built:\n{}",
                join(&trial.failures(), "\n")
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
        self.orders.get_or_init(|| orders.into_iter().map(|(_, order)| Arc::new(order)).collect());
        if let Some((parameter, _)) = counts.iter().find(|(_, count)| *count == 0) {
            return Err(format!("the theory `{name}` has no data points for `{parameter}`"));
        }
        let sizes = counts.iter().list_of(|(_, count)| *count);
        if product(&sizes) > MOST_COMBINATIONS {
            let each = counts.iter().list_of(|(parameter, count)| {
                format!(
                    "{parameter}: {count}{}",
                    if *count > MOST_COMBINATIONS { " or more" } else { "" }
                )
            });
            let each = join(&each, ", ");
            return Err(format!(
                "the theory `{name}` has more than {MOST_COMBINATIONS} combinations of points ({each}); give some parameters fewer"
            ));
        }
        Ok(sizes)
    }

    /// The case that the environment picks, as `name:points:answers`.
    #[inline]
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
                Ok(Some((points, answers.iter().list_of(choice))))
            }
            _ => Err(format!("{CASE_VARIABLE}={setting} is no case of this theory")),
        }
    }

    #[inline]
    fn report(&self, failed: &Failed) -> String {
        let points = join(&failed.points.iter().list_of(usize::to_string), ".");
        let answers = join(&failed.path.iter().list_of(|choice| choice.taken.to_string()), ".");
        let name = self.name();
        format!(
            "{}\n\nto run this case alone:\n  {CASE_VARIABLE}={name}@{points}/{answers} cargo test {name}",
            self.describe(failed)
        )
    }

    #[inline]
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
#[inline]
fn digits(mut combination: usize, counts: &[usize]) -> Vec<usize> {
    let mut digits = Vec::new();
    for count in counts.iter().rev() {
        digits.insert(0, combination % count);
        combination /= count;
    }
    digits
}

#[inline]
fn product(counts: &[usize]) -> usize {
    counts.iter().fold(1, |all, count| all.saturating_mul(*count))
}

/// Reads `1.0.2`.
#[inline]
fn numbers(list: &str) -> Option<Vec<usize>> {
    let mut numbers = Vec::new();
    for number in list.split_terminator('.') {
        numbers.push(number.parse().ok()?);
    }
    Some(numbers)
}
