//! One failing test, and the experiments on it.

use anyhow::{Result, bail};

use super::judge::Evidence;
use super::lab::{Lab, Revision, Side, wrapper};
use super::progress;
use super::prune::Pruning;
use super::subject::{Subject, Trial};
use super::test_source::TestSource;
use super::trace::{Catalog, Ends, Trace, Tracer};
use crate::console::{counted, plain_text, spinner, warn};
use crate::source::{Edit, Source};

/// What differs between so many runs on the good revision is chance.
const GOOD_RUNS: usize = 4;

pub struct Case<'s> {
    pub lab: Lab,
    pub subject: Subject,
    pub source: Option<&'s TestSource>,
    /// The test's text, once it is pruned.
    pub pruned: Option<String>,
    /// The name of the revision on which it passes.
    pub good: Option<String>,
}

impl Case<'_> {
    /// Has the lab show `side`, with the test as it is by now.
    fn show(&mut self, side: Side) -> Result<()> {
        let Some(test) = self.source else { return self.lab.reset(side) };
        let text = self.pruned.as_deref().unwrap_or(&test.source.text[test.place()]);
        test.install(text, side, &mut self.lab, &self.subject)
    }

    fn trial(&mut self, side: Side) -> Result<Trial> {
        self.show(side)?;
        self.subject.trial(&self.lab)
    }

    /// Takes `revision` as the good one, if the test passes there.
    pub fn adopt(&mut self, revision: &Revision, is_demanded: bool) -> Result<()> {
        // A target of tests may be newer than the revision, and is no suspect.
        let (unit, name) = (&self.subject.unit, &revision.name);
        let own = crate::source::module_files(unit.target.src_path.as_std_path());
        let own: Vec<_> =
            own.into_iter().filter(|_| unit.target.is_test()).map(|file| file.path).collect();
        self.lab.set_good(revision, |path| own.iter().any(|own| own == path));
        let mut trial = self.trial(Side::Good)?;
        if matches!(trial, Trial::DoesNotBuild) {
            self.lab.set_good(revision, |_| false);
            trial = self.trial(Side::Good)?;
        }
        let trouble = match trial {
            Trial::Passes => {
                progress("Confirmed", format!("that it passes on {name}"));
                self.good = Some(name.clone());
                return Ok(());
            }
            Trial::Fails { failure, .. } => {
                format!("the test fails on `{name}` too: {}", plain_text(&failure.to_string()))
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

    pub fn prune(&mut self, pruning: &mut Pruning<'_>, spares_causes: bool) -> Result<()> {
        let is_in_test = |(file, _): &&(String, usize)| {
            self.source.is_some_and(|test| test.file.ends_with(file))
        };
        let line = self.subject.failure.place.as_ref().filter(is_in_test).map(|(_, line)| *line);
        let bar = spinner("pruning");
        // Asking both sides at each step doubles the builds, and is seldom needed.
        for asks_both in [false, true] {
            pruning.prune(line, spares_causes, |text| {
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
        Ok(failure == self.subject.failure && (self.subject.litters || !litters))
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
        self.show(Side::Bad)?;
        let function = &evidence.catalog.functions[function];
        let file = &evidence.catalog.files[function.file];
        self.lab.write(
            &file.path,
            &Source::edited(&file.source, [Edit::replace(function.place(), text)]),
        )?;
        Ok(matches!(self.subject.trial(&self.lab)?, Trial::Passes))
    }

    /// The failing test's attribute, if that runs an `async fn`.
    pub fn async_attribute(&self) -> Option<String> {
        let test = self.source.filter(|test| test.function.sig.asyncness.is_some())?;
        let attribute = test
            .function
            .attrs
            .iter()
            .find(|own| crate::source::last_name(own.path()) == "test")?;
        Some(test.source.of(attribute).to_owned())
    }
}
