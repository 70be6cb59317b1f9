//! Gathering neighbouring chains into blocks, and finding each block an owner.

use std::ops::Range;

use super::order::overlaps;
use super::runs::Run;
use crate::migrate::model::{List, Mocks, Origin, Role, SiteKind, Spot, Statement, Survey};
use crate::source::place;

pub struct Block {
    pub file: usize,
    pub function: usize,
    /// Empty for one that has only `strict` lines.
    pub place: Range<usize>,
    pub owner: Owner,
    pub chains: Vec<usize>,
    /// The variables that get a `never(m);`, so that their provided methods do not run.
    pub strict: Vec<usize>,
    /// Each round of those loops makes a new block.
    pub loops_around: usize,
}

#[derive(Clone, PartialEq)]
pub enum Owner {
    /// The end of the test.
    Guard,
    /// As in `in mock;`.
    Named(String),
}

pub fn of(survey: &Survey, runs: &[Run], moves: &dyn Fn(&Mocks) -> bool) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    for (index, list) in survey.lists.iter().enumerate() {
        // A block may have taken a `for` whole, with the statements inside it.
        if !blocks.iter().any(|block| has_lines_of(block, list)) {
            blocks
                .extend(Planner { survey, run: &runs[list.function], moves, list, index }.blocks());
        }
    }
    blocks
}

fn has_lines_of(block: &Block, list: &List) -> bool {
    list.statements
        .iter()
        .any(|own| matches!(&own.role, Role::Chains(chains) if block.chains.contains(&chains[0])))
}

struct Planner<'p> {
    survey: &'p Survey,
    run: &'p Run,
    moves: &'p dyn Fn(&Mocks) -> bool,
    list: &'p List,
    index: usize,
}

impl Planner<'_> {
    fn blocks(&self) -> Vec<Block> {
        let (mut blocks, mut is_adjacent) = (Vec::<Block>::new(), false);
        for statement in &self.list.statements {
            let Some(next) = self.block_of(statement) else {
                is_adjacent &= self.is_needless_context(statement);
                continue;
            };
            match blocks
                .last_mut()
                .filter(|last| last.owner == next.owner && next.strict.is_empty())
            {
                Some(last) if is_adjacent || self.has_to_span(last, &next) => {
                    let start =
                        if last.chains.is_empty() { next.place.start } else { last.place.start };
                    last.place = start..next.place.end;
                    last.chains.extend(next.chains);
                }
                _ => blocks.push(next),
            }
            is_adjacent = true;
        }
        blocks
    }

    fn block_of(&self, statement: &Statement) -> Option<Block> {
        let (survey, end) = (self.survey, statement.place.end);
        let block = |place, owner, chains, strict| Block {
            file: self.list.file,
            function: self.list.function,
            place,
            owner,
            chains,
            strict,
            loops_around: self.list.loops,
        };
        match &statement.role {
            Role::Chains(chains) => {
                let mut owners = chains.iter().map(|&own| {
                    let own = &survey.chains[own];
                    let text = &survey.source(&own.at).text[place(&own.receiver)];
                    (self.moves)(&own.mocks).then(|| self.owner(own.place.variable, text))
                });
                let owner = owners.next()??;
                let has_no_call = !self.run.calls.iter().any(|at| statement.place.contains(at))
                    || survey.chains[chains[0]].at.place == statement.place;
                (has_no_call && owners.all(|other| other.as_ref() == Some(&owner)))
                    .then(|| block(statement.place.clone(), owner, chains.clone(), Vec::new()))
            }
            Role::Makes(variable) => {
                let own = &survey.variables[*variable];
                let is_lax =
                    own.mocks.iter().any(|&mock| survey.mocks[mock].has_provided_methods());
                (is_lax && (self.moves)(&own.mocks) && matches!(own.origin, Origin::Made { .. }))
                    .then(|| {
                        block(
                            end..end,
                            self.owner(*variable, &own.name),
                            Vec::new(),
                            vec![*variable],
                        )
                    })
            }
            Role::Let | Role::Other => None,
        }
    }

    fn owner(&self, variable: usize, text: &str) -> Owner {
        match self.list.is_body && is_guarded(self.survey, variable, self.index) {
            true => Owner::Guard,
            false => Owner::Named(text.to_owned()),
        }
    }

    fn is_needless_context(&self, statement: &Statement) -> bool {
        let Role::Makes(variable) = statement.role else { return false };
        let own = &self.survey.variables[variable];
        (self.moves)(&own.mocks) && self.survey.is_needless_context(variable)
    }

    /// Whether their order depends on their being one block, and what is between them allows that.
    fn has_to_span(&self, last: &Block, next: &Block) -> bool {
        let between = last.place.end..next.place.start;
        let mut statements =
            self.list.statements.iter().filter(|own| between.contains(&own.place.start));
        let is_inert = |own: &Statement| match own.role {
            Role::Other => true,
            // With `in`, a block is a scope.
            Role::Let | Role::Makes(_) => last.owner == Owner::Guard,
            Role::Chains(_) => false,
        };
        let is_between = |at: &Spot| at.file == last.file && between.contains(&at.place.start);
        overlaps(self.survey, self.run).any(|(older, newer)| {
            last.chains.contains(&older.chain)
                && next.chains.contains(&newer.chain)
                && !self.survey.chains[older.chain].count.is_exact()
        }) && statements.all(is_inert)
            && !self.run.calls.iter().any(|at| between.contains(at))
            && !self.survey.chains.iter().any(|own| is_between(&own.at))
            && !self
                .survey
                .sites
                .iter()
                .any(|own| is_between(&own.at) && matches!(own.kind, SiteKind::Checkpoint { .. }))
    }
}

/// Whether the end of its test may verify its lines, in place of its own drop.
fn is_guarded(survey: &Survey, variable: usize, list: usize) -> bool {
    let (own, function) =
        (&survey.variables[variable], &survey.functions[survey.lists[list].function]);
    let has_drop = own.mocks.iter().any(|&mock| survey.mocks[mock].methods.contains_key("drop"));
    match own.origin {
        Origin::Made { list: home } => {
            function.is_test && home == list && !has_drop && !function.in_tail.contains(&own.name)
        }
        Origin::Context { .. } => survey.is_needless_context(variable),
        Origin::Other => false,
    }
}
