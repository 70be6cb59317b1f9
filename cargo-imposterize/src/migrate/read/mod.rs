//! From source files to a [`Survey`]: first the mocks, then what is done with them.

mod bodies;
mod chain;
mod declarations;
mod double;
mod expressions;
mod predicate;
mod uses;
mod variables;

use std::collections::BTreeMap;

use super::model::{File, Survey};

/// What the whole workspace declares, by name.
#[derive(Default)]
struct Names {
    /// The words of the type of each field of that name, with the name of its struct.
    fields: BTreeMap<String, Vec<(String, Vec<String>)>>,
    /// The words of each result of a function of that name.
    results: BTreeMap<String, Vec<String>>,
}

/// `has_loose_sequences` says that mockall lets a sequence hold a count that is not exact.
pub fn survey(files: Vec<File>, has_loose_sequences: bool) -> Survey {
    let (mut survey, mut names) = (Survey::default(), Names::default());
    for (index, file) in files.iter().enumerate() {
        declarations::add(index, file, &mut survey, &mut names);
    }
    for (index, file) in files.iter().enumerate() {
        uses::add(index, file, &mut survey, &names, has_loose_sequences);
    }
    Survey { files, ..survey }
}
