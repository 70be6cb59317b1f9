//! The failing test: finding it, confirming its failure, and running it again.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::failure::Failure;
use super::lab::{Lab, Lints, Unit};
use crate::cargo::{Binary, Listed};
use crate::console::{indented, plain_text};
use crate::process::{Capture, Child, Ending, Exit, Streams};

const PATIENCE: Duration = Duration::from_secs(120);

pub struct Subject {
    pub unit: Unit,
    pub test: Listed,
    pub failure: Failure,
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

struct Run {
    ending: Ending,
    failure: Option<Failure>,
    litters: bool,
}

impl Subject {
    pub fn confirmed(lab: &Lab, name: &str) -> Result<Self> {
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
        let Run { ending, failure, litters } = run(command(binary, test), PATIENCE, lab)?;
        if ending == Ending::TimedOut {
            bail!(
                "`{name}` has not ended in {} s, and a hang cannot be squeezed",
                PATIENCE.as_secs()
            );
        }
        let limit = start.elapsed() * 10 + Duration::from_secs(5);
        let shown = |failure: Option<Failure>| {
            indented(&plain_text(&failure.map_or("it passed".into(), |f| f.to_string())))
        };
        match (failure, failure_of(binary, test, limit, lab)?) {
            (None, None) => bail!("`{name}` passes, so there is nothing to squeeze"),
            (Some(failure), Some(again)) if failure == again => {
                Ok(Subject { unit, test: test.clone(), failure, limit, litters })
            }
            (first, second) => bail!(
                "`{name}` is flaky. At first:\n{}\nand then:\n{}",
                shown(first),
                shown(second)
            ),
        }
    }

    /// Builds and runs it, as the lab now has it.
    pub fn trial(&self, lab: &Lab) -> Result<Trial> {
        let build = lab.build(Some(&self.unit), Lints::Off)?;
        let Some(binary) = build.binaries.first() else { return Ok(Trial::DoesNotBuild) };
        let Run { failure, litters, .. } = run(command(binary, &self.test), self.limit, lab)?;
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

pub fn failure_of(
    binary: &Binary,
    test: &Listed,
    limit: Duration,
    lab: &Lab,
) -> Result<Option<Failure>> {
    Ok(run(command(binary, test), limit, lab)?.failure)
}

fn command(binary: &Binary, test: &Listed) -> Command {
    let mut command = binary.command_for(&[test]);
    command.env("RUST_BACKTRACE", "0");
    command
}

fn run(mut command: Command, limit: Duration, lab: &Lab) -> Result<Run> {
    command.env("TMPDIR", lab.emptied_temporary_folder()?);
    let mut output = Capture::for_people();
    let (ending, litters) = lab.tidily(|| {
        let child = Child::spawn(command, Streams::Merged)?;
        child.follow(Some(limit), &lab.stop, |bytes| output.push(bytes))
    })?;
    Ok(Run { ending, failure: Failure::of(ending, &output.take()), litters })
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
