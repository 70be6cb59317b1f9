//! What to run, and how.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::cargo::{Binary, Flags, Listed};
use crate::process::Exit;

#[derive(clap::Args, Clone)]
pub struct Options {
    #[command(flatten)]
    pub selection: Selection,
    /// Print the order, with each test's reason, and run nothing
    #[arg(long)]
    pub list: bool,
    /// Build the tests, and run nothing
    #[arg(long, conflicts_with_all = ["doc", "list"])]
    pub no_run: bool,
    /// How many jobs the build has, and how many tests run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = jobs, allow_negative_numbers = true)]
    jobs: Option<NonZeroUsize>,
    /// How many tests run at once. It goes before RUST_TEST_THREADS, and that before `-j`
    #[arg(long, value_name = "N")]
    pub test_threads: Option<NonZeroUsize>,
    /// Run all the tests of a binary in one process, as `cargo test` does
    #[arg(long)]
    pub one_process: bool,
    /// Show what the tests print, as they print it
    #[arg(long, alias = "no-capture")]
    pub nocapture: bool,
    /// Show what a test has printed also if it passes
    #[arg(long)]
    pub show_output: bool,
    /// Set if only failures and the verdict are to be shown.
    #[arg(skip)]
    pub is_terse: bool,
    /// Fail a test that takes longer: `30`, `500ms`, `2m`
    #[arg(long, value_name = "TIME", value_parser = time)]
    pub timeout: Option<Duration>,
    /// Stop at the first failure
    #[arg(long, overrides_with = "no_fail_fast")]
    pub fail_fast: bool,
    #[arg(long, hide = true)]
    pub no_fail_fast: bool,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Have nextest run the tests in this order. Its own flags go after `--`
    #[arg(long)]
    pub nextest: bool,
    /// Run only the doc tests
    #[arg(long)]
    pub doc: bool,
    #[command(flatten)]
    pub cargo: Flags,
    /// Filters and the harness's flags may stand here too, as for `cargo test`
    #[arg(last = true, value_name = "ARGS", help_heading = "Arguments")]
    pub rest: Vec<String>,
}

#[derive(clap::Args, Clone)]
pub struct Selection {
    /// Run only tests whose names contain one of these
    #[arg(value_name = "FILTER")]
    pub filters: Vec<String>,
    /// Leave out tests whose names contain this
    #[arg(long, value_name = "FILTER")]
    pub skip: Vec<String>,
    /// Match filters against whole names
    #[arg(long)]
    pub exact: bool,
    /// Run only the ignored tests
    #[arg(long)]
    pub ignored: bool,
    /// Run the ignored tests too
    #[arg(long)]
    pub include_ignored: bool,
    /// Run only tests that are in one of these categories
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub category: Vec<String>,
    /// Leave out the tests of this category
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub skip_category: Vec<String>,
}

fn time(text: &str) -> Result<Duration> {
    let time = match text.parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds)?,
        Err(_) => humantime::parse_duration(text)?,
    };
    anyhow::ensure!(!time.is_zero(), "no test can run in no time");
    Ok(time)
}

/// As for cargo, a negative number is that many fewer than the cores.
fn jobs(text: &str) -> Result<NonZeroUsize> {
    let jobs = match text {
        "default" => cores(),
        _ => match text.strip_prefix('-') {
            Some(fewer) => cores().saturating_sub(fewer.parse()?).max(1),
            None => text.parse()?,
        },
    };
    NonZeroUsize::new(jobs).context("there must be at least one job")
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, Into::into)
}

impl Options {
    /// Takes in what stands after `--`, and refuses what cannot be supported.
    pub fn checked(mut self) -> Result<Self> {
        self.cargo.apply()?;
        self.take_harness_arguments()?;
        self.is_terse |= self.cargo.quiet;
        self.cargo.jobs = self.jobs;
        let has_timeout = self.timeout.is_some();
        let clashes = [
            (
                self.doc && !self.cargo.for_targets().is_empty(),
                "`--doc` cannot be mixed with other targets",
            ),
            (self.doc && self.list, "`--list` has no doc tests: use `cargo test --doc -- --list`"),
            (
                self.nextest && has_timeout,
                "`--timeout` does not reach nextest: set its `slow-timeout`",
            ),
            (self.nextest && self.one_process, "`--one-process` is not for nextest: leave one out"),
            (
                self.one_process && has_timeout,
                "`--timeout` needs a process for each test: leave one out",
            ),
        ];
        match clashes.into_iter().find(|(is_so, _)| *is_so) {
            Some((_, message)) => Err(Exit::USAGE.because(message)),
            None => Ok(self),
        }
    }

    /// Adds what the harness's variables ask for. cargo's configuration and a build script can set
    /// them too, so they are read as each of the `binaries` has them.
    pub fn with_variables_of(&self, binaries: &[Binary]) -> Result<Self> {
        let values = |name: &'static str| {
            let inherited = std::env::var_os(name).filter(|_| binaries.is_empty());
            binaries.iter().filter_map(move |binary| binary.variable(name)).chain(inherited)
        };
        let mut options = self.clone();
        options.nocapture |=
            values("RUST_TEST_NOCAPTURE").any(|value| value != "0") && !self.nextest;
        if self.test_threads.is_none() {
            let limits = values("RUST_TEST_THREADS").map(|value| {
                let limit = value.to_str().and_then(|text| text.parse::<NonZeroUsize>().ok());
                let message =
                    format!("RUST_TEST_THREADS is {value:?}, and must be a number from 1 on");
                limit.ok_or_else(|| Exit::USAGE.because(message))
            });
            options.test_threads =
                limits.collect::<Result<Vec<_>>>()?.into_iter().min().or(self.jobs);
        }
        Ok(options)
    }

    pub fn tests_at_once(&self) -> usize {
        self.test_threads.map_or_else(cores, Into::into)
    }

    /// The flags for a harness that runs many tests itself, apart from those that select them.
    pub fn harness_flags(&self) -> Vec<String> {
        let switches = [("--nocapture", self.nocapture), ("--show-output", self.show_output)];
        let switches =
            switches.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.into());
        switches
            .chain(self.test_threads.map(|threads| format!("--test-threads={threads}")))
            .collect()
    }
}

impl Selection {
    pub fn flag_for_ignored(&self) -> Option<&'static str> {
        match self.include_ignored {
            true => Some("--include-ignored"),
            false => self.ignored.then_some("--ignored"),
        }
    }

    /// The selection as `cargo test` would hand it to a harness, which knows no categories.
    pub fn as_arguments(&self) -> Vec<&str> {
        let flags = self.exact.then_some("--exact").into_iter().chain(self.flag_for_ignored());
        let skips = self.skip.iter().flat_map(|filter| ["--skip", filter]);
        flags.chain(skips).chain(self.filters.iter().map(String::as_str)).collect()
    }

    pub fn selects(&self, test: &Listed) -> bool {
        let name = &test.name;
        let matches =
            |filter: &String| if self.exact { name == filter } else { name.contains(filter) };
        let is_in = |category: &String| {
            let mut modules = name.rsplit("::").skip(1);
            modules.any(|module| module.strip_prefix("category_") == Some(category))
        };
        (self.include_ignored
            || test.is_ignored.is_none_or(|is_ignored| is_ignored == self.ignored))
            && (self.filters.is_empty() || self.filters.iter().any(matches))
            && (self.category.is_empty() || self.category.iter().any(is_in))
            && !self.skip.iter().any(matches)
            && !self.skip_category.iter().any(is_in)
    }
}
