//! The lines for one method, block by block, kept so that no call pays for those that are done.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Entry;
use crate::lines::Line;

/// Marks how much of a list is known to be of no more interest, which keeps a long queue cheap.
#[derive(Default)]
struct Cursor(AtomicUsize);

impl Cursor {
    /// The items from the first one on that is not done with. `is_done` never turns false again.
    fn rest<'a, T>(&self, items: &'a [T], is_done: impl Fn(&T) -> bool) -> &'a [T] {
        let mut start = self.0.load(Relaxed);
        while start < items.len() && is_done(&items[start]) {
            start += 1;
            self.0.store(start, Relaxed);
        }
        &items[start..]
    }
}

impl Clone for Cursor {
    fn clone(&self) -> Self {
        Cursor(AtomicUsize::new(self.0.load(Relaxed)))
    }
}

/// The lines of one block, in written order.
#[derive(Clone, Default)]
pub(super) struct Group {
    /// The block's serial.
    pub block: u64,
    entries: Vec<Arc<Entry>>,
    spent: usize,
    live: Cursor,
    lacking: Cursor,
}

impl Group {
    pub fn entries(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.entries.iter().filter(|entry| !entry.is_spent)
    }

    /// The lines from the first on that is not used up.
    pub fn live(&self) -> &[Arc<Entry>] {
        self.live.rest(&self.entries, |entry| entry.line.is_used_up())
    }

    /// The lines from the first on that lacks its minimum.
    pub fn lacking(&self) -> &[Arc<Entry>] {
        self.lacking.rest(&self.entries, |entry| !entry.line.lacks_minimum())
    }

    fn is_verified_and_met(&self) -> bool {
        self.entries.last().is_some_and(|last| last.line.is_verified()) && self.lacking().is_empty()
    }
}

/// A change returns the entries that it takes out, since their values may not drop under a lock.
#[derive(Clone, Default)]
pub(super) struct Groups {
    /// Oldest block first.
    all: Vec<Group>,
    /// The serials of the blocks that may lack a minimum, oldest first.
    needy: Vec<u64>,
    first_needy: Cursor,
    pub is_constrained: bool,
    /// Reports cannot ask whether it matches, but they can mention it.
    pub last_spent: Option<Arc<Line>>,
}

impl Groups {
    pub fn all(&self) -> &[Group] {
        &self.all
    }

    pub fn entries(&self) -> impl Iterator<Item = &Arc<Entry>> {
        self.all.iter().flat_map(Group::entries)
    }

    /// The groups that have a line without its minimum, oldest first.
    pub fn lacking(&self) -> impl Iterator<Item = &Group> {
        let needy = self.first_needy.rest(&self.needy, |&block| self.in_need(block).is_none());
        needy.iter().filter_map(|&block| self.in_need(block))
    }

    fn in_need(&self, block: u64) -> Option<&Group> {
        self.of_block(block).filter(|group| !group.lacking().is_empty())
    }

    fn position(&self, block: u64) -> Result<usize, usize> {
        self.all.binary_search_by_key(&block, |group| group.block)
    }

    fn of_block(&self, block: u64) -> Option<&Group> {
        Some(&self.all[self.position(block).ok()?])
    }

    pub fn last_of_block(&self, block: u64) -> Option<&Entry> {
        Some(self.of_block(block)?.entries.last()?)
    }

    pub fn add(&mut self, entry: &Arc<Entry>) {
        let block = entry.line.block;
        let at = self.position(block).unwrap_or_else(|at| {
            self.all.insert(at, Group { block, ..Group::default() });
            at
        });
        self.all[at].entries.push(Arc::clone(entry));
        self.is_constrained |= entry.line.constraints.is_some();
        if entry.line.lacks_minimum() {
            self.note_need(block);
        }
    }

    fn note_need(&mut self, block: u64) {
        while self.needy.last().is_some_and(|&last| self.in_need(last).is_none()) {
            self.needy.pop();
        }
        let at = self.needy.binary_search(&block).unwrap_or_else(|at| {
            self.needy.insert(at, block);
            at
        });
        self.first_needy.0.fetch_min(at, Relaxed);
    }

    /// Lets go of a used-up line's closures, and of its group once that has no other line.
    pub fn spend(&mut self, line: &Arc<Line>) -> Option<Arc<Entry>> {
        let at = self.position(line.block).ok()?;
        let group = &mut self.all[at];
        let place = group.entries.binary_search_by_key(&line.serial, |entry| entry.line.serial);
        let entry = Some(&mut group.entries[place.ok()?]).filter(|entry| !entry.is_spent)?;
        let entry = std::mem::replace(entry, Arc::new(Entry::spent(line)));
        group.spent += 1;
        if group.spent == group.entries.len() {
            self.all.remove(at);
        }
        if self.last_spent.as_ref().is_none_or(|last| last.serial < line.serial) {
            self.last_spent = Some(Arc::clone(line));
        }
        Some(entry)
    }

    /// Takes out the verified blocks just before `block`, which it hides for good.
    pub fn remove_hidden_by(&mut self, block: u64) -> Vec<Arc<Entry>> {
        let end = self.position(block).unwrap_or_else(|at| at);
        let hidden = self.all[..end].iter().rev().take_while(|group| group.is_verified_and_met());
        let start = end - hidden.count();
        self.all.drain(start..end).flat_map(|group| group.entries).collect()
    }

    pub fn remove_block(&mut self, block: u64) -> Vec<Arc<Entry>> {
        self.last_spent.take_if(|line| line.block == block);
        self.position(block).map(|at| self.all.remove(at).entries).unwrap_or_default()
    }
}
