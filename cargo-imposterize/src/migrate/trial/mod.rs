//! Has the compiler check a translation in a scratch copy, until one is found that builds.
//!
//! Each round checks the whole workspace once. Its errors become findings, which change the next
//! round's plan: a use takes its next form, a mock stays, or a package keeps mockall.

mod checker;
mod errors;
mod tidy;

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use self::checker::Checker;
use super::plan::Plan;
use super::project::{Changes, Project};
use crate::console::{GOOD, headed, remark, warn};
use crate::process::Stop;

/// Gives a plan whose changes build, and those changes. The `draft` is the first plan's changes.
pub fn settle(project: &mut Project<'_>, draft: &Changes, stop: &Stop) -> Result<(Plan, Changes)> {
    remark(headed(GOOD, "Checking", "the workspace as it is, in a scratch copy"));
    let mut checker = Checker::of(project.workspace, stop)?;
    checker.refuse_what_is_broken(project, draft)?;
    remark(headed(GOOD, "Checking", "the translation"));
    loop {
        let plan = project.plan();
        let mut changes = project.changes(&plan, stop)?;
        let mut outcome = checker.check(project, &changes)?;
        if outcome.errors.is_empty() {
            (changes, outcome) = tidy::tidied(&mut checker, project, changes, outcome)?;
        }
        let errors =
            if outcome.errors.is_empty() { outcome.denied_lints() } else { outcome.errors };
        let Some(first) = errors.first() else {
            let warnings = outcome
                .lints
                .iter()
                .map(|lint| format!("{}: {}", lint.spans[0].file_name, lint.message));
            for warning in BTreeSet::from_iter(warnings) {
                warn(format!("the compiler now warns in {warning}"));
            }
            return Ok((plan, project.unmarked(&changes)));
        };
        if !errors::learn_from(&errors, &checker, project, &plan, &changes) {
            let rendered = first.rendered.as_deref().unwrap_or_default();
            bail!("the translation does not build, and nothing was changed:\n{rendered}");
        }
        remark(headed(GOOD, "Checking", "it again, with other forms where the compiler objected"));
    }
}
