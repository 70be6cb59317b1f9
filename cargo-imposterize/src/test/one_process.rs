//! `--one-process`: runs all the selected tests of a binary in one process, as `cargo test` does.
//!
//! The harness gives the failures and their output only at its end, so that is when they are told.

use std::collections::{BTreeSet, HashSet};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Options;
use super::harness::{Summary, Transcript};
use super::model::{Event, Name, Outcome, Status, Test};
use super::order::Ranked;
use super::suites::REQUEST;
use crate::process::{Capture, Child, Ending, Lines, Stop, Streams};

/// The binaries take turns, in the order of their likeliest tests.
pub fn run(
    tests: &[Ranked<'_>],
    options: &Options,
    stop: &Stop,
    tell: &mut impl FnMut(Event),
) -> Result<()> {
    let all = || tests.iter().map(|ranked| &ranked.test);
    let mut done = HashSet::new();
    for binary in all().map(|test| test.binary).filter(|binary| done.insert(&binary.id)) {
        stop.check()?;
        let tests: Vec<_> = all().filter(|test| test.binary.id == binary.id).collect();
        run_together(&tests, options, stop, tell)?;
    }
    Ok(())
}

fn run_together(
    tests: &[&Test<'_>],
    options: &Options,
    stop: &Stop,
    tell: &mut impl FnMut(Event),
) -> Result<()> {
    let binary = tests[0].binary;
    let mut command = binary.command();
    command.env_remove(REQUEST.0).args(options.harness_flags());
    if binary.has_libtest {
        command.args(["--exact", "--include-ignored", "--format=pretty", "--color=never"]);
        command.args(tests.iter().map(|test| &test.listed.name));
    } else {
        command.args(options.selection.as_arguments());
    }
    let start = Instant::now();
    let mut capture = Capture::for_parsing();
    let mut lines = Lines::default();
    let ending = Child::spawn(command, Streams::Merged)?.follow(None, stop, |bytes| {
        capture.push(bytes);
        if options.nocapture {
            lines.push(bytes, |line| tell(Event::Wrote(line.to_vec())));
        }
    })?;
    let output = capture.take();
    let Ending::Exited(exit) = ending else { unreachable!("there is no time limit") };
    let status = Status::of_exit(exit);
    if !binary.has_libtest {
        let mut transcript = Transcript::default();
        for line in output.lines() {
            transcript.read(line.as_bytes());
        }
        tell(match transcript.verdict(status, binary, false) {
            Some(status) => finished(tests[0].name(), status, start.elapsed(), &output),
            None => Event::Skipped(1),
        });
        return Ok(());
    }

    let report = Report::of(&output, tests.len());
    for test in tests {
        let name = &test.listed.name;
        if let Some(status) = report.status_of(name) {
            tell(finished(test.name(), status, Duration::ZERO, report.output_of(name)));
        }
    }
    // The process itself can fail too, by ending early or by failing after its last test.
    let status = match status {
        Status::Passed if !report.is_complete => Status::Crashed(Status::ENDED_EARLY.to_owned()),
        Status::Passed => return Ok(()),
        Status::Failed if report.is_complete && !report.failed.is_empty() => return Ok(()),
        other => other,
    };
    let name = Name { binary: binary.id.clone(), test: Name::PROCESS.to_owned() };
    tell(finished(name, status, start.elapsed(), &output));
    Ok(())
}

fn finished(name: Name, status: Status, duration: Duration, output: &str) -> Event {
    let mut shown = Capture::for_people();
    shown.push(output.as_bytes());
    Event::Finished(Outcome { name, status, duration, output: shown.take() })
}

/// The verdicts and the output that the standard harness has given for its tests.
struct Report<'o> {
    /// The end of the output, which has a section for each test whose output is shown.
    sections: &'o str,
    /// Set if the harness has closed its run, with a verdict for every test.
    is_complete: bool,
    failed: BTreeSet<&'o str>,
    /// These count only if the report is not complete, since a test's own output can break them up.
    passed: BTreeSet<&'o str>,
}

impl<'o> Report<'o> {
    fn of(output: &'o str, tests: usize) -> Self {
        let ending_in = |verdict: &str| -> BTreeSet<&'o str> {
            let names =
                output.lines().filter_map(|line| line.strip_prefix("test ")?.strip_suffix(verdict));
            names.map(|name| name.trim_end_matches(" - should panic")).collect()
        };
        let summary = output.lines().rev().find_map(|line| Summary::in_line(line.as_bytes()));
        let list = output.rsplit_once("\nfailures:\n").map_or("", |(_, list)| list);
        let listed = list.lines().map_while(|line| line.strip_prefix("    "));
        let listed: BTreeSet<_> =
            listed.take(summary.map_or(0, |summary| summary.failed)).collect();
        let is_complete = summary.is_some_and(|summary| {
            summary.passed + summary.failed == tests && summary.failed == listed.len()
        });
        Report {
            sections: output.find("\n---- ").map_or("", |start| &output[start..]),
            is_complete,
            failed: if is_complete { listed } else { ending_in(" ... FAILED") },
            passed: ending_in(" ... ok"),
        }
    }

    fn status_of(&self, test: &str) -> Option<Status> {
        match self.failed.contains(test) {
            true => Some(Status::Failed),
            false => (self.is_complete || self.passed.contains(test)).then_some(Status::Passed),
        }
    }

    fn output_of(&self, test: &str) -> &'o str {
        let section = self.sections.split_once(&format!("\n---- {test} stdout ----\n"));
        let rest = section.map_or("", |(_, rest)| rest);
        let ends = ["\n---- ", "\nfailures:\n", "\nsuccesses:\n"].map(|next| rest.find(next));
        &rest[..ends.into_iter().flatten().min().unwrap_or(rest.len())]
    }
}
