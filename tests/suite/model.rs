//! Random programs of blocks and calls, run both for real and by a plain model of the rules.

use std::panic::{AssertUnwindSafe, catch_unwind};

use imposterize::{Mockery, Sequence, States, expectations, take_failures};
use proptest::prelude::*;

use crate::support::*;

#[imposterize::imposter]
trait Dial {
    fn turn(&self, to: u8) -> usize;
}

#[derive(Debug, Clone, Copy)]
struct Line {
    dial: usize,
    /// `None` for `never`.
    count: Option<(usize, usize)>,
    /// It matches the arguments from the first to the second.
    range: (u8, u8),
    in_sequence: bool,
    when: Option<u8>,
    then: Option<u8>,
}

#[derive(Debug, Clone)]
enum Step {
    /// With a catch-all for the first dial that forbids or not.
    Block(Vec<Line>, Option<bool>),
    Call(usize, u8),
    Verify,
}

#[derive(Debug, PartialEq)]
enum Outcome {
    /// The line's number, or 0 for `ignoring(m);`.
    Answered(usize),
    Refused,
    Verified(bool),
}

fn line() -> impl Strategy<Value = Line> {
    let count = prop::option::weighted(0.9, (0..3_usize, prop_oneof![0..2_usize, Just(99)]));
    let state = || prop::option::weighted(0.25, 0..2_u8);
    (0..2_usize, count, (0..3_u8, 0..3_u8), prop::bool::weighted(0.3), state(), state()).prop_map(
        |(dial, count, (low, width), in_sequence, when, then)| {
            let count = count.map(|(min, more)| (min, min + more));
            Line { dial, count, range: (low, low + width), in_sequence, when, then }
        },
    )
}

fn program() -> impl Strategy<Value = Vec<Step>> {
    let block = || {
        (prop::collection::vec(line(), 0..5), prop::option::weighted(0.15, any::<bool>()))
            .prop_map(|(lines, rest)| Step::Block(lines, rest))
    };
    let step = prop_oneof![2 => block(), 10 => (0..2_usize, 0..4_u8).prop_map(|(dial, to)| Step::Call(dial, to)), 1 => Just(Step::Verify)];
    (block(), prop::collection::vec(step, 0..25))
        .prop_map(|(first, rest)| [vec![first], rest, vec![Step::Verify]].concat())
}

fn run(program: &[Step]) -> Vec<Outcome> {
    let (mockery, dials) = (Mockery::new(), [MockDial::new(), MockDial::new()]);
    let (sequence, state, mut number) = (Sequence::new("shared"), States::new("state", 0), 0);
    let mut outcomes = Vec::new();
    for step in program {
        match step {
            Step::Block(lines, catch_all) => {
                expectations! {
                    in mockery;
                    for &Line { dial, count, range: (low, high), in_sequence, when, then } in lines {
                        number += 1;
                        // A clause cannot be optional, so an unwanted one gets a dummy to work on.
                        let (dial, dummy) = (&dials[dial], States::new("dummy", 0));
                        let order = if in_sequence { sequence.clone() } else { Sequence::new("own") };
                        let [gate, next] = [when, then].map(|to| to.map_or(dummy.is(0), |to| state.is(to)));
                        let range = imposterize::in_range(low..=high);
                        match count {
                            None => never(dial).turn(range).in_sequence(&order).when(gate),
                            Some((min, max)) if !in_sequence && when.or(then).is_none() => between(min, max).of(dial).turn(range).returns(number),
                            Some((min, max)) => between(min, max).of(dial).turn(range).in_sequence(&order).when(gate).then(next).returns(number),
                        }
                    }
                    match catch_all {
                        Some(true) => never(dials[0]),
                        Some(false) => ignoring(dials[0]),
                        None => {}
                    }
                }
            }
            Step::Call(dial, to) => outcomes.push(
                catch_unwind(|| dials[*dial].turn(*to)).map_or(Outcome::Refused, Outcome::Answered),
            ),
            Step::Verify => outcomes.push(Outcome::Verified(
                catch_unwind(AssertUnwindSafe(|| mockery.verify())).is_ok(),
            )),
        }
    }
    assert!(dials.iter().all(|dial| take_failures(dial).is_empty()));
    outcomes
}

#[derive(Default)]
struct Model {
    /// Each with its block and its calls so far.
    lines: Vec<(Line, usize, usize)>,
    catch_alls: Vec<Option<bool>>,
    verified_blocks: usize,
    state: u8,
    /// The last line of the sequence to have had a call.
    reached: usize,
    has_failure: bool,
}

impl Model {
    fn lacks(&self, at: usize) -> bool {
        let (line, _, calls) = self.lines[at];
        line.count.is_some_and(|(min, _)| calls < min)
    }

    fn is_used_up(&self, at: usize) -> bool {
        let (line, _, calls) = self.lines[at];
        line.count.is_some_and(|(_, max)| calls >= max)
    }

    fn is_able(&self, at: usize) -> bool {
        let line = self.lines[at].0;
        let is_due = at >= self.reached
            && (0..at).all(|earlier| !self.lines[earlier].0.in_sequence || !self.lacks(earlier));
        !self.is_used_up(at)
            && (!line.in_sequence || is_due)
            && line.when.is_none_or(|state| state == self.state)
    }

    fn matching(&self, block: usize, dial: usize, to: u8) -> Vec<usize> {
        let matches = |&at: &usize| {
            let (line, its_block, _) = self.lines[at];
            let is_ignored = block < self.verified_blocks && self.is_used_up(at);
            its_block == block
                && line.dial == dial
                && (line.range.0..=line.range.1).contains(&to)
                && !is_ignored
        };
        (0..self.lines.len()).filter(matches).collect()
    }

    fn call(&mut self, dial: usize, to: u8) -> Outcome {
        let blocks = 0..self.catch_alls.len();
        let choice =
            |block| self.matching(block, dial, to).into_iter().find(|&at| self.is_able(at));
        let mut taker = blocks.clone().filter_map(choice).find(|&at| self.lacks(at));
        if taker.is_none() {
            let has_say = |&block: &usize| {
                !self.matching(block, dial, to).is_empty()
                    || dial == 0 && self.catch_alls[block].is_some()
            };
            match blocks.rev().find(has_say) {
                Some(block)
                    if self.matching(block, dial, to).is_empty()
                        && self.catch_alls[block] == Some(false) =>
                {
                    return Outcome::Answered(0);
                }
                block => taker = block.and_then(choice),
            }
        }
        let Some(at) = taker.filter(|&at| self.lines[at].0.count.is_some()) else {
            self.has_failure = true;
            return Outcome::Refused;
        };
        let (line, _, calls) = &mut self.lines[at];
        *calls += 1;
        self.state = line.then.unwrap_or(self.state);
        self.reached = if line.in_sequence { at } else { self.reached };
        Outcome::Answered(at + 1)
    }

    fn step(&mut self, step: &Step) -> Option<Outcome> {
        match step {
            Step::Block(lines, catch_all) => {
                self.lines.extend(lines.iter().map(|&line| (line, self.catch_alls.len(), 0)));
                self.catch_alls.push(*catch_all);
                None
            }
            Step::Call(dial, to) => Some(self.call(*dial, *to)),
            Step::Verify => {
                let is_unmet = (0..self.lines.len())
                    .any(|at| self.lines[at].1 >= self.verified_blocks && self.lacks(at));
                self.verified_blocks = self.catch_alls.len();
                Some(Outcome::Verified(!(std::mem::take(&mut self.has_failure) || is_unmet)))
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_library_agrees_with_the_model(program in program()) {
        let mut model = Model::default();
        let expected: Vec<_> = program.iter().filter_map(|step| model.step(step)).collect();
        prop_assert_eq!(run(&program), expected);
    }
}
