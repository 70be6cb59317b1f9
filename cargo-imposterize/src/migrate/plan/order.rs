//! Where the two libraries might give a call to different expectations.
//!
//! mockall tries the oldest first. So does one block, and so do several while their counts are exact,
//! since a line that lacks its minimum goes first. All else has to be shown not to overlap.

use std::collections::{BTreeSet, HashMap};

use super::Block;
use super::runs::{Run, Stated, may_be_same};
use crate::migrate::model::{Chain, Mocks, Reason, Survey};

#[derive(Default)]
pub struct Findings {
    pub objections: Vec<(Mocks, Reason)>,
    pub overtaken: BTreeSet<usize>,
}

pub fn examine(survey: &Survey, runs: &[Run], blocks: &[Block]) -> Findings {
    let block_of: HashMap<_, _> =
        blocks.iter().flat_map(|own| own.chains.iter().map(move |&chain| (chain, own))).collect();
    let mut findings = Findings::default();
    for run in runs {
        let can_be_out_of_order = can_be_out_of_order(survey, run);
        for (older, newer) in overlaps(survey, run) {
            let (Some(one), Some(other)) = (block_of.get(&older.chain), block_of.get(&newer.chain))
            else {
                continue;
            };
            let shares_block = std::ptr::eq(*one, *other)
                && older.frame == newer.frame
                && older
                    .rounds
                    .iter()
                    .take(one.loops_around)
                    .eq(newer.rounds.iter().take(one.loops_around));
            let chain = &survey.chains[older.chain];
            let is_held_back = chain.count.is_exact()
                && older.sequences.iter().any(|own| own.is_some() && newer.sequences.contains(own));
            findings.overtaken.insert(older.chain);
            if let Some(text) = trouble(chain, shares_block, can_be_out_of_order && !is_held_back) {
                let later = &survey.chains[newer.chain].at;
                let file = survey.files[later.file].path.file_name().unwrap_or_default().display();
                let text = format!("{text} the one at {file}:{}", survey.line_of(later));
                findings
                    .objections
                    .push((chain.mocks.clone(), Reason { at: chain.at.clone(), text }));
            }
        }
    }
    findings
}

fn trouble(older: &Chain, shares_block: bool, may_be_skipped: bool) -> Option<&'static str> {
    if older.answers_once_only() {
        Some("mockall panics at a second call of this expectation, which would go to")
    } else if !older.sequences.is_empty() && may_be_skipped {
        Some(
            "mockall panics if this expectation is called out of order, where the call would go to",
        )
    } else if !older.count.is_exact() && !shares_block {
        Some("mockall prefers this expectation, where a later block would prefer")
    } else if older.count.max().is_none() && older.takes_any_arguments() {
        Some("this expectation takes every call, and leaves none to")
    } else {
        None
    }
}

/// Each pair that one call might match, the older first.
pub(super) fn overlaps<'r>(
    survey: &'r Survey,
    run: &'r Run,
) -> impl Iterator<Item = (&'r Stated, &'r Stated)> {
    let pairs = run.stated.iter().enumerate().flat_map(|(index, older)| {
        run.stated.iter().take(older.cleared_at).skip(index + 1).map(move |newer| (older, newer))
    });
    pairs.filter(|(older, newer)| {
        let literals = older.literals.iter().zip(&newer.literals);
        is_same_method(survey, older, newer)
            && !literals
                .filter_map(|(one, other)| one.as_ref().zip(other.as_ref()))
                .any(|(one, other)| one != other)
            && !older
                .arms
                .iter()
                .any(|(choice, arm)| newer.arms.iter().any(|own| own.0 == *choice && own.1 != *arm))
    })
}

fn is_same_method(survey: &Survey, older: &Stated, newer: &Stated) -> bool {
    let [one, other] = [older, newer].map(|own| &survey.chains[own.chain]);
    one.method == other.method
        && !one.mocks.is_disjoint(&other.mocks)
        && may_be_same(&older.mock, &newer.mock)
        && (older.bound.is_none() || older.bound != newer.bound || older.rounds == newer.rounds)
        && one
            .turbofish
            .as_ref()
            .zip(other.turbofish.as_ref())
            .is_none_or(|(one, other)| one == other)
}

/// Not while all steps of sequences are one method's, and take any call in their turn.
fn can_be_out_of_order(survey: &Survey, run: &Run) -> bool {
    let steps: Vec<_> = run.stated.iter().filter(|own| !own.sequences.is_empty()).collect();
    steps.iter().any(|step| {
        let chain = &survey.chains[step.chain];
        !is_same_method(survey, steps[0], step)
            || !chain.takes_any_arguments()
            || !chain.count.is_exact()
    })
}
