//! Trying drafts, many in one build.

use std::collections::BTreeMap;

use anyhow::Result;

use super::draft::{Draft, SEEN};
use crate::cargo::places_of;
use crate::console::{detail, indented};
use crate::source::Source;
use crate::squeeze::failure::Failure;
use crate::squeeze::judge::Evidence;
use crate::squeeze::lab::{Lab, Lints, Side, Unit};
use crate::squeeze::subject::{Subject, run_test};

/// Enough that a test which depends on hash order is unlikely to get through.
const RUNS: usize = 8;

/// What a draft has to do, beyond compiling.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    Nothing,
    Fail,
    /// At the place of the failing test's own panic.
    PanicAlike,
    FailButPassOnGood,
}

pub fn first_that_holds<'d>(
    drafts: &'d [Draft],
    demand: Demand,
    evidence: &Evidence,
    lab: &mut Lab,
    subject: &Subject,
) -> Result<Option<&'d Draft>> {
    let unit_of =
        |draft: &Draft| &evidence.catalog.files[evidence.function_of(draft.call).file].unit;
    for drafts in drafts.chunk_by(|one, other| unit_of(one) == unit_of(other)) {
        let mut round = Round {
            evidence,
            subject,
            unit: unit_of(&drafts[0]),
            drafts: drafts.iter().enumerate().collect(),
        };
        for (number, draft) in &round.drafts {
            detail("Drafted", format!("number {number}:\n{}", indented(&draft.items)));
        }
        round.keep(lab, Side::Bad, &mut |_, failure| match demand {
            Demand::Nothing => true,
            Demand::PanicAlike => {
                failure.is_some_and(|own| own.origin().place == subject.failure.origin().place)
            }
            _ => failure.is_some(),
        })?;
        if demand == Demand::FailButPassOnGood {
            round.keep(lab, Side::Good, &mut |_, failure| failure.is_none())?;
        }
        if let Some(draft) = round.drafts.into_values().next() {
            return Ok(Some(draft));
        }
    }
    Ok(None)
}

/// For drafts of one function that are `ToBeSeen`: each call's text on the good revision.
pub fn seen_on_good(
    drafts: &[Draft],
    evidence: &Evidence,
    lab: &mut Lab,
    subject: &Subject,
) -> Result<BTreeMap<usize, String>> {
    let mut seen = BTreeMap::new();
    if let Some(first) = drafts.first().filter(|_| lab.runs_variants()) {
        let unit = &evidence.catalog.files[evidence.function_of(first.call).file].unit;
        let mut round =
            Round { evidence, subject, unit, drafts: drafts.iter().enumerate().collect() };
        round.keep(lab, Side::Good, &mut |draft, failure| {
            let text = failure.and_then(|own| own.message.strip_prefix(SEEN));
            seen.extend(text.map(|text| (draft.call, text.to_owned())));
            // One run is enough.
            false
        })?;
    }
    Ok(seen)
}

struct Round<'r, 'd> {
    evidence: &'r Evidence,
    subject: &'r Subject,
    unit: &'r Unit,
    drafts: BTreeMap<usize, &'d Draft>,
}

impl Round<'_, '_> {
    /// Keeps those that compile on `side`, under the user's lints, and whose every run is `is_fit`.
    /// Compiling is enough if the lab runs no variants.
    fn keep(
        &mut self,
        lab: &mut Lab,
        side: Side,
        is_fit: &mut dyn FnMut(&Draft, Option<&Failure>) -> bool,
    ) -> Result<()> {
        while !self.drafts.is_empty() {
            detail("Trying", format!("the drafts {:?} on {}", self.drafts.keys(), side.name()));
            self.install(lab, side)?;
            let build = lab.build(Some(self.unit), Lints::On)?;
            let Some(binary) = build.binaries.first() else {
                let places = build.errors.iter().flat_map(|error| places_of(error, lab.root()));
                let faulty: Vec<_> = places
                    .filter_map(|(path, line)| draft_at(&std::fs::read_to_string(path).ok()?, line))
                    .collect();
                let errors = indented(&build.complaints());
                detail("Found", format!("that the drafts {faulty:?} do not build:\n{errors}"));
                self.drafts.retain(|number, _| !faulty.is_empty() && !faulty.contains(number));
                continue;
            };
            let tests = binary.list(&lab.stop)?;
            // In another package a draft runs in another folder, where it would write other files.
            let may_litter = self.subject.litters && self.unit.package == self.subject.unit.package;
            for number in Vec::from_iter(self.drafts.keys().copied()) {
                let test =
                    tests.iter().find(|test| test.name.contains(&format!("{PREFIX}{number}::")));
                let mut holds = test.is_some();
                let runs = if lab.runs_variants() { RUNS } else { 0 };
                for test in std::iter::repeat_n(test, runs).flatten() {
                    let run = run_test(binary, test, self.subject.limit, lab)?;
                    holds = is_fit(self.drafts[&number], run.failure.as_ref())
                        && (may_litter || !run.litters);
                    if !holds {
                        break;
                    }
                }
                if !holds {
                    detail("Decided", format!("to drop the draft {number}"));
                    self.drafts.remove(&number);
                }
            }
            break;
        }
        Ok(())
    }

    fn install(&self, lab: &mut Lab, side: Side) -> Result<()> {
        lab.reset(side)?;
        for (index, file) in self.evidence.catalog.files.iter().enumerate() {
            let functions = self
                .drafts
                .iter()
                .map(|(number, draft)| (number, draft, self.evidence.function_of(draft.call)));
            let own: Vec<_> = functions.filter(|(.., function)| function.file == index).collect();
            let Some(source) = own.first().and_then(|_| Source::read(&file.path).ok()) else {
                continue;
            };
            let edits = own.into_iter().filter_map(|(number, draft, function)| {
                source.appending(
                    &function.modules,
                    &(draft.as_module(&format!("{PREFIX}{number}")) + END),
                )
            });
            lab.write(&file.path, &source.edited(edits))?;
        }
        Ok(())
    }
}

const PREFIX: &str = "squeeze_draft_";
const END: &str = "// The draft ends here.";

fn draft_at(text: &str, line: usize) -> Option<usize> {
    let above: Vec<_> = text.lines().take(line).collect();
    let within = above.into_iter().rev().take_while(|line| !line.contains(END));
    within
        .filter_map(|line| line.split_once(PREFIX))
        .find_map(|(_, rest)| rest.trim_end_matches([' ', '{']).parse().ok())
}
