//! The text of a failure.

use std::panic::Location;
use std::sync::Arc;

use super::hints::{WAIT_HINT, drop_hint, owner_hint, statics_hint};
use super::listings::{history, line_table, progress, source};
use super::{Cause, Diagnosis, Miss, Problem};
use crate::arguments::mismatch::Mismatch;
use crate::lines::{Line, Method, Obstacle};
use crate::text::{counted, cut, escape_controls, indent};

const MOST_LISTED: usize = 5;
const CALL_BYTES: usize = 600;
const CAUSE_BYTES: usize = 7000;
const JOINED_BYTES: usize = 19_000;

pub(crate) fn place(location: &Location<'_>) -> String {
    format!("{}:{}", location.file(), location.line())
}

/// Several reports as one. The first is the likeliest cause of the others.
pub(crate) fn joined(reports: &[impl AsRef<str>]) -> String {
    let mut text = String::new();
    for (index, report) in reports.iter().map(AsRef::as_ref).enumerate() {
        if index > 0 && (index == MOST_LISTED || text.len() + report.len() > JOINED_BYTES) {
            return format!("{text}\n\n... and {}", counted(reports.len() - index, "more failure"));
        }
        text.push_str(if index == 0 { "" } else { "\n\n---\n\n" });
        text.push_str(report);
    }
    text
}

impl Diagnosis {
    pub fn render(&self) -> String {
        let (opening, marked) = match &self.problem {
            Problem::UnexpectedCall { call, place, cause, .. } => {
                let (why, marked) = explain(cause);
                (
                    format!(
                        "unexpected call: {}\n  called at {place}\n\n{why}",
                        cut(call, CALL_BYTES)
                    ),
                    marked,
                )
            }
            Problem::Unmet { lines, ended_before_any_call } => {
                let advice =
                    lines.first().filter(|_| *ended_before_any_call).map(|line| owner_hint(line));
                (unmet_with(lines, advice) + &drop_hint(lines), lines.clone())
            }
            #[cfg(feature = "tape")]
            Problem::Missing { call, place, why } => (
                format!("unmet expectation: {}    {place}\n  {why}", cut(call, CALL_BYTES)),
                Vec::new(),
            ),
            Problem::NeverMade { lines, closest } => {
                let closest = closest.as_ref().map(|(call, miss)| {
                    format!("\n\nclosest call: {}{}", cut(call, CALL_BYTES), differences(miss))
                });
                (unmet(lines) + &closest.unwrap_or_default(), lines.clone())
            }
            Problem::TimedOut { after, lines, state } => {
                let what = match state {
                    Some(obstacle) => format!("unmet expectation: the wait {}", blocked(obstacle)),
                    None if lines.is_empty() => {
                        "unmet expectation: an answer is still running".to_owned()
                    }
                    None => unmet(lines),
                };
                (
                    format!("{what}\n\n`wait_for` timed out after {after:?}\n{WAIT_HINT}"),
                    lines.clone(),
                )
            }
        };
        let mut sections = vec![
            cut(&opening, CAUSE_BYTES),
            line_table(&self.surroundings.lines, &marked),
            history(&self.surroundings),
        ];
        if let Problem::UnexpectedCall { remedy: Some(line), .. } = &self.problem {
            sections.push(format!("if the call is right, this line allows it:\n  {line}"));
        }
        escape_controls(&sections.join("\n\n"))
    }
}

fn located(line: &Line) -> String {
    format!("{}    {}", source(line), place(line.place))
}

/// Why a call was refused, and the lines to mark.
fn explain(cause: &Cause) -> (String, Vec<Arc<Line>>) {
    match cause {
        Cause::NoLine { mock, method, turbofish, owner: None, follows_clearing: false }
            if method.is(Method::NO_RECEIVER) =>
        {
            let hint = statics_hint(mock, method);
            (format!("no line expects `{}{turbofish}`\n{hint}", method.name), Vec::new())
        }
        Cause::NoLine { method, turbofish, owner, follows_clearing, .. } => {
            let of = owner.map(|owner| format!(" of `{owner}`")).unwrap_or_default();
            let since = if *follows_clearing { " since `verify_and_clear`" } else { "" };
            let name = method.name;
            (format!("no line expects `{name}{turbofish}`{of} on this impostor{since}"), Vec::new())
        }
        Cause::Unmatched { closest, spent } => {
            let near = (closest.iter())
                .map(|miss| format!("closest: {}{}", located(&miss.line), differences(miss)));
            let gone = spent.iter().map(|line| {
                let place = located(line);
                format!(
                    "no longer in force: {place}\n  that line is used up, and has been verified"
                )
            });
            let marked = closest.iter().map(|miss| &miss.line).chain(spent).cloned().collect();
            (near.chain(gone).collect::<Vec<_>>().join("\n"), marked)
        }
        Cause::Forbidden(line) => {
            (format!("forbidden by: {}", located(line)), vec![Arc::clone(line)])
        }
        Cause::Blocked(lines) => {
            let each = lines
                .iter()
                .take(MOST_LISTED)
                .map(|(line, obstacle)| {
                    let why = match obstacle {
                        Obstacle::UsedUp => format!("is used up: {}", progress(line)),
                        other => blocked(other),
                    };
                    format!("matches: {}\n  but that line {why}", located(line))
                })
                .collect::<Vec<_>>();
            let text = listed(each, lines.len(), "matching line");
            (text, lines.iter().map(|(line, _)| Arc::clone(line)).collect::<Vec<_>>())
        }
        Cause::Unanswered { line: Some(line), why } => (
            format!("matches: {}\n  but {}", located(line), indent(why, 2)),
            vec![Arc::clone(line)],
        ),
        Cause::Unanswered { line: None, why } => (why.clone(), Vec::new()),
    }
}

/// The first items of `total`, a line each, and a count of the rest.
fn listed(mut first: Vec<String>, total: usize, noun: &str) -> String {
    if total > first.len() {
        first.push(format!("... and {}", counted(total - first.len(), &format!("more {noun}"))));
    }
    first.join("\n")
}

fn blocked(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::UsedUp => "is used up".to_owned(),
        Obstacle::TooEarly { sequence, first } => {
            format!("is out of order: in {sequence}, this must come first:\n    {}", located(first))
        }
        Obstacle::TooLate { sequence, passed_by } => {
            let step = passed_by.as_ref().map(|line| format!(", to:\n    {}", located(line)));
            format!("is out of order: {sequence} has moved on{}", step.unwrap_or_default())
        }
        Obstacle::WrongState { machine, needed, held } => {
            format!("needs the state of {machine} to be {needed}, and it is {held}")
        }
    }
}

fn differences(Miss { line, mismatches }: &Miss) -> String {
    let params = line.method.map_or(&[][..], |method| method.params);
    let each = mismatches
        .iter()
        .take(MOST_LISTED)
        .map(|mismatch| {
            let Mismatch { part, wanted, actual, explanation, difference } = mismatch;
            let Some(param) = params.get(part.0) else {
                return format!("the arguments do not satisfy {wanted}");
            };
            let how = difference.clone().unwrap_or_else(|| {
                let is_telling = explanation.strip_prefix("is not ") != Some(wanted);
                let why = if is_telling { format!(", which {explanation}") } else { String::new() };
                format!("expected: {}\n  actual: {actual}{}", indent(wanted, 10), indent(&why, 10))
            });
            format!("{param}{} differs:\n  {}", part.1, indent(&how, 2))
        })
        .collect::<Vec<_>>();
    if each.is_empty() {
        return String::new();
    }
    indent(&format!("\n{}", listed(each, mismatches.len(), "difference")), 2)
}

fn unmet(lines: &[Arc<Line>]) -> String {
    unmet_with(lines, None)
}

/// `advice` follows the first line, where a reader cannot miss it.
fn unmet_with(lines: &[Arc<Line>], mut advice: Option<String>) -> String {
    let each = lines
        .iter()
        .take(MOST_LISTED)
        .map(|line| {
            let mut text = vec![format!("unmet expectation: {}", located(line)), progress(line)];
            text.extend(advice.take());
            if !line.values.is_empty() {
                text.push(format!("where {}", cut(&line.values.join(", "), CALL_BYTES)));
            }
            if line.unpolled() > 0 {
                text.push(format!(
                    "but {} never polled: is an `.await` missing?",
                    counted(line.unpolled(), "future")
                ));
            }
            if let Some(taker) = line.starved_by.get().and_then(std::sync::Weak::upgrade) {
                text.push(format!(
                    "an earlier line took a call that this one matches:\n    {}",
                    located(&taker)
                ));
            }
            if let Some(obstacle @ (Obstacle::WrongState { .. } | Obstacle::TooLate { .. })) =
                line.obstacle()
            {
                text.push(format!("it {}", blocked(&obstacle)));
            }
            text.join("\n  ")
        })
        .collect::<Vec<_>>();
    listed(each, lines.len(), "unmet line")
}
