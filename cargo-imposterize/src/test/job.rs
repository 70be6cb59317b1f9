//! One process, which runs a test, or those of a suite that share something.

use std::time::{Duration, Instant};

use super::Options;
use super::harness::{NOT_RUN, Transcript};
use super::model::{Event, Outcome, Status, Test};
use super::suites::{REQUEST, Told};
use crate::process::{Capture, Child, Lines, Step, Stop, Streams};

/// A test is named each time that it has run for so much longer.
const LONG: Duration = Duration::from_secs(60);

pub struct Job<'t>(pub Vec<&'t Test<'t>>);

impl<'t> Job<'t> {
    /// Gives what has to run again.
    pub fn run(self, options: &Options, stop: &Stop, tell: &dyn Fn(Event)) -> Vec<Job<'t>> {
        let first = self.0[0];
        let is_alone = self.0.len() == 1;
        let listed: Vec<_> = self.0.iter().map(|test| &test.listed).collect();
        let mut command = first.binary.command_for(&listed, options.selection.flag_for_ignored());
        match first.group {
            Some(_) => command.env(REQUEST.0, REQUEST.1),
            None => command.env_remove(REQUEST.0),
        };
        let mut progress = Progress {
            current: is_alone.then_some(first),
            waiting: self.0,
            since: Instant::now(),
            output: Capture::for_people(),
            latest: None,
            has_seen_a_failure: false,
            transcript: Transcript::default(),
            options,
            tell,
        };
        let ending = match Child::spawn(command, Streams::Merged) {
            Ok(child) => progress.follow(child, stop),
            Err(error) => Some(Status::Crashed(format!("{error:#}"))),
        };
        let Some(status) = ending else {
            progress.release();
            return Vec::new();
        };
        let was_asked_by_name = !first.listed.is_whole_binary;
        let status = match progress.transcript.verdict(status, first.binary, was_asked_by_name) {
            Some(status) => status,
            None if is_alone => {
                tell(Event::Skipped(1));
                return Vec::new();
            }
            None => Status::Crashed(NOT_RUN.to_owned()),
        };
        // Which test has killed a shared process is found out by running each alone.
        progress.end(status.clone(), is_alone || status == Status::TimedOut);
        if !progress.waiting.is_empty() {
            let name = progress.current.unwrap_or(first).name();
            tell(Event::Regrouped(name, progress.waiting.len()));
        }
        progress.waiting.into_iter().map(|test| Job(vec![test])).collect()
    }
}

struct Progress<'t, 'f> {
    /// Those without a verdict, the current one too.
    waiting: Vec<&'t Test<'t>>,
    current: Option<&'t Test<'t>>,
    since: Instant,
    output: Capture,
    /// A pass that the end of the process may yet overturn.
    latest: Option<Outcome>,
    has_seen_a_failure: bool,
    transcript: Transcript,
    options: &'f Options,
    tell: &'f dyn Fn(Event),
}

impl Progress<'_, '_> {
    /// Gives the verdict on the process, unless it was stopped.
    fn follow(&mut self, mut child: Child, stop: &Stop) -> Option<Status> {
        let mut lines = Lines::default();
        let mut named = Instant::now();
        let status = loop {
            match child.step() {
                Step::Ended(status) => break Status::of_exit(status),
                Step::Wrote(bytes) => lines.push(&bytes, |line| self.read(line)),
                Step::Waiting => {}
            }
            if !child.is_running() {
                continue;
            } else if stop.is_raised() {
                return None;
            } else if self.options.timeout.is_some_and(|limit| self.since.elapsed() > limit) {
                break Status::TimedOut;
            } else if let Some(test) = self.current
                && named.max(self.since).elapsed() > LONG
            {
                (self.tell)(Event::StillRunning(test.name(), self.since.elapsed()));
                named = Instant::now();
            }
        };
        self.read(&lines.rest());
        Some(status)
    }

    fn read_output(&mut self, line: &[u8]) {
        let is_of_harness = self.transcript.read(line);
        self.output.push(line);
        if self.options.nocapture && !is_of_harness && !line.trim_ascii().is_empty() {
            (self.tell)(Event::Wrote(line.to_vec()));
        }
    }

    fn read(&mut self, line: &[u8]) {
        let told = Told::by(line).and_then(|told| {
            Some((*self.waiting.iter().find(|test| test.listed.name == told.test)?, told))
        });
        match told {
            None => self.read_output(line),
            Some((test, Told { status: None, .. })) => {
                self.release();
                self.output.take();
                (self.current, self.since) = (Some(test), Instant::now());
            }
            Some((test, Told { status: Some(status), failure, .. })) => {
                self.finish(test, status, &failure);
            }
        }
    }

    fn finish(&mut self, test: &Test<'_>, status: Status, failure: &str) {
        self.release();
        self.waiting.retain(|other| !std::ptr::eq(*other, test));
        let mut output = self.output.take();
        if !output.contains(failure) {
            output += failure;
        }
        let outcome = Outcome { name: test.name(), status, duration: self.since.elapsed(), output };
        self.current = None;
        if outcome.has_passed() {
            self.latest = Some(outcome);
        } else {
            self.has_seen_a_failure = true;
            (self.tell)(Event::Finished(outcome));
        }
    }

    fn end(&mut self, status: Status, is_current_to_blame: bool) {
        let is_explained = status == Status::Failed && self.has_seen_a_failure;
        if let Some(test) = self.current.filter(|_| is_current_to_blame) {
            self.finish(test, status, "");
        } else if self.waiting.is_empty()
            && !is_explained
            && let Some(latest) = self.latest.as_mut().filter(|_| status != Status::Passed)
        {
            latest.status = status;
            latest.output += &self.output.take();
        }
        self.release();
    }

    fn release(&mut self) {
        self.latest.take().map(Event::Finished).into_iter().for_each(self.tell);
    }
}
