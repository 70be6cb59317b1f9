//! What a subject writes down as it runs, and the way to run it.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::process::Command;

use crate::support::assert_holds;

/// Writes the event down, and panics if the run was told to break there.
pub fn note(event: &str) {
    if let Some(path) = std::env::var_os("DIARY") {
        let mut file = OpenOptions::new().append(true).open(path).unwrap();
        file.write_all(format!("{event}\n").as_bytes()).unwrap();
    }
    assert!(!is_told(event), "broken at {event}");
}

pub fn is_told(what: &str) -> bool {
    std::env::var("TOLD").is_ok_and(|told| told.split(',').any(|each| each == what))
}

/// A value that notes its own coming and going.
pub struct Noted(String);

impl Noted {
    pub fn new(name: impl Into<String>) -> Self {
        let name = name.into();
        note(&format!("+{name}"));
        Noted(name)
    }

    pub fn used_by(&self, test: &str) {
        note(&format!("{test}({})", self.0));
    }
}

impl Drop for Noted {
    fn drop(&mut self) {
        note(&format!("-{}", self.0));
    }
}

pub struct Run {
    pub events: Vec<String>,
    pub output: String,
    pub has_passed: bool,
}

/// On one thread, unless `arguments` say otherwise. In them, `@` is the subjects' module.
pub fn run(arguments: &str, told: &str) -> Run {
    let diary = tempfile::NamedTempFile::new().unwrap();
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(arguments.replace('@', "suites::subjects::").split(' '));
    command.env("RUST_TEST_THREADS", "1").env("RUST_BACKTRACE", "0");
    let output = command.env("DIARY", diary.path()).env("TOLD", told).output().unwrap();
    Run {
        events: fs::read_to_string(diary).unwrap().lines().map(str::to_owned).collect(),
        has_passed: output.status.success(),
        output: String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    }
}

impl Run {
    #[track_caller]
    pub fn passes(self) -> Self {
        assert!(self.has_passed, "{}", self.output);
        self
    }

    #[track_caller]
    pub fn fails_with(self, parts: &[&str]) -> Self {
        assert!(!self.has_passed, "{}", self.output);
        assert_holds(&self.output, parts);
        self
    }

    #[track_caller]
    pub fn notes(self, events: &str) -> Self {
        assert_eq!(self.events.join(" "), events, "{}", self.output);
        self
    }

    pub fn count(&self, event: &str) -> usize {
        self.events.iter().filter(|each| *each == event).count()
    }
}
