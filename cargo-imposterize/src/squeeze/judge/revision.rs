//! By what the same call did on the good revision.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;
use quote::ToTokens;

use super::{Evidence, Verdict};
use crate::squeeze::trace::{Catalog, Outcome, Trace};
use crate::squeeze::value::Value;

/// Each check of a changed function takes a build.
const MOST_CHECKED: usize = 12;
const MOST_SUSPECTS: usize = 3;

pub struct Comparison {
    pub verdicts: Vec<Verdict>,
    /// For each call, what it did there, if that is known.
    pub right: Vec<Option<Outcome>>,
    /// The functions that were called and whose text differs, each with its good text.
    changed: HashMap<usize, String>,
}

impl Comparison {
    /// What differs between `runs` is chance, and so tells nothing.
    pub fn of(evidence: &Evidence, good: &Catalog, runs: &[Trace]) -> Self {
        let mut outcomes = HashMap::<(&str, &[Value]), Vec<Vec<&Outcome>>>::new();
        for (run, trace) in runs.iter().enumerate() {
            for call in &trace.calls {
                let key = (&*good.functions[call.function].key, &*call.arguments);
                outcomes.entry(key).or_insert_with(|| vec![Vec::new(); runs.len()])[run]
                    .push(&call.outcome);
            }
        }
        let is_constant = |runs: &Vec<Vec<&Outcome>>| {
            let mut all = runs.iter().flatten();
            all.next().is_some_and(|first| all.all(|other| other == first))
        };
        let constant: HashSet<_> =
            outcomes.iter().filter(|(_, runs)| is_constant(runs)).map(|(key, _)| *key).collect();
        let mut counts = HashMap::<_, usize>::new();
        let right = evidence.trace.calls.iter().enumerate().map(|(index, call)| {
            let key = (&*evidence.function_of(index).key, &*call.arguments);
            let earlier = *counts.entry(key).and_modify(|count| *count += 1).or_default();
            // With state that does not show, only the same turn can be compared.
            let turn =
                if constant.contains(&key) && call.has_whole_arguments() { 0 } else { earlier };
            let mut each = outcomes.get(&key)?.iter().map(|run| run.get(turn));
            let first = each.next()??;
            each.all(|other| other == Some(first)).then(|| Outcome::clone(first))
        });
        let (right, changed): (Vec<_>, _) = (right.collect(), changed(evidence, good));
        let is_changed = |index: usize| changed.contains_key(&evidence.trace.calls[index].function);
        let reaches_change = evidence.trace.any_below(is_changed);
        let verdicts = evidence.trace.calls.iter().zip(&right).enumerate().map(
            |(index, (call, right))| match (right, &call.outcome) {
                (Some(Outcome::Unfinished), _) => Verdict::Unknown,
                (Some(right), own) if differs(right, own) => Verdict::Wrong,
                (Some(_), Outcome::Returned(seen))
                    if seen.iter().all(|own| own.value.is_whole())
                        && call.has_whole_arguments() =>
                {
                    Verdict::Right
                }
                _ if !is_changed(index) && !reaches_change[index] => Verdict::Right,
                _ => Verdict::Unknown,
            },
        );
        Comparison { verdicts: verdicts.collect(), right, changed }
    }

    /// The changed function whose good text, given to `cures`, makes the test pass.
    pub fn cause(
        &self,
        evidence: &Evidence,
        mut cures: impl FnMut(usize, &str) -> Result<bool>,
    ) -> Result<Option<usize>> {
        let calls = &evidence.trace.calls;
        let has_wrong_below = evidence.trace.any_below(|call| self.is_wrong(call));
        let mut functions: Vec<_> = self.changed.keys().copied().collect();
        functions.sort_by_cached_key(|&function| {
            let own = (0..calls.len()).filter(|&call| calls[call].function == function);
            let rank = |call: usize| match self.verdicts[call] {
                Verdict::Wrong => u8::from(has_wrong_below[call]),
                Verdict::Unknown => 2,
                Verdict::Right => 3,
            };
            (own.map(rank).min(), function)
        });
        for function in functions.into_iter().take(MOST_CHECKED) {
            if cures(function, &self.changed[&function])? {
                return Ok(Some(function));
            }
        }
        Ok(None)
    }

    /// Wrong calls that have made no wrong call, the likeliest first.
    pub fn suspects(&self, evidence: &Evidence, cause: Option<usize>) -> Vec<usize> {
        let (trace, calls) = (&evidence.trace, &evidence.trace.calls);
        let is_cause = |call: usize| Some(calls[call].function) == cause;
        let reaches_cause = trace.any_below(is_cause);
        let is_open = |call: usize| {
            self.is_wrong(call) && (cause.is_none() || is_cause(call) || reaches_cause[call])
        };
        let has_open_below = trace.any_below(is_open);
        // A difference that a caller has made good is less likely to be the one that shows.
        let mut is_masked = vec![false; calls.len()];
        for (index, call) in calls.iter().enumerate() {
            is_masked[index] =
                call.caller.is_some_and(|up| is_masked[up] || self.verdicts[up] == Verdict::Right);
        }
        let mut suspects: Vec<_> =
            (0..calls.len()).filter(|&call| is_open(call) && !has_open_below[call]).collect();
        suspects.sort_by_key(|&call| {
            (!is_cause(call), !calls[call].has_whole_arguments(), is_masked[call])
        });
        let mut seen = BTreeSet::new();
        suspects.retain(|&call| seen.insert((calls[call].function, &calls[call].arguments)));
        suspects.truncate(MOST_SUSPECTS);
        suspects
    }

    /// One for each list of arguments, first those that are nearest below a wrong call.
    pub fn calls_of(&self, evidence: &Evidence, function: usize) -> Vec<usize> {
        let (trace, mut seen) = (&evidence.trace, BTreeSet::new());
        let mut calls: Vec<_> =
            (0..trace.calls.len()).filter(|&own| trace.calls[own].function == function).collect();
        calls.sort_by_cached_key(|&call| {
            trace.upwards(call).take(8).position(|up| self.is_wrong(up)).unwrap_or(usize::MAX)
        });
        calls.retain(|&call| seen.insert(&trace.calls[call].arguments));
        calls
    }

    pub fn is_wrong(&self, call: usize) -> bool {
        self.verdicts[call] == Verdict::Wrong
    }
}

fn differs(right: &Outcome, own: &Outcome) -> bool {
    match (right, own) {
        (Outcome::Returned(right), Outcome::Returned(own)) => {
            right.iter().zip(own).any(|(one, other)| one != other)
        }
        _ => right != own,
    }
}

fn changed(evidence: &Evidence, good: &Catalog) -> HashMap<usize, String> {
    let called: BTreeSet<_> = evidence.trace.calls.iter().map(|call| call.function).collect();
    let tokens = |text: &str| {
        text.parse::<proc_macro2::TokenStream>().ok().map(|t| t.into_token_stream().to_string())
    };
    let each = called.into_iter().filter_map(|number| {
        let function = &evidence.catalog.functions[number];
        let own = tokens(evidence.catalog.text_of(function));
        let old = good
            .functions
            .iter()
            .filter(|old| old.key == function.key)
            .map(|old| good.text_of(old));
        let old: Vec<_> = old.collect();
        old.iter().all(|old| tokens(old) != own).then_some((number, (*old.first()?).to_owned()))
    });
    each.collect()
}
