//! Dropping the statements that the failure can do without.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::Result;
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Block, PatIdent, Stmt};

use super::test_source::TestSource;
use crate::source::{Edit, last_name, place, words};

pub struct Pruning<'t> {
    test: &'t TestSource,
    /// In the order of the text, so each comes before those inside it.
    statements: Vec<Statement>,
    dropped: BTreeSet<usize>,
}

struct Statement {
    place: Range<usize>,
    lines: Range<usize>,
    depth: usize,
    binds: Vec<String>,
    /// Without those of the statements inside it.
    uses: Vec<String>,
    is_assertion: bool,
}

impl<'t> Pruning<'t> {
    pub fn of(test: &'t TestSource) -> Self {
        let mut collector = Collector { statements: Vec::new(), depth: 0 };
        collector.visit_block(&test.function.block);
        Pruning { test, statements: collector.statements, dropped: BTreeSet::new() }
    }

    /// `holds` is given the test's text, and says whether that still shows the failure.
    ///
    /// With `spares_causes`, what may bear on the statement at `failing_line` stays. The call that
    /// fails to do its job can be dropped without any change to the failure.
    pub fn prune(
        &mut self,
        failing_line: Option<usize>,
        spares_causes: bool,
        mut holds: impl FnMut(&str) -> Result<bool>,
    ) -> Result<()> {
        self.dropped.clear();
        let is_failing =
            |own: &Statement| failing_line.is_some_and(|line| own.lines.contains(&line));
        let causes = if spares_causes { self.causes(is_failing) } else { BTreeSet::new() };
        for depth in 0..=self.statements.iter().map(|own| own.depth).max().unwrap_or(0) {
            let on_that_line =
                self.statements.iter().filter(|own| own.depth == depth && is_failing(own));
            let (is_alone_on_its_line, all) =
                (on_that_line.count() == 1, self.statements.iter().enumerate());
            let open = all.filter(|(index, own)| {
                own.depth == depth
                    && !(is_failing(own) && is_alone_on_its_line)
                    && !causes.contains(index)
                    && self.is_kept(*index, &self.dropped)
            });
            let open: Vec<_> = open.map(|(index, _)| index).collect();
            let checks = open.iter().copied().filter(|&index| self.statements[index].is_assertion);
            self.try_without(&checks.collect::<Vec<_>>(), &mut holds)?;
            let mut groups = vec![open];
            while let Some(mut group) = groups.pop() {
                group.retain(|index| !self.dropped.contains(index));
                if !self.try_without(&group, &mut holds)? && group.len() > 1 {
                    let later = group.split_off(group.len() / 2);
                    groups.extend([group, later]);
                }
            }
        }
        Ok(())
    }

    /// It leaves those in that bind a name which is still used, and then gives `false`.
    fn try_without(
        &mut self,
        group: &[usize],
        holds: &mut impl FnMut(&str) -> Result<bool>,
    ) -> Result<bool> {
        let mut dropped = self.dropped.clone();
        for &index in group.iter().rev() {
            if !self.is_needed(index, &dropped) {
                dropped.insert(index);
            }
        }
        if dropped == self.dropped {
            return Ok(true);
        }
        let does_hold = holds(&self.with_blanks_for(&dropped))?;
        if does_hold {
            self.dropped = dropped;
        }
        Ok(does_hold)
    }

    fn is_needed(&self, index: usize, dropped: &BTreeSet<usize>) -> bool {
        let own = &self.statements[index];
        own.binds.iter().any(|name| {
            let later = (index..self.statements.len()).filter(|&other| {
                self.statements[other].place.start >= own.place.end && self.is_kept(other, dropped)
            });
            let hides = |other: &Statement| other.depth == own.depth && other.binds.contains(name);
            let mut later = later.map(|other| &self.statements[other]);
            later
                .find(|other| other.uses.contains(name) || hides(other))
                .is_some_and(|next| next.uses.contains(name))
        })
    }

    fn is_kept(&self, index: usize, dropped: &BTreeSet<usize>) -> bool {
        let start = self.statements[index].place.start;
        !dropped.range(..=index).any(|&outer| self.statements[outer].place.contains(&start))
    }

    fn causes(&self, is_failing: impl Fn(&Statement) -> bool) -> BTreeSet<usize> {
        let variables: BTreeSet<_> = self.statements.iter().flat_map(|own| &own.binds).collect();
        let Some(last) = self.statements.iter().rposition(&is_failing) else {
            return (0..self.statements.len())
                .filter(|&index| !self.statements[index].is_assertion)
                .collect();
        };
        let (mut bearing, mut causes) = (BTreeSet::new(), BTreeSet::new());
        for (index, own) in self.statements.iter().enumerate().take(last + 1).rev() {
            let names =
                || own.uses.iter().chain(&own.binds).filter(|name| variables.contains(name));
            let holds_a_cause = causes
                .iter()
                .any(|&inner: &usize| own.place.contains(&self.statements[inner].place.start));
            if is_failing(own)
                || holds_a_cause
                || !own.is_assertion && names().any(|name| bearing.contains(name))
            {
                bearing.extend(names());
                causes.insert(index);
            }
        }
        causes
    }

    /// Every line stays where it was, so that a panic's place can be compared.
    fn with_blanks_for(&self, dropped: &BTreeSet<usize>) -> String {
        let source = &self.test.source;
        let blanks = dropped.iter().map(|&index| {
            let place = self.statements[index].place.clone();
            Edit::replace(place.clone(), "\n".repeat(source.text[place].matches('\n').count()))
        });
        source.part_edited(self.test.place(), blanks)
    }

    pub fn with_its_lines_in_place(&self) -> String {
        self.with_blanks_for(&self.dropped)
    }

    /// As a test named `name`, without the comments on what was dropped.
    pub fn tidied(&self, name: &str) -> String {
        let source = &self.test.source;
        let cuts = self.dropped.iter().map(|&index| {
            let Range { start, mut end } = self.statements[index].place.clone();
            let rest_of_line = source.text[end..].lines().next().unwrap_or_default();
            if rest_of_line.trim_start().starts_with("//") {
                end += rest_of_line.len();
            }
            let mut cut = source.with_its_lines(start..end);
            let above = source.text[..cut.start].split_inclusive('\n').rev();
            let is_remark = |line: &&str| {
                line.ends_with('\n') && (line.trim().is_empty() || line.trim().starts_with("//"))
            };
            cut.start -= above.take_while(is_remark).map(str::len).sum::<usize>();
            Edit::replace(cut, "")
        });
        let renaming = Edit::replace(place(&self.test.function.sig.ident), name);
        source.part_edited(self.test.place(), cuts.chain([renaming]))
    }

    /// How many statements are left, and how many there were.
    pub fn counts(&self) -> (usize, usize) {
        let all = self.statements.len();
        ((0..all).filter(|&index| self.is_kept(index, &self.dropped)).count(), all)
    }
}

struct Collector {
    statements: Vec<Statement>,
    depth: usize,
}

impl Visit<'_> for Collector {
    fn visit_block(&mut self, block: &Block) {
        for statement in &block.stmts {
            let (index, span) = (self.statements.len(), syn::spanned::Spanned::span(statement));
            let mut binds = Names(Vec::new());
            let (used, is_assertion) = match statement {
                Stmt::Local(local) => {
                    binds.visit_pat(&local.pat);
                    (local.init.as_ref().map(|init| &init.expr).to_token_stream(), false)
                }
                Stmt::Macro(call) => {
                    (call.to_token_stream(), last_name(&call.mac.path).starts_with("assert"))
                }
                other => (other.to_token_stream(), false),
            };
            self.statements.push(Statement {
                place: span.byte_range(),
                lines: span.start().line..span.end().line + 1,
                depth: self.depth,
                binds: binds.0,
                uses: words(used),
                is_assertion,
            });
            self.depth += 1;
            visit::visit_stmt(self, statement);
            self.depth -= 1;
            let (own, inner) = self.statements[index..].split_first_mut().expect("it was pushed");
            for word in inner.iter().flat_map(|inner| &inner.uses) {
                own.uses.iter().position(|used| used == word).map(|at| own.uses.swap_remove(at));
            }
        }
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}

struct Names(Vec<String>);

impl Visit<'_> for Names {
    fn visit_pat_ident(&mut self, pattern: &PatIdent) {
        self.0.push(pattern.ident.to_string());
    }
}
