//! The rule for which line takes a call.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

use super::blocks::{Group, Groups};
use super::{Entry, Policy, Table};
use crate::lines::{Line, Method, Obstacle, Turbofish};

/// Sequences and states span impostors, so calls that touch them are counted one at a time.
static CONSTRAINED_CALLS: Mutex<()> = Mutex::new(());

pub(crate) enum Selection<'t> {
    /// The call has been counted, and `number` calls came before it.
    Taken {
        entry: &'t Arc<Entry>,
        number: usize,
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

/// The lines that have a say in one call.
#[derive(Clone, Copy)]
struct Candidates<'t> {
    lines: Option<&'t Groups>,
    /// Those of the newest block that has any. They hide all older blocks.
    catch_alls: Option<&'t Group>,
    policy: Policy,
}

/// Finds the line for a call and, in the same step, counts the call and moves sequences and states.
pub(crate) fn select<'t>(
    table: &'t Table,
    method: &Method,
    turbofish: Option<&Turbofish>,
    matches: Matches<'_, 't>,
) -> Selection<'t> {
    let lines = table.lines_of(method, turbofish);
    let candidates =
        Candidates { lines, catch_alls: table.catch_alls.all().last(), policy: table.policy };
    if table.catch_alls.is_constrained || lines.is_some_and(|lines| lines.is_constrained) {
        return select_under_lock(candidates, matches);
    }
    loop {
        if let Some(selection) = commit(decide(candidates, matches)) {
            return selection;
        }
    }
}

/// Matchers run first, with no lock; the decision is then made again from their results.
fn select_under_lock<'t>(candidates: Candidates<'t>, matches: Matches<'_, 't>) -> Selection<'t> {
    let mut known = BTreeMap::new();
    loop {
        decide(candidates, &mut |entry| {
            *known.entry(entry.line.serial).or_insert_with(|| matches(entry))
        });

        let _one_at_a_time = CONSTRAINED_CALLS.lock();
        let mut is_complete = true;
        let decision = decide(candidates, &mut |entry| {
            let result = known.get(&entry.line.serial);
            is_complete &= result.is_some();
            result == Some(&true)
        });
        if let Some(selection) = is_complete.then(|| commit(decision)).flatten() {
            return selection;
        }
    }
}

fn commit(decision: Decision<'_>) -> Option<Selection<'_>> {
    Some(match decision {
        Decision::Final(selection) => selection,
        Decision::Offer { entry, .. } if entry.is_away_from_home() => {
            Selection::AwayFromHome(entry)
        }
        Decision::Offer { entry, .. } if entry.line.count.forbids => Selection::Forbidden(entry),
        Decision::Offer { entry, limit } => {
            Selection::Taken { entry, number: entry.line.take_call(limit)? }
        }
    })
}

fn decide<'t>(candidates: Candidates<'t>, matches: Matches<'_, 't>) -> Decision<'t> {
    let Candidates { lines, catch_alls, policy } = candidates;
    let mut groups = lines.map_or(&[][..], Groups::all);
    if policy.prefers_oldest() {
        return decide_by_age(groups, matches)
            .or_else(|| decide_within(catch_alls?, matches))
            .unwrap_or(Decision::Final(Selection::Unmatched));
    }
    // A lone block decides in the same way whether or not its lines lack their minimum.
    if groups.len() > 1 || catch_alls.is_some() {
        if let Some(entry) = lines.and_then(|lines| oldest_in_need(lines, matches)) {
            return Decision::Offer { entry, limit: entry.line.count.min };
        }
    }
    if let Some(catch_alls) = catch_alls {
        groups = &groups[groups.partition_point(|group| group.block < catch_alls.block)..];
    }
    for group in groups.iter().rev() {
        if let Some(decision) = decide_within(group, matches) {
            return decision;
        }
    }
    // A verified block's limit lets a call on to older blocks, but not to the block's own
    // catch-all, nor to a spy's real object.
    let limits = (groups.iter())
        .take_while(|group| catch_alls.is_none_or(|catch_alls| catch_alls.block == group.block))
        .flat_map(Group::entries)
        .filter(|entry| is_ended_limit(&entry.line));
    blocked_by(limits, matches)
        .or_else(|| decide_within(catch_alls?, matches))
        .unwrap_or(Decision::Final(Selection::Unmatched))
}

/// mockall's rule: the oldest expectation that matches and is not used up has the last word.
///
/// mockall runs the matchers of a used-up expectation too, and a test may assert in them.
fn decide_by_age<'t>(groups: &'t [Group], matches: Matches<'_, 't>) -> Option<Decision<'t>> {
    let mut forbidding = None;
    let mut blocked = Vec::new();
    for entry in groups.iter().flat_map(Group::entries).filter(|entry| matches(entry)) {
        match entry.line.obstacle() {
            // To mockall, `never` is a count of zero, which lets a call on to later expectations.
            _ if entry.line.count.forbids => forbidding = forbidding.or(Some(&**entry)),
            None => return Some(Decision::Offer { entry, limit: entry.line.count.max }),
            Some(early @ Obstacle::TooEarly { .. }) => {
                let line = Arc::clone(&entry.line);
                return Some(Decision::Final(Selection::Blocked(vec![(line, early)])));
            }
            Some(obstacle) => blocked.push((Arc::clone(&entry.line), obstacle)),
        }
    }
    let refusal = match forbidding {
        Some(entry) => Some(Selection::Forbidden(entry)),
        None => (!blocked.is_empty()).then_some(Selection::Blocked(blocked)),
    };
    refusal.map(Decision::Final)
}

/// The oldest block that would give the call to a line that lacks its minimum.
fn oldest_in_need<'t>(lines: &'t Groups, matches: Matches<'_, 't>) -> Option<&'t Arc<Entry>> {
    let mut choices = lines.lacking().filter_map(|group| first_able(group, matches));
    choices.find(|entry| entry.line.lacks_minimum())
}

/// A block decides if a line of it matches, even one that cannot take the call.
fn decide_within<'t>(group: &'t Group, matches: Matches<'_, 't>) -> Option<Decision<'t>> {
    match first_able(group, matches) {
        Some(entry) => Some(Decision::Offer { entry, limit: entry.line.count.max }),
        None => blocked_by(group.entries().filter(|entry| !is_ended_limit(&entry.line)), matches),
    }
}

fn first_able<'t>(group: &'t Group, matches: Matches<'_, 't>) -> Option<&'t Arc<Entry>> {
    group.live().iter().find(|entry| entry.line.obstacle().is_none() && matches(entry))
}

fn is_ended_limit(line: &Line) -> bool {
    line.is_verified() && line.is_used_up()
}

fn blocked_by<'t>(
    entries: impl Iterator<Item = &'t Arc<Entry>>,
    matches: Matches<'_, 't>,
) -> Option<Decision<'t>> {
    let blocked: Vec<_> = entries
        .filter_map(|entry| {
            let obstacle = entry.line.obstacle()?;
            matches(entry).then(|| (Arc::clone(&entry.line), obstacle))
        })
        .collect();
    (!blocked.is_empty()).then_some(Decision::Final(Selection::Blocked(blocked)))
}
