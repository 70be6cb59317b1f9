//! One failing test, and the experiments on it.

use std::path::Path;

use anyhow::{Result, bail};
use quote::ToTokens;
use syn::spanned::Spanned;

use super::failure::Failure;
use super::isolation::{Isolating, words_of};
use super::judge::Evidence;
use super::lab::{Lab, Revision, Side, Variants, wrapper};
use super::progress;
use super::prune::Pruning;
use super::set_up::SetUp;
use super::subject::{Subject, Trial};
use super::test_source::TestSource;
use super::trace::{Catalog, Ends, Trace, Tracer};
use super::write::Inherited;
use crate::console::{counted, detail, plain_text, spinner, warn};
use crate::source::{Edit, Source, module_files};

/// What differs between so many runs on the good revision is chance.
const GOOD_RUNS: usize = 4;

pub struct Case<'s> {
    pub isolating: &'s Isolating,
    pub lab: Lab,
    pub subject: Subject,
    pub source: Option<&'s TestSource>,
    /// The test's text, once it is pruned.
    pub pruned: Option<String>,
    /// The name of the revision on which it passes.
    pub good: Option<String>,
    /// The code that a drafted test must start with, or the reason why it cannot.
    pub set_up: Result<SetUp, &'static str>,
}

impl<'s> Case<'s> {
    /// Has the lab show `side`, with the test as it is by now.
    fn show(&mut self, side: Side) -> Result<()> {
        // Today's test on an old revision would be a variant, so there that revision's own runs.
        let test = self.source.filter(|_| self.lab.runs_variants());
        let Some(test) = test else { return self.lab.reset(side) };
        let text = self.pruned.as_deref().unwrap_or(&test.source.text[test.place()]);
        test.install(text, side, &mut self.lab, &self.subject)
    }

    fn trial(&mut self, side: Side) -> Result<Trial> {
        detail("Trying", format!("it on {}", side.name()));
        self.show(side)?;
        self.subject.trial(&self.lab)
    }

    /// Takes `revision` as the good one, if the test passes there.
    pub fn adopt(&mut self, revision: &Revision, is_demanded: bool) -> Result<()> {
        let name = &revision.name;
        let trial = match self.lab.runs_variants() {
            true => self.trial_of_todays_test(revision)?,
            false => self.trial_as_committed(revision)?,
        };
        let trouble = match trial {
            Trial::Passes => {
                progress("Confirmed", format!("that it passes on {name}"));
                self.good = Some(name.clone());
                return Ok(());
            }
            Trial::Fails { failure, .. } => {
                // Old code may do harm that today's does not, so it is not tried unconfined unasked.
                let hint = match self.is_refused_on_good(&failure) {
                    true => ", perhaps because it is confined (see `--unconfined`)",
                    false => "",
                };
                format!(
                    "the test fails on `{name}` too{hint}: {}",
                    plain_text(&failure.to_string())
                )
            }
            Trial::DoesNotBuild if !self.lab.runs_variants() => {
                format!(
                    "the test or a helper is missing or different on `{name}`, or does not build there"
                )
            }
            Trial::DoesNotBuild => {
                format!("the test is missing on `{name}`, or does not build there")
            }
        };
        if is_demanded {
            bail!(trouble);
        }
        progress(
            "Without",
            format!("a good revision, since {}", trouble.lines().next().unwrap_or_default()),
        );
        Ok(())
    }

    /// Whether confinement may be why the test fails on the good revision. There it gets further than
    /// on the user's tree, and so may reach a write or a connection that is refused.
    fn is_refused_on_good(&self, failure: &Failure) -> bool {
        matches!(self.lab.variants, Variants::Confined(_)) && !self.subject.is_its_failure(failure)
    }

    /// Runs the test as it is today, with the rest of the code as `revision` has it.
    fn trial_of_todays_test(&mut self, revision: &Revision) -> Result<Trial> {
        // A target of tests may be newer than the revision, and is no suspect.
        let target = &self.subject.unit.target;
        let files = module_files(target.src_path.as_std_path());
        let stays = |path: &Path| target.is_test() && files.iter().any(|file| file.path == path);
        self.lab.set_good(revision, stays);
        let trial = self.trial(Side::Good)?;
        if !matches!(trial, Trial::DoesNotBuild) {
            return Ok(trial);
        }
        self.lab.set_good(revision, |_| false);
        self.trial(Side::Good)
    }

    /// Runs `revision` just as it was committed, provided that the test and its helpers were the same then.
    fn trial_as_committed(&mut self, revision: &Revision) -> Result<Trial> {
        self.lab.set_good(revision, |_| false);
        self.lab.reset(Side::Good)?;
        let isolating = Isolating::in_workspace(&self.lab, &self.subject.unit);
        let committed = TestSource::find(&self.lab, &self.subject);
        let committed = committed.map(|test| code_of(&test, &isolating));
        if committed != self.source.map(|test| code_of(test, self.isolating)) {
            return Ok(Trial::DoesNotBuild);
        }
        progress("Running", format!("the test as {} has it, unconfined", revision.name));
        self.trial(Side::Good)
    }

    /// The line at which the test fails, if that is one of its own.
    pub fn failing_line(&self) -> Option<usize> {
        let test = self.source?;
        let (file, line) = self.subject.failure.place.as_ref()?;
        let span = test.function.span();
        let is_inside = (span.start().line..=span.end().line).contains(line);
        (test.file.ends_with(file) && is_inside).then_some(*line)
    }

    pub fn prune(&mut self, pruning: &mut Pruning<'_>, spares_causes: bool) -> Result<()> {
        let bar = spinner("pruning");
        // Asking both sides at each step doubles the builds, and is seldom needed.
        for asks_both in [false, true] {
            pruning.prune(spares_causes, |text| {
                self.pruned = Some(text.to_owned());
                Ok(self.fails_alike()? && (!asks_both || self.passes_on_good()?))
            })?;
            self.pruned = Some(pruning.with_its_lines_in_place());
            let (left, all) = pruning.counts();
            if asks_both || left == all || self.passes_on_good()? {
                bar.finish_and_clear();
                progress("Pruned", format!("it to {left} of its {}", counted(all, "statement")));
                break;
            }
        }
        Ok(())
    }

    /// A test that has lost its way to a temporary folder would litter the user's tree.
    fn fails_alike(&mut self) -> Result<bool> {
        let Trial::Fails { failure, litters } = self.trial(Side::Bad)? else { return Ok(false) };
        Ok(self.subject.is_its_failure(&failure) && (self.subject.litters || !litters))
    }

    fn passes_on_good(&mut self) -> Result<bool> {
        Ok(self.good.is_none() || matches!(self.trial(Side::Good)?, Trial::Passes))
    }

    /// `None`, with a warning, if there can be no trace of the failure.
    pub fn traced(&mut self) -> Result<Option<Evidence>> {
        let bar = spinner("tracing");
        wrapper::build_runtime(&self.lab)?;
        self.show(Side::Bad)?;
        let Some(tracer) = Tracer::built(&mut self.lab, &self.subject)? else {
            bar.suspend(|| warn("the code does not build with its functions traced"));
            return Ok(None);
        };
        let (mut trace, mut failure) = tracer.run(&self.lab, &self.subject, &Ends::new())?;
        if !trace.ends.is_empty() {
            (trace, failure) = tracer.run(&self.lab, &self.subject, &trace.ends)?;
        }
        bar.finish_and_clear();
        if failure.is_none_or(|own| own.place != self.subject.failure.place) {
            warn("the test does not fail the same way with its functions traced");
            return Ok(None);
        }
        let mut text = counted(trace.calls.len(), "call");
        if !trace.ends.is_empty() {
            text += ", the first and the last of very many";
        }
        if tracer.passed_over > 0 {
            text += &format!("; {} passed over", counted(tracer.passed_over, "function"));
        }
        progress("Traced", text);
        Ok(Some(Evidence { catalog: tracer.catalog, trace }))
    }

    pub fn traced_on_good(&mut self, ends: &Ends) -> Result<Option<(Catalog, Vec<Trace>)>> {
        self.show(Side::Good)?;
        let Some(tracer) = Tracer::built(&mut self.lab, &self.subject)? else { return Ok(None) };
        let runs = (0..GOOD_RUNS).map(|_| Ok(tracer.run(&self.lab, &self.subject, ends)?.0));
        let runs = runs.collect::<Result<_>>()?;
        Ok(Some((tracer.catalog, runs)))
    }

    /// Whether the test passes with that text for this function alone.
    pub fn is_cured_by(
        &mut self,
        evidence: &Evidence,
        function: usize,
        text: &str,
    ) -> Result<bool> {
        if !self.lab.runs_variants() {
            return Ok(false);
        }
        self.show(Side::Bad)?;
        let function = &evidence.catalog.functions[function];
        detail("Trying", format!("the test with the good revision's `{}`", function.name));
        let file = &evidence.catalog.files[function.file];
        self.lab.write(
            &file.path,
            &Source::edited(&file.source, [Edit::replace(function.place(), text)]),
        )?;
        Ok(matches!(self.subject.trial(&self.lab)?, Trial::Passes))
    }

    /// Collects what the drafts take over from the failing test.
    pub fn inherited(&self) -> Inherited<'s> {
        Inherited {
            isolating: self.isolating,
            async_attribute: self.async_attribute(),
            is_ignored: self.subject.test.is_ignored == Some(true),
            set_up: self.set_up.clone().ok(),
            scratch_folder: self.lab.copy.folder.to_string_lossy().into_owned(),
        }
    }

    /// The failing test's attribute, if that runs an `async fn`.
    fn async_attribute(&self) -> Option<String> {
        let test = self.source.filter(|test| test.function.sig.asyncness.is_some())?;
        let attribute = test
            .function
            .attrs
            .iter()
            .find(|own| crate::source::last_name(own.path()) == "test")?;
        Some(test.source.of(attribute).to_owned())
    }
}

/// The tokens of a test and of its helpers.
fn code_of(test: &TestSource, isolating: &Isolating) -> Vec<String> {
    let helpers = isolating.helpers_of(&words_of(&test.function));
    let helpers = helpers.into_iter().map(|helper| helper.tokens.clone());
    helpers.chain([test.function.to_token_stream().to_string()]).collect()
}
