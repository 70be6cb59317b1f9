//! The test that the squeeze ends with: showing it, and adding it to the user's file.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::case::Case;
use super::judge::Evidence;
use super::lab::{Lab, Lints, Side};
use super::prune::Pruning;
use super::write::Draft;
use super::{progress, report};
use crate::console::say;
use crate::files;
use crate::source::{Edit, Source, formatted, reindented};

pub struct Addition {
    /// In the scratch copy.
    file: PathBuf,
    before: String,
    after: String,
    /// Set if the new test may lack something that has kept the original away from real data.
    needs_reading: bool,
}

impl Addition {
    pub fn offer(self, lab: &Lab, writes: bool) -> Result<()> {
        let (path, shown) = (lab.copy.original(&self.file), lab.shown(&self.file));
        if writes {
            ensure!(
                files::read(&path)? == self.before,
                "{shown} has changed meanwhile, and is left as it is"
            );
            files::replace(&path, &self.after)?;
            progress("Added", format!("it to {shown}"));
        } else {
            say(format!("\n`--write` adds it to {shown}."));
        }
        if self.needs_reading {
            say(
                "Read the new test before running it. It lacks statements that ran before the call, and\n\
                 one of them may have kept the original away from real data.",
            );
        }
        Ok(())
    }
}

pub fn small_test(
    case: &mut Case<'_>,
    pruning: Option<&Pruning<'_>>,
    evidence: &Evidence,
    draft: &Draft,
) -> Result<Addition> {
    case.lab.reset(Side::Bad)?;
    let function = evidence.function_of(draft.call);
    let file = evidence.catalog.files[function.file].path.clone();
    let source = Source::read(&file)?;
    let module = draft.as_module(&unused("squeezed", "mod", &source));
    let module = formatted(&module, case.lab.root(), "2021").unwrap_or(module);
    let opening = match &case.good {
        _ if !case.lab.runs_variants() => "This test compiles, but was not run".to_owned(),
        Some(good) => format!("This test fails, and passes on {good}"),
        None => "This test fails".to_owned(),
    };
    say(format!("\n{opening}:\n\n{}", report::code(&module)));
    let copied = case.set_up.as_ref().map_or(0, |set_up| set_up.statements.len());
    // The draft also lacks whatever the call's callers have done before it.
    let needs_reading = evidence.trace.calls[draft.call].caller.is_some()
        || pruning.is_none_or(|pruning| !pruning.calls_at_once(&function.name, copied));
    let edit =
        source.appending(&function.modules, &module).context("the function's module is gone")?;
    Ok(Addition { file, after: source.edited([edit]), before: source.text, needs_reading })
}

pub fn pruned_test(
    case: &mut Case<'_>,
    pruning: Option<&Pruning<'_>>,
    evidence: Option<&Evidence>,
) -> Result<Option<Addition>> {
    let mut addition = None;
    let opening = match &case.set_up {
        Ok(set_up) if set_up.statements.is_empty() => "Nothing lower can be written as a test",
        _ => "Nothing lower can be written as a test that keeps this one's set-up",
    };
    if !case.lab.runs_variants() {
        say(format!("\n{opening}, so the test is the result as it stands."));
    } else if let Some((test, pruning)) = case.source.zip(pruning) {
        let (source, end) = (&test.source, test.place().end);
        let indent = source.indent_at(test.place().start);
        let mut text =
            pruning.tidied(&unused(&format!("{}_pruned", test.function.sig.ident), "fn", source));
        let with = |text: &str| source.edited([Edit::insert(end, format!("\n\n{indent}{text}"))]);
        case.lab.reset(Side::Bad)?;
        case.lab.write(&test.file, &with(&text))?;
        if !case.lab.build(Some(&case.subject.unit), Lints::On)?.has_succeeded {
            text = format!("#[allow(unused)]\n{indent}{text}");
        }
        let shown = report::code(&reindented(&text, indent, ""));
        say(format!("\n{opening}, so the pruned test is the result:\n\n{shown}"));
        addition = Some(Addition {
            file: test.file.clone(),
            before: source.text.clone(),
            after: with(&text),
            needs_reading: pruning.has_dropped_earlier_statements(),
        });
    } else {
        say("\nNothing lower can be written as a test. A macro has written this one, \
             so it is the result as it stands.");
    }
    evidence.into_iter().for_each(report::call_tree);
    if case.good.is_none() {
        say("\nTo go further, give `--good REV`, or answer questions in a terminal.");
    }
    Ok(addition)
}

fn unused(name: &str, keyword: &str, source: &Source) -> String {
    let mut names =
        [name.to_owned()].into_iter().chain((2..).map(|number| format!("{name}_{number}")));
    names.find(|name| !source.text.contains(&format!("{keyword} {name}"))).unwrap_or_default()
}
