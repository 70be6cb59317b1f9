//! Doc tests, which only cargo can run.

use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::model::{Event, Name, Outcome, Status};
use super::{Options, nextest, rustdoc};
use crate::cargo::{Workspace, cargo};
use crate::console::{indented, plain_text};
use crate::process::{Capture, Child, Exit, Lines, Step, Stop, Streams};

/// rustdoc may compile a test as a part of running it.
const TIME_TO_COMPILE: Duration = Duration::from_secs(10);

pub fn is_wanted(workspace: &Workspace, options: &Options) -> bool {
    let mut targets = workspace.metadata.packages.iter().flat_map(|package| &package.targets);
    options.cargo.for_targets().is_empty()
        && options.selection.category.is_empty()
        && !nextest::select_tests(&options.rest)
        && (options.doc || targets.any(|target| target.doctest))
}

pub fn run(
    workspace: &Workspace,
    options: &Options,
    stop: &Stop,
    tell: &mut impl FnMut(Event),
) -> Result<()> {
    let mut child = Child::spawn(command(workspace, options)?, Streams::Merged)?;
    let mut lines = Lines::default();
    let mut reader = Reader::new(options.nocapture || options.show_output);
    let exit = loop {
        match child.step() {
            Step::Ended(exit) => break exit,
            Step::Wrote(bytes) => lines.push(&bytes, |line| reader.read(line, tell)),
            Step::Waiting => {}
        }
        let limit = options.timeout.map(|limit| limit.saturating_add(TIME_TO_COMPILE));
        if reader.heard.zip(limit).is_some_and(|(heard, limit)| heard.elapsed() > limit) {
            reader.flush(tell);
            tell(finished("a doc test", Status::TimedOut, String::new()));
            return Ok(());
        } else if stop.is_raised() {
            reader.flush(tell);
            return Ok(stop.check()?);
        }
    };
    reader.flush(tell);
    let said = reader.output.take();
    if exit.success() || reader.has_seen_a_failure || said.contains("no library targets found") {
        Ok(())
    } else if said.contains("doctest failed") {
        tell(finished("a doc test", Status::Failed, said));
        Ok(())
    } else {
        let said = indented(&plain_text(&said));
        Err(Exit::BUILD_FAILED.because(format!("the doc tests do not build:\n{said}")))
    }
}

fn command(workspace: &Workspace, options: &Options) -> Result<Command> {
    let mut command = cargo(&workspace.folder);
    command.args(["test", "--doc", "--color=never", "--no-fail-fast"]);
    // cargo's configuration may make the harness terse, and its verdicts could then not be read.
    command.args(["--config", "term.quiet=false"]);
    command.args(workspace.flags.for_packages()).args(workspace.flags.for_jobs());
    command.args(["--", "--format=pretty"]).args(options.harness_flags());
    command.args(options.selection.as_arguments());
    // Under cargo too, `--doc` runs the doc tests of a library that has `doctest = false`.
    if !options.doc {
        rustdoc::heed_manifests(&mut command, workspace)?;
    }
    Ok(command)
}

fn finished(test: &str, status: Status, output: String) -> Event {
    let name = Name { binary: Name::DOC.to_owned(), test: test.to_owned() };
    Event::Finished(Outcome { name, status, duration: Duration::ZERO, output })
}

/// The harness names each verdict first, and shows the output of the failures at its end.
struct Reader {
    /// The failures whose output is still to come.
    failed: Vec<String>,
    explaining: Option<String>,
    output: Capture,
    /// Set if what the harness passes on from its tests is to be shown, also if they pass.
    shows_output: bool,
    /// When the harness last said anything, while it runs.
    heard: Option<Instant>,
    has_seen_a_failure: bool,
}

impl Reader {
    fn new(shows_output: bool) -> Self {
        let output = Capture::for_people();
        Reader {
            failed: Vec::new(),
            explaining: None,
            output,
            shows_output,
            heard: None,
            has_seen_a_failure: false,
        }
    }

    fn read(&mut self, bytes: &[u8], tell: &mut impl FnMut(Event)) {
        let line = String::from_utf8_lossy(bytes);
        let line = line.trim_end();
        let verdict = line.strip_prefix("test ").and_then(|rest| rest.rsplit_once(" ... "));
        let heading = line.strip_prefix("---- ").and_then(|rest| rest.strip_suffix(" stdout ----"));
        let failure =
            heading.and_then(|name| self.failed.iter().position(|own| own.starts_with(name)));
        if let Some(index) = failure {
            self.explain(tell);
            self.output.take();
            self.explaining = Some(self.failed.remove(index));
        } else if self.explaining.is_some() {
            if line == "failures:" { self.explain(tell) } else { self.output.push(bytes) }
        } else if let Some((name, verdict)) = verdict.filter(|_| self.heard.is_some()) {
            self.heard = Some(Instant::now());
            match verdict {
                "ok" => tell(finished(name, Status::Passed, String::new())),
                "FAILED" => self.failed.push(name.to_owned()),
                _ => {}
            }
        } else if line.starts_with("running ") {
            self.heard = Some(Instant::now());
            tell(Event::DocTestsStarted);
        } else if line.starts_with("test result: ") {
            self.heard = None;
        } else {
            self.output.push(bytes);
            if self.shows_output && self.heard.is_some() && !line.is_empty() {
                tell(Event::Wrote(bytes.to_vec()));
            }
        }
    }

    fn explain(&mut self, tell: &mut impl FnMut(Event)) {
        if let Some(name) = self.explaining.take() {
            self.has_seen_a_failure = true;
            tell(finished(&name, Status::Failed, self.output.take()));
        }
    }

    fn flush(&mut self, tell: &mut impl FnMut(Event)) {
        self.explain(tell);
        for name in self.failed.drain(..) {
            self.has_seen_a_failure = true;
            tell(finished(&name, Status::Failed, String::new()));
        }
    }
}
