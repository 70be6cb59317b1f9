//! Having the compiler check the new text in a scratch copy, and retreating where it objects.

use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;
use std::path::PathBuf;

use anyhow::{Result, bail};
use cargo_metadata::CompilerMessage;
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticSpan};

use super::manifest::Supplier;
use super::model::{Mocks, Spot};
use super::plan::Plan;
use super::project::{Changes, Project};
use super::rewrite::marks::{self, Mark};
use crate::cargo::{Check, Workspace, check};
use crate::console::{GOOD, headed, indented, remark, warn};
use crate::process::Stop;
use crate::scratch::Scratch;
use crate::source::Source;

pub struct Trial<'t> {
    scratch: Scratch,
    workspace: Workspace,
    stop: &'t Stop,
    /// What the compiler says of the tree as it is.
    before: Check,
    written: BTreeSet<PathBuf>,
}

impl<'t> Trial<'t> {
    pub fn of(user: &Workspace, stop: &'t Stop) -> Result<Self> {
        remark(headed(GOOD, "Checking", "the workspace as it is, in a scratch copy"));
        let scratch = Scratch::of(&[user], stop)?;
        scratch.borrow_dependencies(
            user,
            &user.metadata.packages.iter().collect::<Vec<_>>(),
            stop,
        )?;
        let mut workspace = scratch.workspace(user, stop)?;
        workspace.flags.all_features = true;
        let mut before = check(&workspace, stop)?;
        if !before.has_succeeded {
            workspace.flags.all_features = false;
            before = check(&workspace, stop)?;
        }
        let broken: BTreeSet<_> =
            before.errors.iter().map(|own| own.target.name.as_str()).collect();
        if !broken.is_empty() {
            warn(format!(
                "`{}` does not build as it is, so its changes are not checked",
                Vec::from_iter(broken).join("`, `")
            ));
        }
        Ok(Trial { scratch, workspace, stop, before, written: BTreeSet::new() })
    }

    /// A plan whose changes build, and those changes.
    pub fn settle(&mut self, project: &mut Project<'_>) -> Result<(Plan, Changes)> {
        loop {
            remark(headed(GOOD, "Checking", "the translation"));
            let plan = Plan::of(&project.survey);
            let changes = project.changes(&plan);
            let after = self.check(project, &changes)?;
            let errors = self.new_errors(&after);
            if errors.is_empty() {
                self.refuse_cargos_error(project, &after)?;
                return Ok((plan, self.tidied(project, changes, after)?));
            }
            let (mut has_retreated, literal) = (false, project.literal.clone());
            // An error in what was rewritten may be the cause of all others.
            for (error, mark) in
                errors.iter().filter_map(|own| Some((own, self.mark_of(own, &changes)?)))
            {
                has_retreated = true;
                match mark {
                    Mark::Chain(chain) if !literal.contains(&chain) => {
                        project.literal.insert(chain);
                    }
                    Mark::Chain(chain) => {
                        let own = &project.survey.chains[chain];
                        object(project, own.mocks.clone(), Some(own.at.clone()), error);
                    }
                    Mark::Mock(mock) => object(project, [mock].into(), None, error),
                }
            }
            if !has_retreated && !self.retreat_from(errors[0], project, &plan) {
                bail!(
                    "the translation does not build, and nothing was changed:\n{}",
                    errors[0].rendered.as_deref().unwrap_or_default()
                );
            }
        }
    }

    fn check(&mut self, project: &Project<'_>, changes: &Changes) -> Result<Check> {
        self.written.extend(changes.keys().cloned());
        for path in &self.written {
            let text = changes.get(path).map_or(project.original(path), String::as_str);
            self.scratch.put(&self.scratch.inside(path), Some(text.as_bytes()))?;
        }
        check(&self.workspace, self.stop)
    }

    fn new_errors<'c>(&self, after: &'c Check) -> Vec<&'c Diagnostic> {
        let was_broken = |own: &CompilerMessage| {
            self.before.errors.iter().any(|old| old.target.src_path == own.target.src_path)
        };
        after.errors.iter().filter(|own| !was_broken(own)).map(|own| &own.message).collect()
    }

    /// Cargo may have failed before it came to the compiler.
    fn refuse_cargos_error(&self, project: &Project<'_>, after: &Check) -> Result<()> {
        if !after.has_succeeded && !after.remarks.contains("could not compile") {
            let said = indented(after.remarks.trim());
            match project.supplier {
                Supplier::Registry => warn(format!(
                    "the translation is not checked; `--path` or `--git` says where imposterize \
                     is. Cargo said:\n{said}"
                )),
                _ => bail!("cargo cannot check the translation, and nothing was changed:\n{said}"),
            }
        }
        Ok(())
    }

    fn path_of(&self, span: &DiagnosticSpan) -> PathBuf {
        let path = self.workspace.root().join(&span.file_name);
        self.scratch.original(&path.canonicalize().unwrap_or(path))
    }

    fn mark_of(&self, error: &Diagnostic, changes: &Changes) -> Option<Mark> {
        let mut spans = Vec::from_iter(&error.spans);
        spans.sort_by_key(|span| !span.is_primary);
        let mut all = spans
            .into_iter()
            .flat_map(|span| successors(Some(span), |own| Some(&own.expansion.as_ref()?.span)));
        all.find_map(|span| {
            Mark::around(span.byte_start as usize, changes.get(&self.path_of(span))?)
        })
    }

    /// For an error in text that was left alone. Says whether there was any way back.
    fn retreat_from(&self, error: &Diagnostic, project: &mut Project<'_>, plan: &Plan) -> bool {
        let (survey, said) = (&project.survey, error.rendered.as_deref().unwrap_or_default());
        let path = error.spans.first().map(|span| self.path_of(span));
        let file = survey.files.iter().position(|own| Some(&own.path) == path.as_ref());
        let package = file
            .map(|file| survey.files[file].package)
            .filter(|&own| !project.keeps_mockall(plan, own));
        if let Some(package) = package.filter(|_| {
            ["cannot find", "unresolved", "undeclared"].iter().any(|own| said.contains(own))
        }) {
            let place =
                error.spans.first().map(|span| format!("{}: ", span.file_name)).unwrap_or_default();
            project
                .needing_mockall
                .insert(package, format!("{place}without it, {}", error.message));
            return true;
        }
        let moving = || (0..survey.mocks.len()).filter(|&mock| plan.moves(&[mock].into()));
        let words: Vec<_> = said.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let is_used_there = |mock: &usize| {
            survey.functions.iter().any(|own| Some(own.at.file) == file && own.mocks.contains(mock))
        };
        let named: Mocks =
            moving().filter(|&mock| words.contains(&&*survey.mocks[mock].name)).collect();
        let used: Mocks = moving().filter(is_used_there).collect();
        let guesses = [&named & &used, named, used, moving().collect()];
        let guess = guesses.into_iter().find(|own| !own.is_empty());
        guess.map(|mocks| object(project, mocks, None, error)).is_some()
    }

    /// Without the `mut`s and imports that the move has made needless, and without marks.
    fn tidied(
        &mut self,
        project: &Project<'_>,
        mut changes: Changes,
        mut after: Check,
    ) -> Result<Changes> {
        // A denied lint in one crate hides those of the next.
        for _ in 0..3 {
            let mut tidier = changes.clone();
            for (path, cuts) in self.suggestions(&after) {
                let Some(text) = tidier.get_mut(&path) else { continue };
                let source = Source::parse(text.clone())?;
                *text = source.edited(cuts.into_iter().map(|((start, end), new)| {
                    crate::source::Edit::replace(
                        if new.is_empty() { source.with_its_lines(start..end) } else { start..end },
                        new,
                    )
                }));
            }
            if tidier == changes {
                break;
            }
            after = self.check(project, &tidier)?;
            if !self.new_errors(&after).is_empty() {
                break;
            }
            changes = tidier;
        }
        for lint in self
            .new_lints(&after)
            .map(|own| format!("{}: {}", own.spans[0].file_name, own.message))
            .collect::<BTreeSet<_>>()
        {
            warn(format!("the compiler now warns in {lint}"));
        }
        let plain = changes.into_iter().map(|(path, text)| (path, marks::without(&text)));
        Ok(plain.filter(|(path, text)| project.original(path) != text).collect())
    }

    fn new_lints<'c>(&'c self, after: &'c Check) -> impl Iterator<Item = &'c Diagnostic> {
        let key = |own: &Diagnostic| {
            let line = own.spans[0].text.first().map(|line| marks::without(line.text.trim()));
            (own.message.clone(), own.spans[0].file_name.clone(), line)
        };
        let old: BTreeSet<_> = self.before.lints.iter().map(|own| key(&own.message)).collect();
        after.lints.iter().map(|own| &own.message).filter(move |own| !old.contains(&key(own)))
    }

    fn suggestions(&self, after: &Check) -> BTreeMap<PathBuf, BTreeMap<(usize, usize), String>> {
        let is_ours = |own: &&Diagnostic| {
            own.code
                .as_ref()
                .is_some_and(|own| ["unused_mut", "unused_imports"].contains(&&*own.code))
        };
        let mut all = BTreeMap::<_, BTreeMap<_, _>>::new();
        for span in self
            .new_lints(after)
            .filter(is_ours)
            .flat_map(|own| &own.children)
            .flat_map(|own| &own.spans)
        {
            if let Some(new) = span.suggested_replacement.clone() {
                all.entry(self.path_of(span))
                    .or_default()
                    .insert((span.byte_start as usize, span.byte_end as usize), new);
            }
        }
        all
    }
}

fn object(project: &mut Project<'_>, mocks: Mocks, at: Option<Spot>, error: &Diagnostic) {
    for mock in mocks {
        let at = at.clone().unwrap_or_else(|| project.survey.mocks[mock].at.clone());
        let first_line = error.message.lines().next().unwrap_or_default();
        project.survey.object(
            &[mock].into(),
            at,
            format!("its translation does not compile: {first_line}"),
        );
    }
}
