//! Turning events into lines. They are the same in a log, but for colour and the bar.

use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::harness::without_harness;
use super::model::{Event, Name, Outcome, Status};
use super::order::{Ranked, Reason};
use super::{Options, Verdict};
use crate::cargo::Binary;
use crate::console::{
    BAD, GOOD, NOTABLE, colored_text, counted, headed, indented, plain_line, progress_bar, remark,
    say,
};
use crate::process::Exit;

const NO_MATCH: &str = "no test matched";

pub struct Display {
    bar: ProgressBar,
    outcomes: Vec<Outcome>,
    selected: usize,
    skipped: usize,
    /// Whether a selected test without a verdict is worth a word. Under nextest it is another shard's.
    counts_unrun: bool,
    /// Set if the output of the tests is shown as they print it, and so not again at their end.
    is_live: bool,
    shows_passing_output: bool,
    start: Instant,
}

impl Display {
    pub fn new(selected: usize, skipped: usize, options: &Options) -> Self {
        let is_ours = !options.nextest && selected > 0;
        if is_ours && !options.is_terse {
            say(headed(
                GOOD,
                "Running",
                counted(selected, "test") + ", the likeliest failure first",
            ));
        }
        let has_bar = is_ours && !options.is_terse && !options.nocapture;
        Display {
            bar: if has_bar { progress_bar(selected) } else { ProgressBar::hidden() },
            outcomes: Vec::new(),
            selected,
            skipped,
            counts_unrun: is_ours,
            is_live: options.nocapture,
            shows_passing_output: options.show_output,
            start: Instant::now(),
        }
    }

    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::StillRunning(name, time) => {
                let text = format!("{} has run for {} s", shown(&name), time.as_secs());
                self.say(&headed(NOTABLE, "SLOW", text));
            }
            Event::Regrouped(name, count) => {
                let rest = counted(count, "unfinished test");
                let text =
                    format!("the process of {} ended early; {rest} will run alone", shown(&name));
                self.say(&headed(NOTABLE, "AGAIN", text));
            }
            Event::DocTestsStarted => self.bar.set_message("doc tests"),
            Event::Learned(outcome) => self.outcomes.push(outcome),
            Event::Wrote(line) => self.say(&colored_text(&String::from_utf8_lossy(&line))),
            Event::Skipped(count) => {
                self.selected -= count;
                self.skipped += count;
                self.bar.inc(count as u64);
            }
            Event::Finished(mut outcome) => {
                let is_shown =
                    !self.is_live && (self.shows_passing_output || !outcome.has_passed());
                let output = if is_shown { without_harness(&outcome.output) } else { "" };
                if !outcome.has_passed() || !output.is_empty() {
                    let output = indented(&colored_text(output));
                    self.say(format!("{}\n{output}", heading(&outcome)).trim_end());
                    self.say("");
                }
                match outcome.has_passed() {
                    true => outcome.output = String::new(),
                    false => self.bar.set_message("with failures"),
                }
                self.bar.inc_length(u64::from(outcome.name.binary == Name::DOC));
                self.bar.inc(1);
                self.outcomes.push(outcome);
            }
        }
    }

    fn say(&self, text: &str) {
        self.bar.suspend(|| say(text));
    }

    pub fn finish(self, is_interrupted: bool) -> Verdict {
        self.bar.finish_and_clear();
        let count = |is_it: fn(&Outcome) -> bool| self.outcomes.iter().filter(|o| is_it(o)).count();
        let (passed, blocked) =
            (count(Outcome::has_passed), count(|o| o.status == Status::Blocked));
        let failed = self.outcomes.len() - passed - blocked;
        let ran = count(|outcome| outcome.name.is_listed());
        let unrun = if self.counts_unrun { self.selected.saturating_sub(ran) } else { 0 };
        // nextest's own flags leave out tests too. A run that has not stopped early has skipped those.
        let skipped = match !self.counts_unrun && failed == 0 && !is_interrupted {
            true => (self.selected + self.skipped).saturating_sub(ran),
            false => self.skipped,
        };
        let others =
            [(failed, "failed"), (blocked, "blocked"), (unrun, "not run"), (skipped, "skipped")];
        let others = others.iter().filter(|(count, _)| *count > 0);
        let others: String = others.map(|(count, word)| format!(", {count} {word}")).collect();
        let line =
            format!("{passed} passed{others}, in {:.2} s", self.start.elapsed().as_secs_f64());
        let (exit, style, word) = match failed + blocked + unrun {
            _ if is_interrupted => (Exit::INTERRUPTED, NOTABLE, "Interrupted"),
            0 if passed + self.selected == 0 => return no_match(self.skipped),
            0 => (Exit::SUCCESS, GOOD, "Passed"),
            _ => (Exit::TESTS_FAILED, BAD, "Failed"),
        };
        if self.outcomes.len() > 1 && self.counts_unrun {
            self.outcomes.iter().filter(|own| !own.has_passed()).map(heading).for_each(say);
        }
        Verdict { exit, line: headed(style, word, line) }
    }
}

fn no_match(skipped: usize) -> Verdict {
    let line = match skipped {
        0 => format!("{BAD}error{BAD:#}: {NO_MATCH}"),
        _ => format!("{BAD}error{BAD:#}: {NO_MATCH}; {skipped} skipped"),
    };
    Verdict { exit: Exit::NO_TESTS, line }
}

/// Names the test binaries, as `cargo test --no-run` does.
pub fn executables(binaries: &[Binary], options: &Options) -> Verdict {
    for binary in binaries.iter().filter(|_| !options.cargo.quiet) {
        let text = format!("{} ({})", binary.id, binary.path().display());
        remark(headed(GOOD, "Executable", plain_line(&text)));
    }
    Verdict { exit: Exit::SUCCESS, line: String::new() }
}

pub fn list(tests: &[Ranked<'_>], has_doc_tests: bool) -> Verdict {
    for Ranked { test, reason, duration } in tests {
        let reason = match reason {
            Reason::FailedLastTime => "failed last time".to_owned(),
            Reason::New => "new".to_owned(),
            Reason::Changed(file) => plain_line(&format!("{} changed", file.display())),
            Reason::FailedBefore(when) => {
                let age = humantime::format_duration(Duration::from_secs(when.age().as_secs()));
                format!("failed {} ago", age.to_string().split(' ').take(1).collect::<String>())
            }
            Reason::NeverFailed => "never failed".to_owned(),
        };
        let time = duration.map(|time| format!(", {:.3} s", time.as_secs_f64()));
        say(format!("{}  ({reason}{})", shown(&test.name()), time.unwrap_or_default()));
    }
    if has_doc_tests {
        remark("Any doc tests run last.");
    }
    if tests.is_empty() {
        no_match(0)
    } else {
        Verdict { exit: Exit::SUCCESS, line: String::new() }
    }
}

fn shown(name: &Name) -> String {
    plain_line(&format!("{} {}", name.binary, name.test))
}

fn heading(Outcome { name, status, duration, .. }: &Outcome) -> String {
    let (style, word, how) = match status {
        Status::Passed => (GOOD, "PASS", String::new()),
        Status::Failed => (BAD, "FAIL", String::new()),
        Status::Crashed(how) => (BAD, "FAIL", format!(", {}", plain_line(how))),
        Status::TimedOut => (BAD, "TIMEOUT", ", timed out".to_owned()),
        Status::Blocked => (NOTABLE, "BLOCKED", String::new()),
    };
    let about = (!duration.is_zero()).then(|| format!(" ({:.3} s{how})", duration.as_secs_f64()));
    headed(style, word, shown(name) + &about.unwrap_or_default())
}
