//! An impostor's lines, by method.

use std::sync::Arc;

use super::blocks::Groups;
use super::{Entry, Policy};
use crate::lines::{Line, Method, Turbofish};

#[derive(Clone)]
struct MethodLines {
    method: &'static Method,
    turbofish: Option<Turbofish>,
    groups: Groups,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    methods: Vec<MethodLines>,
    /// The lines `ignoring(m);` and `never(m);`.
    pub(super) catch_alls: Groups,
    /// It has taken the place of one that `verify_and_clear` removed.
    pub(super) follows_clearing: bool,
    pub(super) policy: Policy,
}

impl Table {
    pub fn new(policy: Policy) -> Self {
        Table { policy, ..Table::default() }
    }

    /// Leaves an empty table in its place.
    pub fn clear(&mut self) -> Table {
        std::mem::replace(self, Table { follows_clearing: true, ..Table::new(self.policy) })
    }

    fn position(&self, method: &Method, turbofish: Option<&Turbofish>) -> Option<usize> {
        self.methods.iter().position(|lines| {
            lines.method.is_same(method)
                && (turbofish.is_none() || lines.turbofish.as_ref() == turbofish)
        })
    }

    pub(super) fn lines_of(&self, method: &Method, key: Option<&Turbofish>) -> Option<&Groups> {
        Some(&self.methods[self.position(method, key)?].groups)
    }

    fn groups_for(&mut self, line: &Line) -> &mut Groups {
        let Some(method) = line.method else { return &mut self.catch_alls };
        let at = self.position(method, line.turbofish.as_ref()).unwrap_or_else(|| {
            let turbofish = line.turbofish.clone();
            self.methods.push(MethodLines { method, turbofish, groups: Groups::default() });
            self.methods.len() - 1
        });
        &mut self.methods[at].groups
    }

    /// A spent line counts, so a provided method does not go back to its body.
    pub fn has_line_for(&self, method: &Method) -> bool {
        self.position(method, None).is_some()
    }

    /// Whether it has lines for another trait's method of the same name.
    pub(super) fn has_line_for_namesake_of(&self, method: &Method) -> bool {
        let mut methods = self.methods.iter().map(|lines| lines.method);
        methods.any(|other| other.name == method.name && !other.is_same(method))
    }

    pub fn has_catch_all(&self) -> bool {
        !self.catch_alls.all().is_empty()
    }

    pub fn is_empty(&self) -> bool {
        self.methods.is_empty() && !self.has_catch_all()
    }

    pub fn lines(&self) -> Vec<Arc<Line>> {
        let of_methods = self.methods.iter().flat_map(|lines| lines.groups.entries());
        of_methods.chain(self.catch_alls.entries()).map(|entry| Arc::clone(&entry.line)).collect()
    }

    /// Adds a line, or returns the one of its block that leaves it no call.
    pub fn add(&mut self, entry: &Arc<Entry>) -> Result<(), Arc<Line>> {
        let line = &entry.line;
        let groups = self.groups_for(line);
        let last = groups.last_of_block(line.block);
        if let Some(greedy) = last.filter(|last| last.decides_every_call()) {
            // A loop may well state one catch-all many times.
            let is_mistake = match line.method {
                Some(_) => !greedy.line.count.forbids,
                None => greedy.line.count.forbids != line.count.forbids,
            };
            if is_mistake {
                return Err(Arc::clone(&greedy.line));
            }
        }
        groups.add(entry);
        Ok(())
    }

    pub(super) fn spend(&mut self, line: &Arc<Line>) -> Option<Arc<Entry>> {
        self.groups_for(line).spend(line)
    }

    /// Takes out older lines that `line` leaves no call to.
    pub(super) fn remove_hidden_by(&mut self, line: &Line) -> Vec<Arc<Entry>> {
        if self.policy.prefers_oldest() {
            return Vec::new();
        }
        let block = line.block;
        let groups = self.groups_for(line);
        if line.method.is_some() {
            let hides = groups.last_of_block(block).is_some_and(Entry::decides_every_call);
            return if hides { groups.remove_hidden_by(block) } else { Vec::new() };
        }
        let mut hidden = groups.remove_hidden_by(block);
        for lines in &mut self.methods {
            hidden.append(&mut lines.groups.remove_hidden_by(block));
        }
        hidden
    }

    /// Takes out what the block of `line` has for its method, as if that had never been stated.
    pub fn remove(&mut self, line: &Line) -> Vec<Arc<Entry>> {
        let removed = self.groups_for(line).remove_block(line.block);
        self.methods.retain(|MethodLines { groups, .. }| {
            !groups.all().is_empty() || groups.last_spent.is_some()
        });
        removed
    }
}
