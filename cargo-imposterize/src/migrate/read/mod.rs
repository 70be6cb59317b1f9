//! Turns source files into a [`Survey`]: first the mocks, then what is done with them.
//!
//! Nothing here follows a mock from one function to another. Each statement is read where it stands.

mod attributes;
mod by_hand;
mod chains;
mod clauses;
mod contexts;
mod declarations;
mod double;
mod effects;
mod imports;
mod methods;
mod names;
mod panic_texts;
mod predicate;
mod sequences;
mod unreachable;
mod variables;
mod walk;

use anyhow::Result;

use self::names::Names;
use super::model::{File, Survey};
use crate::process::Stop;

/// `has_loose_sequences` says that mockall lets a sequence hold a count that is not exact.
pub fn survey(files: Vec<File>, has_loose_sequences: bool, stop: &Stop) -> Result<Survey> {
    let mut survey = Survey { files, ..Survey::default() };
    let mut names = Names::default();
    for file in 0..survey.files.len() {
        stop.check()?;
        declarations::add(file, &mut survey, &mut names);
    }
    for file in 0..survey.files.len() {
        stop.check()?;
        walk::add(file, &mut survey, &names, has_loose_sequences);
    }
    Ok(survey)
}
