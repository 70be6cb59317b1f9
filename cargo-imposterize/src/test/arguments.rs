//! Reads what stands after `--`, where `cargo test` has the flags of the test binary.

use anyhow::Result;
use clap::ValueEnum;

use super::{Options, nextest};
use crate::console::Color;
use crate::process::Exit;

/// The harness's flags that cannot be supported, each with what to do instead.
const REFUSED: [(&[&str], &str); 8] = [
    (&["--bench"], "use `cargo bench`"),
    (&["--logfile"], "use `--junit FILE`"),
    (&["--force-run-in-process"], "use `--one-process`, before the `--`"),
    (&["--exclude-should-panic"], "leave those tests out with `--skip`"),
    (&["--report-time"], "`--list` and `--junit FILE` show each test's time"),
    (&["--ensure-time"], "use `--timeout TIME`, before the `--`"),
    (&["--shuffle", "--shuffle-seed"], "this command chooses the order, so use `cargo test`"),
    (&["-h", "--help"], "see `cargo imposterize test --help`"),
];

impl Options {
    /// Takes in the harness's flags, and leaves in `rest` only what is for nextest.
    pub(super) fn take_harness_arguments(&mut self) -> Result<()> {
        let mut rest = std::mem::take(&mut self.rest).into_iter().peekable();
        while let Some(argument) = rest.next() {
            let (flag, attached) = match argument.split_once('=') {
                Some((flag, value)) if flag.starts_with('-') => (flag, Some(value.to_owned())),
                _ => (&*argument, None),
            };
            let lacking = || Exit::USAGE.because(format!("`{flag}` lacks a valid value"));
            let value = || attached.or_else(|| rest.next()).ok_or_else(lacking);
            match flag {
                "--exact" => self.selection.exact = true,
                "--ignored" => self.selection.ignored = true,
                "--include-ignored" => self.selection.include_ignored = true,
                "--skip" => self.selection.skip.push(value()?),
                "--list" => self.list = true,
                "--no-run" if self.nextest => self.no_run = true,
                "--nocapture" | "--no-capture" => self.nocapture = true,
                "--show-output" => self.show_output = true,
                "--fail-fast" => self.fail_fast = true,
                "-q" | "--quiet" => self.is_terse = true,
                "--test-threads" => {
                    self.test_threads = Some(value()?.parse().map_err(|_| lacking())?)
                }
                "--color" => Color::from_str(&value()?, false).map_err(|_| lacking())?.apply(),
                _ if !flag.starts_with('-') => self.selection.filters.push(argument),
                "--" if self.nextest => self.rest.extend([argument].into_iter().chain(&mut rest)),
                _ if self.nextest => {
                    let has_value = nextest::takes_the_next_word(&argument);
                    self.rest.push(argument);
                    self.rest.extend(rest.next_if(|next| has_value && !next.starts_with('-')));
                }
                "--" => self.selection.filters.extend(&mut rest),
                // The harness runs tests, and no benchmarks, unless it is told otherwise.
                "--test" => {}
                "--format" => match &*value()? {
                    "pretty" => self.is_terse = false,
                    "terse" => self.is_terse = true,
                    other => {
                        return Err(refusal(&format!("--format {other}"), "use `--junit FILE`"));
                    }
                },
                _ if flag.starts_with("-Z") => {
                    return Err(refusal("-Z", "the harness's unstable flags need `cargo test`"));
                }
                _ => {
                    return Err(match REFUSED.iter().find(|(names, _)| names.contains(&flag)) {
                        Some((_, remedy)) => refusal(flag, remedy),
                        None => Exit::USAGE.because(format!(
                            "`{flag}` is not known: after `--` go filters and the standard harness's \
                             flags. Give a flag of your own harness to `cargo test`"
                        )),
                    });
                }
            }
        }
        Ok(())
    }
}

fn refusal(flag: &str, remedy: &str) -> anyhow::Error {
    Exit::USAGE.because(format!("the harness's `{flag}` is not supported: {remedy}"))
}
