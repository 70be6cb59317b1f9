//! Traces each compile error to the mock, use or package that has caused it, and notes a finding.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::iter::successors;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticSpan};

use super::checker::Checker;
use crate::migrate::model::{Reason, Spot};
use crate::migrate::plan::{Choice, Plan};
use crate::migrate::project::{Changes, Project};
use crate::migrate::rewrite::marks::{self, Mark, Marks};
use crate::source::split_words;

/// The compiler's codes for a name that it cannot find. For a macro's name it gives no code.
const UNKNOWN_NAME: [&str; 7] = ["E0405", "E0412", "E0422", "E0425", "E0432", "E0433", "E0463"];
const MISMATCH: &str = "E0308";
const UNKNOWN_METHOD: &str = "E0599";

/// A compile error, and where it stands in the translation.
struct Traced<'e> {
    diagnostic: &'e Diagnostic,
    /// The marks round its spans, the primary span's first.
    marks: Vec<Mark>,
    package: Option<usize>,
}

impl Traced<'_> {
    fn code(&self) -> Option<&str> {
        self.diagnostic.code.as_ref().map(|code| code.code.as_str())
    }

    fn summary(&self) -> String {
        let message = self.diagnostic.message.lines().next().unwrap_or_default();
        let label = self
            .diagnostic
            .spans
            .iter()
            .find(|span| span.is_primary)
            .and_then(|span| span.label.as_ref());
        // The message of a mismatch names no type.
        marks::without(&match label.filter(|_| self.code() == Some(MISMATCH)) {
            Some(label) => format!("{message} ({label})"),
            None => message.to_owned(),
        })
    }

    fn words(&self) -> impl Iterator<Item = &str> {
        split_words(&self.diagnostic.message)
    }

    fn is_about_a_name(&self) -> bool {
        self.code().is_none_or(|code| UNKNOWN_NAME.contains(&code))
    }

    /// The rewritten mock or the use that the error is about, if it is about one.
    fn cause(&self) -> Option<Mark> {
        self.marks.iter().copied().find(|mark| !matches!(mark, Mark::Function(_)))
    }
}

/// Notes what the errors show, and says whether the next plan is going to differ.
pub(super) fn learn_from(
    errors: &[Diagnostic],
    checker: &Checker<'_>,
    project: &mut Project<'_>,
    plan: &Plan,
    changes: &Changes,
) -> bool {
    let marks_by_file: HashMap<_, _> =
        changes.iter().map(|(path, text)| (path, Marks::in_text(text))).collect();
    let mark_of = |span: &DiagnosticSpan| {
        marks_by_file.get(&checker.path_of(span))?.innermost_at(span.byte_start as usize)
    };
    let errors = Vec::from_iter(errors.iter().map(|diagnostic| {
        let spans = spans_of(diagnostic);
        let file = spans.iter().find_map(|span| project.file_at(&checker.path_of(span)));
        Traced {
            diagnostic,
            marks: spans.into_iter().filter_map(mark_of).collect(),
            package: file.map(|file| file.package),
        }
    }));
    // An error of each kind here may be the cause of errors of the kinds after it.
    add_dependencies(&errors, project)
        || keep_back_mocks(&errors, project)
        || choose_anew(&errors, project, plan)
        || keep_back_exhausted(project, plan)
        || keep_mockall(&errors, project, plan)
        || keep_back_suspects(&errors, project, plan)
}

/// The primary span first, and each span before the calls of the macros that it has come from.
fn spans_of(error: &Diagnostic) -> Vec<&DiagnosticSpan> {
    let mut spans = Vec::from_iter(&error.spans);
    spans.sort_by_key(|span| !span.is_primary);
    let with_callers = |span| {
        successors(Some(span), |inner: &&DiagnosticSpan| Some(&inner.expansion.as_ref()?.span))
    };
    spans.into_iter().flat_map(with_callers).collect()
}

/// A crate of test helpers states expectations in its library, which has no dev-dependencies.
fn add_dependencies(errors: &[Traced<'_>], project: &mut Project<'_>) -> bool {
    let lacks_us = |error: &&Traced<'_>| {
        error.code().is_some()
            && error.is_about_a_name()
            && error.diagnostic.message.contains("`imposterize`")
    };
    let packages = &mut project.findings.needing_dependency;
    let before = packages.len();
    packages.extend(errors.iter().filter(lacks_us).filter_map(|error| error.package));
    packages.len() > before
}

fn keep_back_mocks(errors: &[Traced<'_>], project: &mut Project<'_>) -> bool {
    let before = project.findings.objections.len();
    for error in errors {
        if let Some(Mark::Mock(mock)) = error.cause() {
            object(mock, project.survey.mocks[mock].at.clone(), error, project);
        }
    }
    project.findings.objections.len() > before
}

fn object(mock: usize, at: Spot, error: &Traced<'_>, project: &mut Project<'_>) {
    let text = format!("its translation does not compile: {}", error.summary());
    project.findings.objections.push((mock, Reason { at, text }));
}

/// Gives each use that has an error its next form, or the mock that the compiler names.
fn choose_anew(errors: &[Traced<'_>], project: &mut Project<'_>, plan: &Plan) -> bool {
    let mut by_use = BTreeMap::new();
    for error in errors {
        // An error in the call may cause one in the answer, so it counts first.
        match error.cause() {
            Some(Mark::Use(usage))
                if by_use.get(&usage).is_none_or(|(_, is_in_answer)| *is_in_answer) =>
            {
                by_use.insert(usage, (error, false));
            }
            Some(Mark::Answer(usage)) => drop(by_use.entry(usage).or_insert((error, true))),
            _ => {}
        }
    }

    let mut has_changed = false;
    for (index, (error, is_in_answer)) in by_use {
        let usage = &project.survey.uses[index];
        let named = mock_named_by(error, index, project, plan);
        let choice = &mut project.findings.choices[index];
        if plan.translated.contains_key(&index) {
            choice.advance(usage, &project.survey, is_in_answer, &error.summary());
        } else if named.is_some() && named != choice.mock {
            *choice = Choice { mock: named, is_certain: true, ..Choice::default() };
        } else if !choice.is_certain && choice.mock.is_some_and(|mock| plan.moves(mock)) {
            // The use compiles neither as it was nor in any of our forms.
            choice.is_certain = true;
        } else {
            continue;
        }
        has_changed = true;
    }
    has_changed
}

/// Keeps back each mock that has a use of which no form compiles. This waits until all other uses
/// have settled, so that the summary can give every reason.
fn keep_back_exhausted(project: &mut Project<'_>, plan: &Plan) -> bool {
    let findings = &mut project.findings;
    let before = findings.objections.len();
    for (usage, choice) in project.survey.uses.iter().zip(&findings.choices) {
        if let Some(mock) = choice.mock.filter(|&mock| plan.moves(mock))
            && let Some(error) =
                choice.first_error.as_ref().filter(|_| choice.is_certain && choice.is_exhausted)
        {
            let text = format!("no translation of this compiles: {error}");
            findings.objections.push((mock, Reason { at: usage.at.clone(), text }));
        }
    }
    findings.objections.len() > before
}

/// The mock that has moved, and so lacks the method of mockall's that this use calls.
fn mock_named_by(
    error: &Traced<'_>,
    usage: usize,
    project: &Project<'_>,
    plan: &Plan,
) -> Option<usize> {
    let survey = &project.survey;
    let usage = &survey.uses[usage];
    let declared = error
        .marks
        .iter()
        .filter_map(|mark| if let Mark::Mock(mock) = mark { Some(*mock) } else { None });
    // The compiler does not point at a declaration in another crate.
    let named = error
        .words()
        .flat_map(|word| survey.mocks_by_name.get(word).into_iter().flatten().copied());
    let fits = |mock: &usize| {
        plan.moves(*mock)
            && usage
                .chain()
                .is_none_or(|chain| survey.mocks[*mock].methods.contains_key(&chain.method))
    };
    declared.chain(named).find(fits).filter(|_| error.code() == Some(UNKNOWN_METHOD))
}

/// Code that was left alone may have had a name from mockall.
fn keep_mockall(errors: &[Traced<'_>], project: &mut Project<'_>, plan: &Plan) -> bool {
    let before = project.findings.needing_mockall.len();
    for error in errors.iter().filter(|error| error.is_about_a_name()) {
        if let Some(package) =
            error.package.filter(|package| !plan.keeping_mockall.contains(package))
        {
            let reason =
                format!("{}: without it, {}", error.diagnostic.spans[0].file_name, error.summary());
            project.findings.needing_mockall.entry(package).or_insert(reason);
        }
    }
    project.findings.needing_mockall.len() > before
}

/// Keeps back the fewest mocks that could have caused each error in code that was left alone.
fn keep_back_suspects(errors: &[Traced<'_>], project: &mut Project<'_>, plan: &Plan) -> bool {
    let before = project.findings.objections.len();
    let moving =
        BTreeSet::from_iter((0..project.survey.mocks.len()).filter(|&mock| plan.moves(mock)));
    for error in errors {
        let survey = &project.survey;
        let function = error.marks.iter().find_map(|mark| match *mark {
            Mark::Function(function) => Some(&survey.functions[function]),
            Mark::Use(usage) | Mark::Answer(usage) => {
                Some(&survey.functions[survey.uses[usage].scope.function?])
            }
            Mark::Mock(_) => None,
        });
        let named = error.words().filter_map(|word| survey.mocks_by_name.get(word)).flatten();
        let named = &BTreeSet::from_iter(named.copied()) & &moving;
        let used = function.map(|function| &function.mocks & &moving).unwrap_or_default();
        let suspects = [&named & &used, named, used].into_iter().find(|mocks| !mocks.is_empty());
        let at = function.map(|function| function.at.clone());
        for mock in suspects.into_iter().flatten() {
            object(
                mock,
                at.clone().unwrap_or_else(|| project.survey.mocks[mock].at.clone()),
                error,
                project,
            );
        }
    }
    if project.findings.objections.len() == before {
        let is_near = |mock: &usize| {
            Some(project.survey.package_of(&project.survey.mocks[*mock].at)) == errors[0].package
        };
        let near = BTreeSet::from_iter(moving.iter().copied().filter(is_near));
        for mock in if near.is_empty() { moving } else { near } {
            object(mock, project.survey.mocks[mock].at.clone(), &errors[0], project);
        }
    }
    project.findings.objections.len() > before
}
