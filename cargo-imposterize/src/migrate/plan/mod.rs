//! Deciding which mocks move, and which chains make up each block.

mod blocks;
mod order;
mod runs;

use std::collections::{BTreeMap, BTreeSet};

pub use self::blocks::{Block, Owner};
use self::runs::Run;
use super::model::{Mocks, Reason, SiteKind, Survey};

pub struct Plan {
    /// Each mock that stays, with the reason.
    pub stays: BTreeMap<usize, Reason>,
    pub blocks: Vec<Block>,
    /// The chains that a later one may take calls from.
    pub overtaken: BTreeSet<usize>,
    /// For each function, the mocks that share its sequences.
    sequenced: Vec<Mocks>,
}

impl Plan {
    pub fn of(survey: &Survey) -> Self {
        let runs = runs::of_every_function(survey);
        let mut sequenced = vec![Mocks::new(); survey.functions.len()];
        for run in &runs {
            let chains = run.stated.iter().map(|own| &survey.chains[own.chain]);
            let mocks: Mocks = chains
                .filter(|own| !own.sequences.is_empty())
                .flat_map(|own| own.mocks.clone())
                .collect();
            run.functions.iter().for_each(|&function| sequenced[function].extend(&mocks));
        }
        let (stays, blocks, overtaken) = Default::default();
        let mut plan = Plan { stays, blocks, overtaken, sequenced };
        survey.objections.iter().for_each(|(mocks, reason)| plan.keep(mocks, reason));
        for &function in &survey.panic_tests {
            let at = survey.functions[function].at.clone();
            let mocks = runs[function]
                .functions
                .iter()
                .flat_map(|&own| survey.functions[own].mocks.clone());
            plan.keep(
                &mocks.collect(),
                &Reason { at, text: "a test expects mockall's own panic text".to_owned() },
            );
        }
        // A mock that stays may split a block, which may make another stay.
        while plan.settle(survey, &runs) {}
        plan
    }

    fn keep(&mut self, mocks: &Mocks, reason: &Reason) {
        for &mock in mocks {
            self.stays.entry(mock).or_insert_with(|| reason.clone());
        }
    }

    /// Says whether more mocks stay than before.
    fn settle(&mut self, survey: &Survey, runs: &[Run]) -> bool {
        let before = self.stays.len();
        let chains = survey.chains.iter().map(|own| (&own.mocks, &own.at, "this may be on"));
        let sites = survey.sites.iter().map(|own| (&own.mocks, &own.at, "this also concerns"));
        let sequences = survey.functions.iter().zip(self.sequenced.clone());
        let ties = chains.chain(sites).map(|(mocks, at, how)| (mocks.clone(), at, how));
        for (mocks, at, how) in ties
            .chain(sequences.map(|(own, mocks)| (mocks, &own.at, "it may share a sequence with")))
        {
            if let Some(&other) = mocks.iter().find(|mock| self.stays.contains_key(mock)) {
                let text = format!("{how} `{}`, which stays", survey.mocks[other].name);
                self.keep(&mocks, &Reason { at: at.clone(), text });
            }
        }
        self.blocks = blocks::of(survey, runs, &|mocks| self.moves(mocks));
        let findings = order::examine(survey, runs, &self.blocks);
        self.overtaken = findings.overtaken;
        findings.objections.iter().for_each(|(mocks, reason)| self.keep(mocks, reason));
        self.stays.len() > before
    }

    pub fn moves(&self, mocks: &Mocks) -> bool {
        !mocks.is_empty() && mocks.iter().all(|mock| !self.stays.contains_key(mock))
    }

    /// A sequence that no function explains goes with all others.
    pub fn moves_sequences_of(&self, function: Option<usize>) -> bool {
        match function.map(|own| &self.sequenced[own]).filter(|mocks| !mocks.is_empty()) {
            Some(mocks) => self.moves(mocks),
            None => self.sequenced.iter().flatten().all(|mock| !self.stays.contains_key(mock)),
        }
    }

    /// Why a package still needs mockall, if it does.
    pub fn need_of_mockall<'s>(&'s self, survey: &'s Survey, package: usize) -> Option<&'s Reason> {
        let is_here = |file: usize| survey.files[file].package == package;
        let declared = self.stays.keys().filter(|&&mock| is_here(survey.mocks[mock].at.file));
        let used =
            survey.functions.iter().filter(|own| is_here(own.at.file)).flat_map(|own| &own.mocks);
        let doubles = survey
            .sites
            .iter()
            .filter(|own| is_here(own.at.file) && matches!(own.kind, SiteKind::Double(_)));
        let staying = declared
            .chain(used)
            .chain(doubles.flat_map(|own| &own.mocks))
            .find_map(|mock| self.stays.get(mock));
        staying.or_else(|| {
            survey.leftovers.iter().find(|(own, _)| *own == package).map(|(_, reason)| reason)
        })
    }
}
