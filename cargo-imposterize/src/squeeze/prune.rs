//! Dropping the statements that the failure can do without.

use std::collections::BTreeSet;
use std::ops::Range;

use anyhow::Result;

use super::isolation::Isolating;
use super::set_up::{self, Role, SetUp, Step};
use super::statements::Statement;
use super::test_source::TestSource;
use crate::console::detail;
use crate::source::{Edit, place};

pub struct Pruning<'t> {
    test: &'t TestSource,
    statements: Vec<Statement>,
    roles: Vec<Role>,
    /// The line at which the test fails, if that is one of its own.
    failing_line: Option<usize>,
    dropped: BTreeSet<usize>,
}

impl<'t> Pruning<'t> {
    pub fn of(test: &'t TestSource, failing_line: Option<usize>, isolating: &Isolating) -> Self {
        let statements = Statement::all_in(&test.function.block);
        let roles = set_up::roles(test, &statements, isolating);
        for (statement, _) in
            statements.iter().zip(&roles).filter(|(_, role)| **role != Role::Other)
        {
            let line = statement.lines.start;
            detail("Keeping", format!("line {line}, which may keep the test away from real data"));
        }
        Pruning { test, statements, roles, failing_line, dropped: BTreeSet::new() }
    }

    /// `holds` is given the test's text, and says whether that still shows the failure.
    ///
    /// With `spares_causes`, what may bear on the statement that fails stays. The call that
    /// fails to do its job can be dropped without any change to the failure.
    pub fn prune(
        &mut self,
        spares_causes: bool,
        mut holds: impl FnMut(&str) -> Result<bool>,
    ) -> Result<()> {
        self.dropped.clear();
        let failing_line = self.failing_line;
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
                    && self.roles[*index] == Role::Other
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
        let lines = dropped.difference(&self.dropped).map(|&new| self.statements[new].lines.start);
        detail(
            "Trying",
            format!("the test without the statements at lines {:?}", Vec::from_iter(lines)),
        );
        let does_hold = holds(&self.with_blanks_for(&dropped))?;
        detail("Decided", if does_hold { "to drop them" } else { "that not all of them can go" });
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
        let statement = &self.statements[index];
        !dropped.range(..=index).any(|&outer| self.statements[outer].holds(statement))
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
            let holds_a_cause =
                causes.iter().any(|&inner: &usize| own.holds(&self.statements[inner]));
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

    /// The statements up to the one that fails, with their indices. That is all if it is not known.
    fn up_to_the_failure(&self) -> impl Iterator<Item = (usize, &Statement)> {
        let has_begun = |statement: &Statement| {
            self.failing_line.is_none_or(|line| statement.lines.start <= line)
        };
        self.statements.iter().enumerate().filter(move |(_, statement)| has_begun(statement))
    }

    /// Whether the pruned test lacks a statement that ran before the failure.
    pub fn has_dropped_earlier_statements(&self) -> bool {
        self.up_to_the_failure().any(|(index, _)| self.dropped.contains(&index))
    }

    /// Whether the test does no more than its `copied` set-up before it calls `function` itself.
    pub fn calls_at_once(&self, function: &str, copied: usize) -> bool {
        let mut later =
            self.up_to_the_failure().filter(|(_, statement)| statement.depth == 0).skip(copied);
        later.next().is_some_and(|(_, failing)| {
            let has_closure = self.test.source.text[failing.place.clone()].contains('|');
            failing.uses.iter().any(|word| word == function)
                && !has_closure
                && later.next().is_none()
        })
    }

    /// The set-up of the pruned test, or why a draft cannot have it.
    pub fn set_up(&self, isolating: &Isolating) -> Result<SetUp, &'static str> {
        let kept = self.up_to_the_failure().filter(|(index, _)| !self.dropped.contains(index));
        let outermost = kept.filter(|(_, statement)| statement.depth == 0);
        let steps = outermost
            .map(|(index, statement)| Step::new(statement, self.roles[index], &self.statements));
        SetUp::copied_from(
            self.test,
            &Vec::from_iter(steps),
            self.failing_line.is_some(),
            isolating,
        )
    }

    /// How many statements are left, and how many there were.
    pub fn counts(&self) -> (usize, usize) {
        let all = self.statements.len();
        ((0..all).filter(|&index| self.is_kept(index, &self.dropped)).count(), all)
    }
}
