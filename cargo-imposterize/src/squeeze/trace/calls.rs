//! The calls of one run, read from what `runtime/calls.rs` has written.

use std::collections::HashMap;

use super::{Catalog, Ends};
use crate::squeeze::value::{Kind, Value};

#[derive(Default)]
pub struct Trace {
    /// In the order in which they began, so each is after its caller.
    pub calls: Vec<Call>,
    pub ends: Ends,
    /// The calls that have panicked, in the order in which they did.
    pub panics: Vec<usize>,
}

pub struct Call {
    pub function: usize,
    pub caller: Option<usize>,
    pub arguments: Vec<Value>,
    pub outcome: Outcome,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// Its result, and then what each `&mut` argument has become.
    Returned(Vec<Seen>),
    Panicked,
    /// The process has ended first.
    Unfinished,
}

#[derive(Clone, Eq)]
pub struct Seen {
    pub value: Value,
    /// Empty if it has none. It may hold addresses, and so is never compared.
    pub debug: String,
}

impl PartialEq for Seen {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl std::hash::Hash for Seen {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl Value {
    pub fn is_whole(&self) -> bool {
        !self.has(Kind::Opaque) && !self.has(Kind::Cut)
    }

    pub fn is_unit(&self) -> bool {
        self.kind == Kind::Literal && self.text == "()"
    }
}

impl Call {
    pub fn has_whole_arguments(&self) -> bool {
        self.arguments.iter().all(Value::is_whole)
    }

    /// The places of its `&mut` arguments.
    pub fn mutable(&self) -> impl Iterator<Item = usize> {
        (0..self.arguments.len()).filter(|&index| self.arguments[index].kind == Kind::Mut)
    }
}

impl Trace {
    pub fn parse(text: &str, catalog: &Catalog) -> Self {
        let (mut trace, mut indices) = (Trace::default(), HashMap::new());
        for line in text.lines() {
            trace.add(line, catalog, &mut indices);
        }
        trace
    }

    /// A line that a crash has cut short is left out.
    fn add(
        &mut self,
        line: &str,
        catalog: &Catalog,
        indices: &mut HashMap<usize, usize>,
    ) -> Option<()> {
        let mut fields = line.split('\t');
        let event = fields.next()?;
        let mut next_number = || fields.next()?.parse::<usize>().ok();
        let number = next_number()?;
        match event {
            ">" => {
                let (caller, function) = (indices.get(&next_number()?).copied(), next_number()?);
                catalog.functions.get(function)?;
                let arguments = fields.map(Value::decoded).collect::<Option<_>>()?;
                indices.insert(number, self.calls.len());
                self.calls.push(Call { function, caller, arguments, outcome: Outcome::Unfinished });
            }
            "<" => {
                let seen = std::iter::from_fn(|| {
                    Some(Seen {
                        value: Value::decoded(fields.next()?)?,
                        debug: fields.next()?.to_owned(),
                    })
                });
                self.calls[*indices.get(&number)?].outcome = Outcome::Returned(seen.collect());
            }
            "!" => {
                self.calls[*indices.get(&number)?].outcome = Outcome::Panicked;
                self.panics.push(indices[&number]);
            }
            _ => drop(self.ends.insert(catalog.functions.get(number)?.key.clone(), next_number()?)),
        }
        Some(())
    }

    /// `call`, its caller, and so on.
    pub fn upwards(&self, call: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(call), |&call| self.calls[call].caller)
    }

    /// For each call, whether `is_it` holds for one that it has made, at first hand or not.
    pub fn any_below(&self, is_it: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut below = vec![false; self.calls.len()];
        for (index, call) in self.calls.iter().enumerate().rev() {
            if let Some(caller) = call.caller {
                below[caller] |= below[index] || is_it(index);
            }
        }
        below
    }
}
