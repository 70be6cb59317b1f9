//! An impostor's lines, by method and then by block.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use super::{Entry, Journal, Site};
use crate::lines::{BlockInfo, Line, Method, Turbofish};
use crate::lists::Listing;

/// Marks how much of a list is known to be of no more interest, which keeps a long queue cheap.
#[derive(Default)]
pub(super) struct Cursor(AtomicUsize);

impl Cursor {
    /// The items from the first one on that is not done with. `is_done` never turns false again.
    pub fn rest<'a, T>(&self, items: &'a [T], is_done: fn(&T) -> bool) -> &'a [T] {
        let (start, mut done) = (self.0.load(Relaxed), 0);
        let mut rest = &items[start..];
        while let [first, later @ ..] = rest {
            if !is_done(first) {
                break;
            }
            (rest, done) = (later, done + 1);
        }
        if done > 0 {
            self.0.store(start + done, Relaxed);
        }
        rest
    }
}

impl Clone for Cursor {
    fn clone(&self) -> Self {
        Cursor(AtomicUsize::new(self.0.load(Relaxed)))
    }
}

/// The lines that one block has for one method.
#[derive(Clone)]
pub(super) struct Group {
    pub block: Arc<BlockInfo>,
    pub entries: Vec<Arc<Entry>>,
    live: Cursor,
    lacking: Cursor,
}

impl Group {
    pub fn live(&self) -> &[Arc<Entry>] {
        self.live.rest(&self.entries, |entry| entry.line.is_used_up())
    }

    /// Like `live`, but leaves it to the caller to find used-up lines, and to note them.
    #[inline(always)]
    pub fn unspent(&self) -> &[Arc<Entry>] {
        match self.entries.as_slice() {
            lone @ [_] => lone,
            entries => &entries[self.live.0.load(Relaxed)..],
        }
    }

    /// Notes that all lines before `rest` are used up.
    #[inline(always)]
    pub fn note_unspent(&self, rest: &[Arc<Entry>]) {
        self.live.0.store(self.entries.len() - rest.len(), Relaxed);
    }

    pub fn lacking(&self) -> &[Arc<Entry>] {
        self.lacking.rest(&self.entries, |entry| !entry.line.lacks_minimum())
    }
}

#[derive(Clone)]
pub(super) struct MethodLines {
    method: &'static Method,
    turbofish: Option<Turbofish>,
    /// Oldest block first.
    pub groups: Vec<Group>,
    lacking: Cursor,
    pub constrained: bool,
    /// Nothing but a count can stop a call, and the impostor has no catch-all.
    is_plain: bool,
}

impl MethodLines {
    /// The groups from the oldest on that has a line without its minimum.
    pub fn lacking(&self) -> &[Group] {
        self.lacking.rest(&self.groups, |group| group.lacking().is_empty())
    }

    pub fn entries(&self, most: usize) -> Vec<&Arc<Entry>> {
        let mut entries = Vec::new();
        for group in &self.groups {
            for entry in &group.entries {
                if entries.len() == most {
                    return entries;
                }
                entries.push(entry);
            }
        }
        entries
    }
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    methods: Vec<MethodLines>,
    /// The lines `ignoring(m);` and `never(m);`, oldest block first.
    pub(super) catch_alls: Vec<Arc<Entry>>,
    /// Those of the blocks that the lines stand in.
    journals: Vec<Weak<Journal>>,
}

impl Table {
    pub(super) fn lines_of(
        &self,
        method: &Method,
        turbofish: Option<&Turbofish>,
    ) -> Option<&MethodLines> {
        let mut rest = self.methods.as_slice();
        while let [lines, others @ ..] = rest {
            if lines.method.is_same(method)
                && (turbofish.is_none() || lines.turbofish.as_ref() == turbofish)
            {
                return Some(lines);
            }
            rest = others;
        }
        None
    }

    /// The lines for a call, if one block has them all and they are plain.
    #[inline(always)]
    pub(super) fn plain_lines(&self, site: &Site<'_>) -> Option<&Group> {
        let (mut rest, None) = (self.methods.as_slice(), site.turbofish) else { return None };
        while let [lines, others @ ..] = rest {
            if &raw const *lines.method == &raw const *site.method {
                return match lines.groups.as_slice() {
                    [group] if lines.is_plain => Some(group),
                    _ => None,
                };
            }
            rest = others;
        }
        None
    }

    pub fn has_line_for(&self, method: &Method) -> bool {
        self.lines_of(method, None).is_some()
    }

    pub fn has_catch_all(&self) -> bool {
        !self.catch_alls.is_empty()
    }

    pub fn lines(&self) -> Vec<Arc<Line>> {
        let mut entries = self.catch_alls.iter().list();
        for lines in &self.methods {
            entries.append(&mut lines.entries(usize::MAX));
        }
        entries.iter().list_of(|entry| Arc::clone(&entry.line))
    }

    pub fn journals(&self) -> Vec<Arc<Journal>> {
        self.journals.iter().filter_map(Weak::upgrade).list()
    }

    pub fn note_journal(&mut self, journal: &Arc<Journal>) {
        let is_other = |known: &&Weak<Journal>| {
            known.strong_count() > 0 && known.as_ptr() != Arc::as_ptr(journal)
        };
        self.journals = self.journals.iter().filter(is_other).list_of(Weak::clone);
        self.journals.push(Arc::downgrade(journal));
    }

    /// Adds a line, or returns the one of its block that leaves it no call.
    pub fn add(
        &mut self,
        entry: &Arc<Entry>,
        turbofish: Option<Turbofish>,
    ) -> Result<(), Arc<Line>> {
        let Line { block, method, count, constraints, .. } = &*entry.line;
        let Some(method) = *method else {
            let at =
                self.catch_alls.partition_point(|other| other.line.block.serial < block.serial);
            return match self
                .catch_alls
                .get(at)
                .filter(|other| other.line.block.serial == block.serial)
            {
                Some(other) if other.line.count.forbids != count.forbids => {
                    Err(Arc::clone(&other.line))
                }
                _ => {
                    self.catch_alls.insert(at, Arc::clone(entry));
                    for lines in &mut self.methods {
                        lines.is_plain = false;
                    }
                    Ok(())
                }
            };
        };

        let is_same =
            |lines: &MethodLines| lines.method.is_same(method) && lines.turbofish == turbofish;
        let at = self.methods.iter().position(is_same).unwrap_or(self.methods.len());
        if at == self.methods.len() {
            let lacking = Cursor::default();
            self.methods.push(MethodLines {
                method,
                turbofish,
                groups: Vec::new(),
                lacking,
                constrained: false,
                is_plain: self.catch_alls.is_empty(),
            });
        }
        let lines = &mut self.methods[at];

        let at = lines.groups.partition_point(|group| group.block.serial < block.serial);
        if lines.groups.get(at).is_none_or(|group| group.block.serial != block.serial) {
            let (live, lacking) = Default::default();
            lines
                .groups
                .insert(at, Group { block: Arc::clone(block), entries: Vec::new(), live, lacking });
        }
        let entries = &mut lines.groups[at].entries;
        if let Some(greedy) = entries.last().filter(|last| last.takes_every_call()) {
            return Err(Arc::clone(&greedy.line));
        }
        entries.push(Arc::clone(entry));
        lines.lacking.0.fetch_min(at, Relaxed);
        lines.constrained |= constraints.is_some();
        lines.is_plain &= !(lines.constrained || count.forbids || entry.home.is_some());
        Ok(())
    }

    /// Takes out the lines of the blocks that `has_ended` holds for, and returns the table as it was.
    pub fn remove_blocks(&mut self, has_ended: &dyn Fn(&BlockInfo) -> bool) -> Table {
        let before = std::mem::take(self);
        self.journals = before.journals.iter().list_of(Weak::clone);
        self.catch_alls = before
            .catch_alls
            .iter()
            .filter(|entry| !has_ended(&entry.line.block))
            .list_of(Arc::clone);
        for lines in &before.methods {
            let groups =
                lines.groups.iter().filter(|group| !has_ended(&group.block)).list_of(Group::clone);
            if !groups.is_empty() {
                self.methods.push(MethodLines {
                    groups,
                    lacking: Cursor::default(),
                    ..lines.clone()
                });
            }
        }
        before
    }
}
