//! Reads the lines with which the standard harness opens and closes a run.
//!
//! An exit code of 0 is no pass by itself, since the code under test may call `process::exit(0)`.

use memchr::memmem;

use super::model::Status;
use crate::cargo::Binary;

pub const NOT_RUN: &str = "the harness has listed it, and then not run it";

/// Notes how far a harness has come, from the lines of its process.
#[derive(Default)]
pub struct Transcript {
    has_opened: bool,
    summary: Option<Summary>,
}

impl Transcript {
    /// Returns whether `line` is one of the harness's own.
    pub fn read(&mut self, line: &[u8]) -> bool {
        let summary = Summary::in_line(line);
        self.summary = summary.or(self.summary);
        let opens = is_opening(line);
        self.has_opened |= opens;
        summary.is_some() || opens
    }

    /// The verdict on a process that has ended as `exit` says. `None` if the harness has skipped its tests.
    /// With `was_asked_by_name`, only a test that the harness calls ignored may be skipped.
    pub fn verdict(
        &self,
        exit: Status,
        binary: &Binary,
        was_asked_by_name: bool,
    ) -> Option<Status> {
        Some(match self.summary {
            _ if exit != Status::Passed => exit,
            None if binary.has_libtest || self.has_opened && binary.can_summarise() => {
                Status::Crashed(Status::ENDED_EARLY.to_owned())
            }
            // A runner may have lost the exit code.
            Some(Summary { failed: 1.., .. }) => Status::Failed,
            None | Some(Summary { passed: 1.., .. }) => Status::Passed,
            Some(Summary { ignored: 0, .. }) if was_asked_by_name => {
                Status::Crashed(NOT_RUN.to_owned())
            }
            Some(_) => return None,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Summary {
    pub passed: usize,
    pub failed: usize,
    pub ignored: usize,
}

impl Summary {
    /// Finds `1 passed; 0 failed; 0 ignored`. The harness writes that at once, whereas a thread that
    /// a test has left running may print into the words before it.
    pub fn in_line(line: &[u8]) -> Option<Self> {
        memmem::find(line, b" passed; ")?;
        let line = String::from_utf8_lossy(line);
        let (before, rest) = line.rsplit_once(" passed; ")?;
        let (failed, rest) = rest.split_once(" failed; ")?;
        let (ignored, rest) = rest.split_once(" ignored")?;
        // libtest-mimic counts a benchmark that it has run as measured, and not as passed.
        let measured = rest.strip_prefix("; ").and_then(|rest| rest.split_once(" measured"));
        let measured = measured.and_then(|(count, _)| count.parse().ok()).unwrap_or(0);
        let passed = before.rsplit(' ').next()?;
        Some(Summary {
            passed: passed.parse::<usize>().ok()? + measured,
            failed: failed.parse().ok()?,
            ignored: ignored.parse().ok()?,
        })
    }
}

/// Whether `line` is `running 3 tests`, or the like.
fn is_opening(line: &[u8]) -> bool {
    let line = line.trim_ascii_end();
    line.starts_with(b"running ") && (line.ends_with(b" test") || line.ends_with(b" tests"))
}

/// Removes the harness's own words from the output of a run of one test, as they say nothing new.
pub fn without_harness(output: &str) -> &str {
    let output = output.strip_prefix("\nrunning 1 test\n").unwrap_or(output);
    let closing =
        output.rsplit_once("\nfailures:\n    ").or(output.rsplit_once("\ntest result: ok."));
    let output = closing.map_or(output, |(before, _)| before).trim_end();
    let output = output.strip_suffix("failures:").unwrap_or(output).trim_end();
    let (before, last) = output.rsplit_once('\n').unwrap_or(("", output));
    let is_verdict = (last.starts_with("test ") || last == "ok" || last == "FAILED")
        && (last.ends_with("ok") || last.ends_with("FAILED"));
    if is_verdict { before } else { output }.trim_matches('\n')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_is_found_behind_other_output() {
        let line = b"test result: tick 7ok. 12 passed; 1 failed; 3 ignored; 0 measured\n";
        assert_eq!(Summary::in_line(line), Some(Summary { passed: 12, failed: 1, ignored: 3 }));
        assert_eq!(Summary::in_line(b"all passed; none failed; none ignored"), None);
    }

    #[test]
    fn only_what_the_test_has_printed_is_left() {
        let passed = "\nrunning 1 test\nhello\ntest a ... ok\n\ntest result: ok. 1 passed\n\n";
        assert_eq!(without_harness(passed), "hello");
        assert_eq!(without_harness(&passed.replace("hello\n", "")), "");
        let failed = "\nrunning 1 test\nboom\ntest a ... FAILED\n\nfailures:\n\nfailures:\n    a\n";
        assert_eq!(without_harness(failed), "boom");
    }
}
