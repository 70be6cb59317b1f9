//! Running the test with the workspace's functions wrapped, and reading what they did.

mod calls;
mod catalog;
mod instrument;
mod types;

use std::collections::BTreeMap;
use std::fs;

use anyhow::Result;
use cargo_metadata::diagnostic::Diagnostic;

pub use self::calls::{Call, Outcome, Seen, Trace};
pub use self::catalog::{Callee, Catalog, Function};
use self::instrument::{Depth, Plan};
use super::failure::Failure;
use super::lab::{Lab, Lints};
use super::subject::Subject;
use crate::cargo::{Binary, places_of};
use crate::console::{detail, indented};

/// The compiler reports errors a kind at a time, so it takes some builds to meet them all.
const ROUNDS: usize = 12;

/// For a function that is called very often, how often that is, by its key.
pub type Ends = BTreeMap<String, usize>;

pub struct Tracer {
    pub catalog: Catalog,
    binary: Binary,
    pub passed_over: usize,
}

impl Tracer {
    /// Of the tree that the lab now has. What does not compile when wrapped is passed over.
    pub fn built(lab: &mut Lab, subject: &Subject) -> Result<Option<Self>> {
        let catalog = Catalog::of(lab, &subject.unit);
        let mut plan = Plan::fullest(&catalog);
        for round in 0..ROUNDS {
            for (index, file) in catalog.files.iter().enumerate() {
                lab.write(&file.path, &plan.applied(&catalog, index))?;
            }
            let mut build = lab.build(Some(&subject.unit), Lints::Off)?;
            if let Some(binary) = build.binaries.pop() {
                let passed_over =
                    plan.functions.iter().filter(|own| **own == Depth::Untouched).count();
                return Ok(Some(Tracer { catalog, binary, passed_over }));
            }
            let errors = indented(&build.complaints());
            detail("Decided", format!("to trace less, since this does not build:\n{errors}"));
            let before = plan.clone();
            build
                .errors
                .iter()
                .for_each(|error| retreat(&mut plan, &before, &catalog, error, lab, round));
            if plan == before {
                break;
            }
        }
        Ok(None)
    }

    pub fn run(
        &self,
        lab: &Lab,
        subject: &Subject,
        ends: &Ends,
    ) -> Result<(Trace, Option<Failure>)> {
        let path = lab.copy.folder.join("trace");
        let _ = fs::remove_file(&path);
        let numbered = self.catalog.functions.iter().enumerate();
        let ends = numbered
            .filter_map(|(number, own)| Some(format!("{number} {}\n", ends.get(&own.key)?)));
        fs::write(path.with_extension("ends"), ends.collect::<String>())?;
        let failure = subject.traced(&self.binary, &path, lab)?;
        let text = fs::read(&path).unwrap_or_default();
        Ok((Trace::parse(&String::from_utf8_lossy(&text), &self.catalog), failure))
    }
}

/// Asks less of whatever `error` is about.
fn retreat(
    plan: &mut Plan,
    before: &Plan,
    catalog: &Catalog,
    error: &Diagnostic,
    lab: &Lab,
    round: usize,
) {
    let functions = || catalog.functions.iter().enumerate();
    if error.message.contains("non-const") {
        // One `const fn` leads to the next, which would take a build each.
        let is_named = |own: &Function| round > 1 || error.message.contains(&own.name);
        let constant = functions().filter(|(_, own)| own.is_const() && is_named(own));
        return constant.for_each(|(index, _)| plan.functions[index] = Depth::Untouched);
    }
    for (path, line) in places_of(error, lab.root()) {
        let Some(file) = catalog.files.iter().position(|file| file.path == path) else { continue };
        let is_there = |own: &Function| own.file == file && own.lines.contains(&line);
        let around = functions()
            .filter(|(index, own)| is_there(own) && before.functions[*index] != Depth::Untouched);
        let ty = catalog.types.iter().enumerate().find(|(index, own)| {
            before.types[*index] && own.file == file && own.lines.contains(&line)
        });
        if let Some((index, _)) = ty {
            plan.types[index] = false;
        } else if let Some((index, _)) = around.min_by_key(|(_, own)| own.lines.len()) {
            plan.functions[index] = before.functions[index].less();
        } else {
            let in_file = functions().filter(|(_, own)| own.file == file);
            in_file.for_each(|(index, _)| plan.functions[index] = Depth::Untouched);
        }
        return;
    }
}
