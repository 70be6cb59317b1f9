//! Removes the `mut`s and the imports that a translation has made needless, as the compiler suggests.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use cargo_metadata::diagnostic::Diagnostic;

use super::checker::{Checker, Outcome};
use crate::migrate::project::{Changes, Project};
use crate::source::{Edit, Source};

/// Gives the tidiest changes that still build, and the compiler's messages about them.
pub(super) fn tidied(
    checker: &mut Checker<'_>,
    project: &Project<'_>,
    mut changes: Changes,
    mut outcome: Outcome,
) -> Result<(Changes, Outcome)> {
    let mut lints = vec!["unused_mut", "unused_imports"];
    // The check repeats, since a denied lint in one crate hides the lints of crates that depend on it.
    loop {
        let tidier = with_suggestions(&changes, &outcome, &lints, checker, project)?;
        if tidier == changes {
            return Ok((changes, outcome));
        }
        let tried = checker.check(project, &tidier)?;
        if tried.errors.is_empty() {
            changes = tidier;
            outcome = tried;
        } else {
            // An import that one build of a crate does not use may be needed by another.
            lints.pop();
        }
    }
}

fn with_suggestions(
    changes: &Changes,
    outcome: &Outcome,
    lints: &[&str],
    checker: &Checker<'_>,
    project: &Project<'_>,
) -> Result<Changes> {
    let is_wanted = |lint: &&Diagnostic| {
        lint.code.as_ref().is_some_and(|code| lints.contains(&code.code.as_str()))
    };
    let wanted = outcome.lints[..outcome.lints_of_first_check].iter().filter(is_wanted);
    let mut by_file = BTreeMap::<PathBuf, Vec<Edit>>::new();
    for span in wanted.flat_map(|lint| &lint.children).flat_map(|help| &help.spans) {
        if let Some(new) = &span.suggested_replacement {
            let edit = Edit::replace(span.byte_start as usize..span.byte_end as usize, new);
            by_file.entry(checker.path_of(span)).or_default().push(edit);
        }
    }

    let mut tidier = changes.clone();
    for (path, edits) in by_file.into_iter().filter(|(path, _)| project.file_at(path).is_some()) {
        let text = tidier.entry(path).or_insert_with_key(|path| project.original(path).to_owned());
        let source = Source::parse(text.clone())?;
        *text = source.edited(edits.into_iter().map(|edit| match edit.new.is_empty() {
            true => source.removal(edit.place),
            false => edit,
        }));
    }
    Ok(tidier)
}
