//! The chains that a function states, in order, with those of the helpers that it calls.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::migrate::model::{Argument, Given, Origin, Place, Step, Survey};

/// Helpers that call each other by common names could multiply without end.
const DEEPEST: usize = 6;

#[derive(Default)]
pub struct Run {
    pub stated: Vec<Stated>,
    /// It, and the helpers that it calls.
    pub functions: BTreeSet<usize>,
    /// Where it calls a helper or makes a checkpoint, which no block may span.
    pub calls: Vec<usize>,
}

/// One time that a chain is reached.
pub struct Stated {
    pub chain: usize,
    pub mock: Identity,
    /// Its variable, if that is one of a loop or a closure, and so another mock in each round.
    pub bound: Option<usize>,
    pub sequences: Vec<Identity>,
    /// For each argument, the literal that it has to equal.
    pub literals: Vec<Option<String>>,
    /// The call of its function.
    pub frame: usize,
    /// For each loop around it, which round this is.
    pub rounds: Vec<usize>,
    /// For each branch around it, the number of the choice, and the arm.
    pub arms: Vec<(usize, usize)>,
    /// How many had been stated when a checkpoint removed it.
    pub cleared_at: usize,
}

/// Which value something is. `None` may be any.
pub type Identity = Option<String>;

pub fn may_be_same(one: &Identity, other: &Identity) -> bool {
    one.is_none() || other.is_none() || one == other
}

#[derive(Clone, Default)]
struct Value {
    identity: Identity,
    literal: Option<String>,
}

pub fn of_every_function(survey: &Survey) -> Vec<Run> {
    let helpers = helpers(survey);
    let each = (0..survey.functions.len()).map(|function| {
        let mut runner = Runner {
            survey,
            helpers: &helpers,
            run: Run::default(),
            serial: 0,
            stack: Vec::new(),
            arms: Vec::new(),
        };
        let parameters = survey.functions[function].parameters.iter();
        let given = parameters
            .map(|own| Value { identity: Some(format!("parameter {own}")), literal: None });
        runner.call(function, given.collect());
        runner.run
    });
    each.collect()
}

/// The functions that do something with a mock or a sequence, at first hand or not, by name.
fn helpers(survey: &Survey) -> BTreeMap<&str, Vec<usize>> {
    fn reaches(steps: &[Step], helpers: &BTreeMap<&str, Vec<usize>>) -> bool {
        steps.iter().any(|step| match step {
            Step::Chain(_) | Step::Checkpoint(_) => true,
            Step::Call { name, .. } => helpers.contains_key(&**name),
            Step::Loop(inner) => reaches(inner, helpers),
            Step::Either(arms) => arms.iter().any(|arm| reaches(arm, helpers)),
            Step::Declare { .. } => false,
        })
    }
    let mut helpers = BTreeMap::<_, Vec<_>>::new();
    loop {
        let is_new = |&index: &usize| {
            let own = &survey.functions[index];
            let is_known = helpers.get(&*own.name).is_some_and(|known| known.contains(&index));
            !own.is_test && !is_known && (!own.mocks.is_empty() || reaches(&own.steps, &helpers))
        };
        let new: Vec<_> = (0..survey.functions.len()).filter(is_new).collect();
        if new.is_empty() {
            return helpers;
        }
        new.into_iter().for_each(|index| {
            helpers.entry(&*survey.functions[index].name).or_default().push(index)
        });
    }
}

struct Runner<'r> {
    survey: &'r Survey,
    helpers: &'r BTreeMap<&'r str, Vec<usize>>,
    run: Run,
    serial: usize,
    stack: Vec<usize>,
    arms: Vec<(usize, usize)>,
}

struct Frame {
    number: usize,
    values: HashMap<usize, Value>,
    rounds: Vec<usize>,
    /// What the latest call has returned, if that was a helper's.
    returned: Option<Value>,
}

impl Frame {
    fn identity(&self, place: &Place) -> Identity {
        let whole = self.values.get(&place.variable)?.identity.clone()?;
        (!place.part.contains('?')).then(|| whole + &place.part)
    }

    fn value(&self, argument: &Argument) -> Value {
        match argument {
            Argument::Place(place) => {
                let whole = self.values.get(&place.variable).filter(|_| place.part.is_empty());
                Value {
                    identity: self.identity(place),
                    literal: whole.and_then(|own| own.literal.clone()),
                }
            }
            Argument::Literal(text) => Value { identity: None, literal: Some(text.clone()) },
            Argument::Other => Value::default(),
        }
    }
}

impl Runner<'_> {
    fn next_serial(&mut self) -> usize {
        self.serial += 1;
        self.serial
    }

    fn call(&mut self, index: usize, given: Vec<Value>) -> Value {
        let function = &self.survey.functions[index];
        let values = function.parameters.iter().copied().zip(given).collect();
        let mut frame =
            Frame { number: self.next_serial(), values, rounds: Vec::new(), returned: None };
        self.run.functions.insert(index);
        self.stack.push(index);
        self.take(&function.steps, &mut frame);
        self.stack.pop();
        function.returns.and_then(|variable| frame.values.remove(&variable)).unwrap_or_default()
    }

    fn take(&mut self, steps: &[Step], frame: &mut Frame) {
        for step in steps {
            match step {
                Step::Declare { variable, value } => {
                    let new = Value {
                        identity: Some(format!("value {}", self.next_serial())),
                        literal: None,
                    };
                    let value = match (value, frame.returned.take()) {
                        _ if self.survey.variables[*variable].origin != Origin::Other => new,
                        (Given::Result { .. }, Some(returned)) => returned,
                        (Given::Result { is_new: true } | Given::New, _) => new,
                        (Given::Result { .. }, None) => Value::default(),
                        (Given::Like(other), _) => frame.value(other),
                    };
                    frame.values.insert(*variable, value);
                }
                Step::Chain(chain) => self.state(*chain, frame),
                Step::Checkpoint(place) => {
                    let (mock, now) = (frame.identity(place), self.run.stated.len());
                    let is_surely_cleared = |own: &&mut Stated| {
                        mock.is_some() && own.mock == mock && own.arms.starts_with(&self.arms)
                    };
                    self.run
                        .stated
                        .iter_mut()
                        .filter(is_surely_cleared)
                        .for_each(|own| own.cleared_at = own.cleared_at.min(now));
                }
                Step::Call { name, owner, arguments, at } => {
                    frame.returned = self.call_named(
                        name,
                        owner.as_ref(),
                        &arguments.iter().map(|own| frame.value(own)).collect::<Vec<_>>(),
                    );
                    self.run
                        .calls
                        .extend((frame.returned.is_some() && self.stack.len() == 1).then_some(*at));
                }
                Step::Loop(inner) => {
                    for _ in 0..2 {
                        frame.rounds.push(self.next_serial());
                        self.take(inner, frame);
                        frame.rounds.pop();
                    }
                }
                Step::Either(arms) => {
                    let choice = self.next_serial();
                    for (arm, inner) in arms.iter().enumerate() {
                        self.arms.push((choice, arm));
                        self.take(inner, frame);
                        self.arms.pop();
                    }
                }
            }
        }
    }

    /// `None` if it is no helper. Those of the caller's own file hide all others of the name.
    fn call_named(&mut self, name: &str, owner: Option<&String>, given: &[Value]) -> Option<Value> {
        let (survey, caller) = (self.survey, *self.stack.last()?);
        let mut callees = self.helpers.get(name)?.clone();
        callees.retain(|&own| {
            let own = &survey.functions[own];
            (given.is_empty() || own.parameters.len() == given.len())
                && owner.is_none_or(|ty| own.owner.contains(ty))
        });
        let is_near =
            |own: &usize| survey.functions[*own].at.file == survey.functions[caller].at.file;
        if callees.iter().any(is_near) {
            callees.retain(is_near);
        }
        callees.retain(|own| !self.stack.contains(own) && self.stack.len() < DEEPEST);
        let choice = self.next_serial();
        let mut results = Vec::new();
        for (arm, &callee) in callees.iter().enumerate() {
            self.arms.extend((callees.len() > 1).then_some((choice, arm)));
            results.push(self.call(callee, given.to_vec()));
            self.arms.retain(|(own, _)| *own != choice);
        }
        results.pop().map(|last| if results.is_empty() { last } else { Value::default() })
    }

    fn state(&mut self, index: usize, frame: &Frame) {
        let chain = &self.survey.chains[index];
        self.run.stated.push(Stated {
            chain: index,
            mock: frame.identity(&chain.place),
            bound: Some(chain.place.variable).filter(|own| !frame.values.contains_key(own)),
            sequences: chain
                .sequences
                .iter()
                .map(|(_, place)| frame.identity(place.as_ref()?))
                .collect(),
            literals: chain.equals.iter().map(|own| frame.value(own).literal).collect(),
            frame: frame.number,
            rounds: frame.rounds.clone(),
            arms: self.arms.clone(),
            cleared_at: usize::MAX,
        });
    }
}
