//! Finding out what a report should say. Nothing here changes which line takes a call.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::blocks::{Group, Groups};
use super::{Entry, Selection, Site, Table};
use crate::arguments::matching::{Arguments, Findings, Matching, Purpose};
use crate::lines::{Line, Name, Obstacle, Turbofish};
use crate::report::{Cause, Miss, PastCall};
use crate::text::{Shown, brief, guarded};

/// How many lines are tried for an argument's `Debug`, a starved line, or the smallest difference.
const LINES_TRIED: usize = 8;
/// Comparing larger arguments with several lines would be slow.
const SMALL_CALL_BYTES: usize = 4096;

/// `None` if the check cannot be run, or panics: the call did not reach it in earnest.
fn run_check(entry: &Entry, arguments: &dyn Arguments, matching: &mut Matching) -> Option<bool> {
    let Some(check) = &entry.check else { return Some(true) };
    if entry.check_is_local && entry.is_away_from_home() {
        return None;
    }
    catch_unwind(AssertUnwindSafe(|| arguments.check(&**check, matching))).ok()
}

fn inquire(entry: &Entry, arguments: &dyn Arguments, purpose: Purpose) -> Option<Findings> {
    let mut matching = Matching::new(purpose);
    run_check(entry, arguments, &mut matching)?;
    Some(matching.into_findings())
}

pub(crate) fn mismatch_count(entry: &Entry, arguments: &dyn Arguments) -> Option<usize> {
    Some(inquire(entry, arguments, Purpose::Count)?.mismatches.len())
}

pub(crate) fn explain(entry: &Entry, arguments: &dyn Arguments) -> Miss {
    let mismatches = inquire(entry, arguments, Purpose::Explain).unwrap_or_default().mismatches;
    Miss { line: Arc::clone(&entry.line), mismatches }
}

fn entries<'t>(table: &'t Table, site: &Site<'_>) -> impl Iterator<Item = &'t Arc<Entry>> {
    table.lines_of(site.method, site.turbofish).into_iter().flat_map(Groups::entries)
}

/// The call from its turbofish on. Lines know the `Debug` of a type that is generic to the method.
pub(super) fn call_arguments(table: &Table, site: &Site<'_>) -> String {
    let mut texts: Vec<String> = site.shown.iter().map(|shown| brief(shown)).collect();
    if site.shown.iter().any(|shown| matches!(shown, Shown::TypeName(_))) {
        for entry in entries(table, site).take(LINES_TRIED) {
            let findings = inquire(entry, site.arguments, Purpose::Show).unwrap_or_default();
            for (argument, text) in &findings.shown {
                texts[*argument].clone_from(text);
            }
        }
    }
    PastCall::arguments_text(site.turbofish, &texts)
}

/// Tells the lines in need behind `taker` that it took a call which they match.
pub(super) fn note_starved(table: &Table, site: &Site<'_>, taker: &Arc<Line>) {
    let Some(lines) = table.lines_of(site.method, site.turbofish) else { return };
    for entry in lines.lacking().flat_map(Group::lacking).take(LINES_TRIED) {
        let line = &entry.line;
        if line.serial > taker.serial
            && line.lacks_minimum()
            && line.starved_by.get().is_none()
            // A test that was written for mockall may count on which of its matchers run.
            && (entry.check.is_none() || !table.policy.prefers_oldest())
            && run_check(entry, site.arguments, &mut Matching::new(Purpose::Match)) == Some(true)
        {
            let _ = line.starved_by.set(Arc::downgrade(taker));
        }
    }
}

/// Why the line that a call matches refused it. `None` if no line did.
pub(crate) fn refusal_cause(selection: Selection<'_>) -> Option<Cause> {
    Some(match selection {
        Selection::Forbidden(entry) => Cause::Forbidden(Arc::clone(&entry.line)),
        Selection::AwayFromHome(entry) => Cause::Unanswered {
            line: Some(Arc::clone(&entry.line)),
            why: "that line is `.local()`, and this call comes from another thread".to_owned(),
        },
        Selection::Blocked(mut lines) => {
            lines.sort_by_key(|(_, obstacle)| matches!(obstacle, Obstacle::UsedUp));
            // A loop states one line many times, and the first of them says it all.
            lines.dedup_by(|(one, _), (other, _)| {
                one.place == other.place && one.text == other.text
            });
            Cause::Blocked(lines)
        }
        Selection::Unmatched | Selection::Taken { .. } => return None,
    })
}

/// Why no line matches a call.
pub(super) fn closest(name: &Name, table: &Table, site: &Site<'_>) -> Cause {
    let ranked: Vec<_> = entries(table, site).map(|entry| (rank(entry, site), entry)).collect();
    let best = ranked.iter().map(|(rank, _)| rank).min();
    let tied = ranked.iter().filter(|(rank, _)| Some(rank) == best);
    let is_small =
        guarded(SMALL_CALL_BYTES, format_args!("{:?}", site.shown)).len() < SMALL_CALL_BYTES;
    let tried = tied.take(if is_small { LINES_TRIED } else { 1 });
    let miss = tried.map(|(_, entry)| explain(entry, site.arguments)).min_by_key(changed_lines);
    let lines = table.lines_of(site.method, site.turbofish);
    match (miss, lines.and_then(|lines| lines.last_spent.clone())) {
        (None, None) => Cause::NoLine {
            mock: name.type_name,
            method: site.method,
            turbofish: Turbofish::text(site.turbofish),
            owner: ambiguous_owner(table, site),
            follows_clearing: table.follows_clearing,
        },
        (closest, spent) => Cause::Unmatched { closest, spent },
    }
}

/// The called method's trait, if it could be taken for another's.
pub(super) fn ambiguous_owner(table: &Table, site: &Site<'_>) -> Option<&'static str> {
    site.method.owner.filter(|_| table.has_line_for_namesake_of(site.method))
}

/// Lower is closer: a line that allows calls, then one with fewer mismatches, then an open one.
fn rank(entry: &Entry, site: &Site<'_>) -> (bool, usize, bool) {
    let mismatches = mismatch_count(entry, site.arguments).unwrap_or(usize::MAX);
    (entry.line.count.forbids, mismatches, entry.line.obstacle().is_some())
}

fn changed_lines(miss: &Miss) -> usize {
    let differences = miss.mismatches.iter().filter_map(|mismatch| mismatch.difference.as_deref());
    differences.flat_map(str::lines).filter(|line| line.starts_with(['-', '+'])).count()
}
