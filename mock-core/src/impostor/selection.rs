//! The rule for which line takes a call.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use crate::lock::Mutex;

use super::table::{Group, MethodLines};
use super::{Entry, Table, signal};
use crate::lines::{Line, Method, Obstacle, Turbofish};

/// Sequences and states span impostors, so calls that touch them are counted one at a time.
static CONSTRAINED_CALLS: Mutex<()> = Mutex::new(());

pub(crate) enum Selection<'t> {
    /// The call has been counted; `before` calls came before it.
    Taken {
        entry: &'t Arc<Entry>,
        before: usize,
    },
    Forbidden(&'t Entry),
    AwayFromHome(&'t Entry),
    Blocked(Vec<(Arc<Line>, Obstacle)>),
    /// No line matches by method and arguments.
    Unmatched,
}

/// Whether a line's arguments match the call's. It runs user code.
type Matches<'m, 't> = &'m mut dyn FnMut(&'t Entry) -> bool;

enum Decision<'t> {
    /// The line is to take the call, unless others have brought it to `limit` calls meanwhile.
    Offer {
        entry: &'t Arc<Entry>,
        limit: usize,
    },
    Final(Selection<'t>),
}

/// Finds the line for a call and, in the same step, counts the call and moves sequences and states.
pub(crate) fn select<'t>(
    table: &'t Table,
    method: &Method,
    turbofish: Option<&Turbofish>,
    matches: Matches<'_, 't>,
) -> Selection<'t> {
    let lines = table.lines_of(method, turbofish);
    if matches!(lines, Some(lines) if lines.constrained) {
        return select_under_lock(table, lines, matches);
    }
    loop {
        if let Some(selection) = commit(decide(table, lines, matches)) {
            return selection;
        }
    }
}

/// Matchers run first, with no lock; the decision is then made again from their results.
fn select_under_lock<'t>(
    table: &'t Table,
    lines: Option<&'t MethodLines>,
    matches: Matches<'_, 't>,
) -> Selection<'t> {
    let mut known: Vec<(u64, bool)> = Vec::new();
    let find = |known: &[(u64, bool)], entry: &Entry| {
        known.binary_search_by_key(&entry.line.serial, |(serial, _)| *serial)
    };
    loop {
        decide(table, lines, &mut |entry| {
            let at = find(&known, entry).unwrap_or_else(|at| {
                known.insert(at, (entry.line.serial, matches(entry)));
                at
            });
            known[at].1
        });

        let _one_at_a_time = CONSTRAINED_CALLS.lock();
        let mut complete = true;
        let decision = decide(table, lines, &mut |entry| {
            let at = find(&known, entry);
            complete &= at.is_ok();
            matches!(at, Ok(at) if known[at].1)
        });
        if let Some(selection) = complete.then(|| commit(decision)).flatten() {
            return selection;
        }
    }
}

fn commit(decision: Decision<'_>) -> Option<Selection<'_>> {
    match decision {
        Decision::Final(selection) => Some(selection),
        Decision::Offer { entry, limit } => {
            let Entry { line, home, .. } = &**entry;
            if home.is_some() && entry.is_away_from_home() {
                return Some(Selection::AwayFromHome(entry));
            }
            if line.count.forbids {
                return Some(Selection::Forbidden(entry));
            }
            let before = claim(line, limit)?;
            line.advance();
            Some(Selection::Taken { entry, before })
        }
    }
}

/// Counts a call that will end by settling the line, unless the line has `limit` calls already.
pub(super) fn claim(line: &Line, limit: usize) -> Option<usize> {
    // Whoever sees the call counted must also see that it has begun.
    line.begun.fetch_add(1, SeqCst);
    let before = line.count_call(limit);
    if before.is_none() {
        line.settled.fetch_add(1, SeqCst);
        signal::notify();
    }
    before
}

fn decide<'t>(
    table: &'t Table,
    lines: Option<&'t MethodLines>,
    matches: Matches<'_, 't>,
) -> Decision<'t> {
    let catch_all = table.catch_alls.last();
    if let Some(lines) = lines {
        // A lone block decides in the same way whether or not its lines lack their minimum.
        if lines.groups.len() > 1 || catch_all.is_some() {
            if let Some(entry) = oldest_in_need(lines, matches) {
                return Decision::Offer { entry, limit: entry.line.count.min };
            }
        }
        let mut groups = lines.groups.as_slice();
        while let [older @ .., newest] = groups {
            if matches!(catch_all, Some(entry) if entry.line.block.serial > newest.block.serial) {
                break;
            }
            if let Some(entry) = first_able(newest, matches) {
                return Decision::Offer { entry, limit: entry.line.count.max };
            }
            if let blocked @ Selection::Blocked(_) = passed_over(newest, matches) {
                return Decision::Final(blocked);
            }
            groups = older;
        }
    }
    match catch_all {
        Some(entry) => Decision::Offer { entry, limit: usize::MAX },
        None => Decision::Final(Selection::Unmatched),
    }
}

/// The oldest block that would give the call to a line that lacks its minimum.
fn oldest_in_need<'t>(lines: &'t MethodLines, matches: Matches<'_, 't>) -> Option<&'t Arc<Entry>> {
    for group in lines.lacking() {
        if !group.lacking().is_empty() {
            match first_able(group, matches) {
                Some(entry) if entry.line.lacks_minimum() => return Some(entry),
                _ => {}
            }
        }
    }
    None
}

fn first_able<'t>(group: &'t Group, matches: Matches<'_, 't>) -> Option<&'t Arc<Entry>> {
    let mut entries = group.live();
    while let [entry, later @ ..] = entries {
        if entry.line.obstacle().is_none() && matches(entry) {
            return Some(entry);
        }
        entries = later;
    }
    None
}

/// For a block with no line that can take the call: those that match it keep it from older blocks.
pub(super) fn passed_over<'t>(group: &'t Group, matches: Matches<'_, 't>) -> Selection<'t> {
    let verified = group.block.verified.load(SeqCst);
    let mut blocked = Vec::new();
    for entry in &group.entries {
        match entry.line.obstacle() {
            Some(Obstacle::UsedUp) if verified => {}
            Some(obstacle) if matches(entry) => blocked.push((Arc::clone(&entry.line), obstacle)),
            _ => {}
        }
    }
    if blocked.is_empty() { Selection::Unmatched } else { Selection::Blocked(blocked) }
}
