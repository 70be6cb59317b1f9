//! Putting one line together.

use std::panic::Location;
use std::sync::Arc;

use super::Expects;
use crate::answers::lending::Lent;
use crate::answers::stored::{Confined, Shareable};
use crate::erased::ErasedClosure;
use crate::impostor::{Answer, AnswerKind, Entry, Policy, Target};
use crate::lines::{Constraints, Count, Gate, Line, Method, Order, Sequence, State};
use crate::ownership::{Failure, Kind, Raise, Sharing, Test, report_at_once};
use crate::report::place;
use crate::serial::next_serial;
use crate::text::{Shown, brief, counted};

/// A block that takes lines: one of `expectations!`, or one of `verify!`.
pub(crate) trait Destination: Sync {
    /// The serial of the block that an expectation on `target` is to be ranked with.
    fn serial(&self, target: &Target) -> u64;
    fn raise(&self) -> Raise;
    /// The test that its lines belong to.
    fn test(&self) -> Arc<Test>;
    /// Fails with the line that leaves the new one no call.
    fn add(&self, target: Target, entry: Arc<Entry>) -> Result<(), Arc<Line>>;
}

pub struct LineBuilder<'b> {
    block: &'b dyn Destination,
    target: Target,
    expects: Option<Expects>,
    count: Count,
    text: &'static str,
    variable: Option<&'static str>,
    place: &'static Location<'static>,
    values: Vec<String>,
    constraints: Constraints,
    check: Option<Box<dyn ErasedClosure>>,
    answers: Vec<Answer>,
    answers_once: bool,
    local: bool,
    check_is_local: bool,
}

impl<'b> LineBuilder<'b> {
    /// `source` is the variable that names the impostor, if any, and the line as written.
    pub(crate) fn new(
        block: &'b dyn Destination,
        (target, expects): (Target, Option<Expects>),
        count: Count,
        (variable, text): (&'static str, &'static str),
        place: &'static Location<'static>,
        order: &Order,
    ) -> Self {
        let variable = Some(variable).filter(|variable| !variable.is_empty());
        if let Some(variable) = variable {
            target.impostor.name().given.get_or_init(|| variable.to_owned());
        }
        let mut line = LineBuilder {
            block,
            target,
            expects: None,
            count,
            text,
            variable,
            place,
            values: Vec::new(),
            constraints: Constraints { steps: order.next_steps(), ..Constraints::default() },
            check: None,
            answers: Vec::new(),
            answers_once: false,
            local: false,
            check_is_local: false,
        };
        line.check_sharing();
        if let Some(expects) = expects {
            line.expect(expects);
        }
        line
    }

    fn check_sharing(&self) {
        let in_set_up = || Sharing::of(&Test::current()).is_some_and(|own| own.is_in_set_up());
        if self.target.scope.is_some() && in_set_up() {
            self.refuse("lines on `statics()` cannot be shared: state them in each test");
        }
        let sharing = Sharing::of(&self.target.impostor.info.maker);
        if let Some(sharing) =
            sharing.filter(|sharing| self.target.scope.is_none() && !sharing.takes_lines())
        {
            self.refuse(&format!(
                "the impostor belongs to the shared value `{}`, which other tests may be using; \
                 ask for that as `&mut`",
                sharing.name
            ));
        }
    }

    fn expect(&mut self, expects: Expects) {
        let name = expects.method.name;
        match (self.target.scope, expects.statics) {
            (Some(scope), Some(find)) => self.target = find(scope),
            (None, None) => {}
            (Some(_), None) => self.refuse(&format!(
                "`{name}` has a receiver: expect it on an impostor, not on `statics()`"
            )),
            (None, Some(_)) => {
                let mock = self.target.impostor.name().type_name;
                self.refuse(&format!("`{name}` has no receiver: expect it on `{mock}::statics()`"));
            }
        }
        self.expects = Some(expects);
    }

    /// Notes the value of an argument that is not spelt out in the line.
    pub fn value(&mut self, source: &str, value: Shown<'_>) {
        if let Shown::Value(value, _) = value {
            let text = brief(value);
            if text != source {
                self.values.push(format!("{source} = {text}"));
            }
        }
    }

    pub(super) fn set_check(&mut self, check: Box<dyn ErasedClosure>) {
        self.check = Some(check);
    }

    pub fn local_check(&mut self) {
        self.check_is_local = true;
    }

    pub fn local(&mut self) {
        self.local = true;
    }

    pub(super) fn add_answer(&mut self, answer: Answer) {
        self.answers.push(answer);
    }

    pub(crate) fn give_last_answer_once(&mut self) {
        self.answers_once = true;
    }

    pub fn calls_default(&mut self) {
        if !self.expects.as_ref().is_some_and(|expects| expects.method.is(Method::HAS_BODY)) {
            self.refuse("`.calls_default()` needs a method that the trait provides a body for");
        }
        self.add_answer(Answer::new(AnswerKind::Body, None));
    }

    pub fn keep<V: Shareable + 'static>(&self, value: V) -> Lent<Box<V>> {
        Lent::new(&self.target.impostor, Box::new(value))
    }

    pub fn keep_local<V: 'static>(&self, value: V) -> Lent<Confined<V>> {
        Lent::new(&self.target.impostor, Confined::new(value))
    }

    pub fn in_sequence(&mut self, sequence: &Sequence) {
        if self.constraints.steps.iter().any(|step| step.is_in(sequence)) {
            self.refuse(&format!("it is in {sequence:?} twice, and cannot come before itself"));
        }
        self.constraints.steps.push(sequence.add_step());
    }

    pub fn when(&mut self, gate: impl Into<Gate>) {
        self.constraints.gates.push(gate.into());
    }

    pub fn then(&mut self, state: State) {
        self.constraints.moves.push(state);
    }

    pub(crate) fn text(&self) -> &'static str {
        self.text
    }

    pub fn refuse(&self, why: &str) -> ! {
        refuse(self.block.raise(), self.text, self.place, why)
    }

    pub fn finish(self) {
        // A count of zero may come from a loop's variable, and its answer is then not a mistake.
        // mockall also lets an answer go unused.
        let may_go_unused = self.target.impostor.policy == Policy::Migrated;
        if self.answers.len() > self.count.max.max(1) && !may_go_unused {
            let (answers, calls) = (self.answers.len(), counted(self.count.max, "call"));
            self.refuse(&format!("it has {answers} answers, but its count allows only {calls}"));
        }
        let LineBuilder { block, target, text, place: at, constraints, .. } = self;
        let Constraints { steps, gates, moves } = &constraints;
        let is_constrained = steps.len() + gates.len() + moves.len() > 0;
        let line = Arc::new(Line {
            serial: next_serial(),
            text,
            values: self.values,
            place: at,
            variable: self.variable,
            block: block.serial(&target),
            impostor: Arc::clone(target.impostor.name()),
            method: self.expects.as_ref().map(|expects| expects.method),
            turbofish: self.expects.and_then(|expects| expects.turbofish),
            count: self.count,
            constraints: is_constrained.then(|| Box::new(constraints)),
            taken: Default::default(),
            finished: Default::default(),
            polled: Default::default(),
            verified: Default::default(),
            cleared: Default::default(),
            starved_by: Default::default(),
        });
        if let Some(constraints) = &line.constraints {
            for step in &constraints.steps {
                step.add(&line);
            }
        }

        let home = self.local.then(|| std::thread::current().id());
        let entry = Arc::new(Entry {
            line,
            check: self.check,
            answers: self.answers,
            answers_once: self.answers_once,
            stated_by: Arc::downgrade(&block.test()),
            home,
            check_is_local: self.check_is_local,
            is_spent: false,
        });
        if let Err(earlier) = block.add(target, entry) {
            let why = format!(
                "it is unreachable, since this earlier line takes every call:\n    {}    {}\n  \
                 lines are tried in written order, so put the more specific one first",
                earlier.text,
                place(earlier.place),
            );
            refuse(block.raise(), text, at, &why);
        }
    }
}

fn refuse(raise: Raise, text: &str, at: &Location<'_>, why: &str) -> ! {
    let report = format!("invalid line: {text}    {}\n  {why}", place(at));
    raise(report_at_once(Failure::new(Kind::InvalidExpectation, report)))
}
