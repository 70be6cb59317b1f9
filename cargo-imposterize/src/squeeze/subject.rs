//! The failing test: finding it, confirming its failure, and running it again.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};

use super::failure::Failure;
use super::lab::{Lab, Lints, Unit, Variants};
use super::progress;
use crate::cargo::{Binary, Listed};
use crate::console::{cut_to, detail, indented, plain_text, warn};
use crate::process::{Capture, Child, Confinement, Ending, Exit, Streams};

const PATIENCE: Duration = Duration::from_secs(120);
/// A test whose message varies is run this often, since two runs may agree on a word by chance.
const RUNS_IF_VARYING: usize = 4;
/// A line of a failure's message is cut to this width, since it may hold a huge value.
const LONGEST_LINE: usize = 300;

pub struct Subject {
    pub unit: Unit,
    pub test: Listed,
    pub failure: Failure,
    /// The positions of the words in the failure's message that are new in each run.
    varying_words: BTreeSet<usize>,
    /// After this long, a changed test is taken to hang.
    pub limit: Duration,
    /// Whether it leaves the workspace's files changed.
    pub litters: bool,
}

pub enum Trial {
    DoesNotBuild,
    Passes,
    Fails { failure: Failure, litters: bool },
}

pub struct Run {
    ending: Ending,
    pub failure: Option<Failure>,
    pub litters: bool,
}

impl Subject {
    /// Finds the test, sees that it always fails in one way, and settles how the lab runs variants.
    pub fn confirmed(lab: &mut Lab, name: &str, is_unconfined: bool) -> Result<Self> {
        let build = lab.build(None, Lints::On)?;
        if !build.has_succeeded {
            return Err(Exit::BUILD_FAILED
                .because(format!("the tests do not build:\n{}", build.complaints())));
        }
        let mut tests = Vec::new();
        for binary in &build.binaries {
            tests.extend(binary.list(&lab.stop)?.into_iter().map(|test| (binary, test)));
        }
        let (binary, test) = find(&tests, name)?;
        let unit = lab.unit_of(binary).context("the test is not one of the workspace's")?.clone();
        let (start, name) = (Instant::now(), &test.name);
        let Run { ending, failure, litters } = run_test(binary, test, PATIENCE, lab)?;
        if ending == Ending::TimedOut {
            bail!(
                "`{name}` has not ended in {} s, and a hang cannot be squeezed",
                PATIENCE.as_secs()
            );
        }
        let limit = start.elapsed() * 10 + Duration::from_secs(5);
        let flaky = |again: Option<&Failure>| {
            let first = shown(failure.as_ref());
            anyhow!("`{name}` is flaky. At first:\n{first}\nand then:\n{}", shown(again))
        };
        let mut varying_words = BTreeSet::new();
        for _ in 1..RUNS_IF_VARYING {
            let again = run_test(binary, test, limit, lab)?.failure;
            let both = failure.as_ref().zip(again.as_ref());
            match both.and_then(|(first, again)| first.differing_words(again)) {
                Some(words) => varying_words.extend(words),
                None if failure == again => {}
                None => return Err(flaky(again.as_ref())),
            }
            if varying_words.is_empty() {
                break;
            }
        }
        let failure =
            failure.with_context(|| format!("`{name}` passes, so there is nothing to squeeze"))?;
        let first = shown(Some(&failure));
        progress("Confirmed", format!("that `{name}` fails, the same way twice:\n{first}"));
        let subject = Subject { unit, test: test.clone(), failure, varying_words, limit, litters };
        match is_unconfined {
            true => lab.variants = Variants::Unconfined,
            false => subject.confine(binary, lab)?,
        }
        Ok(subject)
    }

    /// Has the lab confine its runs, if the system can, and the test itself does not notice.
    fn confine(&self, binary: &Binary, lab: &mut Lab) -> Result<()> {
        let reason = match Confinement::to(&lab.copy.folder) {
            Err(error) => format!("confinement is not available here: {error:#}."),
            Ok(confinement) => {
                lab.variants = Variants::Confined(confinement);
                let failure = run_test(binary, &self.test, self.limit, lab)?.failure;
                if failure.as_ref().is_some_and(|failure| self.is_its_failure(failure)) {
                    return Ok(());
                }
                format!(
                    "the test behaves differently when confined, where it cannot connect or write \
                     outside the scratch copy:\n{}",
                    shown(failure.as_ref())
                )
            }
        };
        lab.variants = Variants::NotRun;
        warn(format!(
            "{reason}\nSo only the unchanged test is run: it is not pruned, and a drafted test is not \
             run.\n`--unconfined` lifts both limits, if no part of the test can harm real data."
        ));
        Ok(())
    }

    pub fn is_its_failure(&self, failure: &Failure) -> bool {
        let differing = self.failure.differing_words(failure);
        differing.is_some_and(|words| words.is_subset(&self.varying_words))
    }

    /// Builds and runs it, as the lab now has it.
    pub fn trial(&self, lab: &Lab) -> Result<Trial> {
        let build = lab.build(Some(&self.unit), Lints::Off)?;
        let Some(binary) = build.binaries.first() else {
            detail("Found", format!("that it does not build:\n{}", indented(&build.complaints())));
            return Ok(Trial::DoesNotBuild);
        };
        let Run { failure, litters, .. } = run_test(binary, &self.test, self.limit, lab)?;
        Ok(match failure {
            Some(failure) => Trial::Fails { failure, litters },
            // A harness is content to run no test at all.
            None if binary.list(&lab.stop)?.iter().any(|own| own.name == self.test.name) => {
                Trial::Passes
            }
            None => Trial::DoesNotBuild,
        })
    }

    pub fn traced(&self, binary: &Binary, trace: &Path, lab: &Lab) -> Result<Option<Failure>> {
        let mut command = command(binary, &self.test);
        // Traced frames are larger.
        command.env("IMPOSTERIZE_TRACE", trace).env("RUST_MIN_STACK", (64 << 20).to_string());
        Ok(run(command, self.limit * 4, lab)?.failure)
    }
}

pub fn run_test(binary: &Binary, test: &Listed, limit: Duration, lab: &Lab) -> Result<Run> {
    run(command(binary, test), limit, lab)
}

fn command(binary: &Binary, test: &Listed) -> Command {
    let mut command = binary.command_for(&[test], None);
    command.env("RUST_BACKTRACE", "0");
    command
}

fn run(mut command: Command, limit: Duration, lab: &Lab) -> Result<Run> {
    command.env("TMPDIR", lab.emptied_temporary_folder()?);
    let mut output = Capture::for_people();
    let (ending, litters) = lab.tidily(|| {
        let child = match &lab.variants {
            Variants::Confined(confinement) => confinement.spawn(command)?,
            Variants::Unconfined | Variants::NotRun => Child::spawn(command, Streams::Merged)?,
        };
        child.follow(Some(limit), &lab.stop, |bytes| output.push(bytes))
    })?;
    let failure = Failure::of(ending, &output.take());
    let confined = if let Variants::Confined(_) = lab.variants { "confined" } else { "unconfined" };
    let changes = if litters { " and changes the workspace's files" } else { "" };
    let verdict =
        failure.as_ref().map_or("passes".to_owned(), |failure| format!("fails ({failure})"));
    detail("Found", format!("that, {confined}, it {verdict}{changes}"));
    Ok(Run { ending, failure, litters })
}

fn shown(failure: Option<&Failure>) -> String {
    let text = plain_text(&failure.map_or("it passed".to_owned(), Failure::to_string));
    let lines: Vec<_> = text.lines().map(|line| cut_to(line, LONGEST_LINE)).collect();
    indented(&lines.join("\n"))
}

/// By its whole name, which may follow its binary's, or else by the end of its name.
fn find<'t, 'b>(tests: &'t [(&'b Binary, Listed)], name: &str) -> Result<&'t (&'b Binary, Listed)> {
    let full = |(binary, test): &(&Binary, Listed)| format!("{} {}", binary.id, test.name);
    let listed = |tests: &[&(&Binary, Listed)]| {
        indented(&plain_text(&tests.iter().map(|test| full(test)).collect::<Vec<_>>().join("\n")))
    };
    let mut found: Vec<_> =
        tests.iter().filter(|each| each.1.name == name || full(each) == name).collect();
    if found.is_empty() {
        found.extend(tests.iter().filter(|(_, test)| test.name.ends_with(&format!("::{name}"))));
    }
    let message = match found[..] {
        [only] => return Ok(only),
        [] if tests.is_empty() => format!("there is no test named `{name}`, nor any other"),
        [] => {
            let likeness = |test: &str| {
                let ends = [test, test.rsplit("::").next().unwrap_or(test)];
                let likeness = ends.map(|end| strsim::jaro_winkler(end, name));
                f64::from(test.contains(name)) + likeness[0].max(likeness[1])
            };
            let mut near: Vec<_> = tests.iter().collect();
            near.sort_by(|one, other| likeness(&other.1.name).total_cmp(&likeness(&one.1.name)));
            near.truncate(5);
            format!("there is no test named `{name}`. The nearest are:\n{}", listed(&near))
        }
        _ => format!("`{name}` is ambiguous. Give one of these, in quotes:\n{}", listed(&found)),
    };
    Err(Exit::NO_TESTS.because(message))
}
