//! Finding out what a report should say. Nothing here changes which line takes a call.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{Entry, Selection, Site, Table};
use crate::arguments::inquiry::{Arguments, Findings, Inquiry, Purpose};
use crate::lines::{Line, Obstacle, Turbofish};
use crate::lists::Listing;
use crate::lists::sort_by_number;
use crate::report::{Cause, Miss, PastCall};
use crate::text::{Shown, brief};

/// How many lines are tried for an argument's `Debug`, a starved line, or the smallest difference.
const LINES_TRIED: usize = 8;
/// Comparing larger arguments with several lines would be slow.
const SMALL_CALL_BYTES: usize = 4096;

/// `None` if the check cannot be run, or panics: the call did not reach it in earnest.
fn run_check(entry: &Entry, arguments: &dyn Arguments, inquiry: &mut Inquiry) -> Option<bool> {
    let Some(check) = &entry.check else { return Some(true) };
    if entry.check_is_local && entry.is_away_from_home() {
        return None;
    }
    catch_unwind(AssertUnwindSafe(|| arguments.check(&**check, inquiry))).ok()
}

fn inquire(entry: &Entry, arguments: &dyn Arguments, purpose: Purpose) -> Option<Findings> {
    let mut inquiry = Inquiry::new(purpose);
    run_check(entry, arguments, &mut inquiry)?;
    Some(inquiry.into_findings())
}

pub(crate) fn mismatch_count(entry: &Entry, arguments: &dyn Arguments) -> Option<usize> {
    Some(inquire(entry, arguments, Purpose::Count)?.mismatches.len())
}

pub(crate) fn explain(entry: &Entry, arguments: &dyn Arguments) -> Miss {
    let mismatches = inquire(entry, arguments, Purpose::Explain).unwrap_or_default().mismatches;
    Miss { line: Arc::clone(&entry.line), mismatches }
}

fn entries<'t>(table: &'t Table, site: &Site<'_>, most: usize) -> Vec<&'t Arc<Entry>> {
    table.lines_of(site.method, site.turbofish).map_or_else(Vec::new, |lines| lines.entries(most))
}

/// The call from its turbofish on. Lines know the `Debug` of a type that is generic to the method.
pub(super) fn call_arguments(table: &Table, site: &Site<'_>) -> String {
    let mut texts: Vec<String> = site.shown.iter().list_of(|shown| brief(shown));
    if site.shown.iter().any(|shown| matches!(shown, Shown::TypeName(_))) {
        for entry in &entries(table, site, LINES_TRIED) {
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
    let (mut tries, inquiry) = (0, &mut Inquiry::new(Purpose::Match));
    for group in lines.lacking() {
        for entry in group.lacking() {
            let line: &Line = &entry.line;
            if line.serial > taker.serial
                && line.lacks_minimum()
                && line.starved_by.get().is_none()
                && matches!(run_check(entry, site.arguments, inquiry), Some(true))
            {
                let _ = line.starved_by.set(Arc::downgrade(taker));
            }
            tries += 1;
            if tries == LINES_TRIED {
                return;
            }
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
            sort_by_number(&mut lines, |(_, obstacle)| matches!(obstacle, Obstacle::UsedUp).into());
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
pub(super) fn closest(table: &Table, site: &Site<'_>) -> Cause {
    let (mut best, mut tied) = (FARTHEST, Vec::new());
    for &entry in &entries(table, site, usize::MAX) {
        let rank = rank(entry, site);
        if rank < best {
            (best, tied) = (rank, Vec::new());
        }
        if rank == best {
            tied.push(entry);
        }
    }
    if best == MATCHES_BUT_BLOCKED {
        // Selection passed over these, since their block has been verified.
        return Cause::Blocked(
            tied.iter().list_of(|entry| (Arc::clone(&entry.line), Obstacle::UsedUp)),
        );
    }
    let is_small = crate::text::guarded(SMALL_CALL_BYTES, format_args!("{:?}", site.shown)).len()
        < SMALL_CALL_BYTES;
    tied.truncate(if is_small { LINES_TRIED } else { 1 });
    let mut misses = tied.iter().list_of(|entry| explain(entry, site.arguments));
    sort_by_number(&mut misses, changed_lines);
    if misses.is_empty() {
        return Cause::NoLine { method: site.method, turbofish: Turbofish::text(site.turbofish) };
    }
    Cause::Arguments(misses.swap_remove(0))
}

/// Lower is closer: a line that allows calls, then one with fewer mismatches, then an open one.
type Rank = (bool, usize, bool);

const FARTHEST: Rank = (true, usize::MAX, true);
const MATCHES_BUT_BLOCKED: Rank = (false, 0, true);

fn rank(entry: &Entry, site: &Site<'_>) -> Rank {
    let mismatches = mismatch_count(entry, site.arguments).unwrap_or(usize::MAX);
    (entry.line.count.forbids, mismatches, entry.line.obstacle().is_some())
}

fn changed_lines(miss: &Miss) -> u64 {
    let mut changed = 0;
    for mismatch in &miss.mismatches {
        for line in mismatch.difference.as_deref().unwrap_or_default().split('\n') {
            changed += u64::from(matches!(line.as_bytes(), [b'-' | b'+', ..]));
        }
    }
    changed
}
