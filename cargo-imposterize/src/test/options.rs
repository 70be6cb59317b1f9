//! What to run, and how.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use crate::cargo::{Flags, Listed};
use crate::process::Exit;

#[derive(clap::Args, Clone)]
pub struct Options {
    #[command(flatten)]
    pub selection: Selection,
    /// Print the order, with each test's reason, and run nothing
    #[arg(long)]
    pub list: bool,
    /// How many tests run at once [default: one for each core]
    #[arg(short, long, value_name = "N", alias = "test-threads")]
    pub jobs: Option<NonZeroUsize>,
    /// Fail a test that takes longer: `30`, `500ms`, `2m`
    #[arg(long, value_name = "TIME", value_parser = time, conflicts_with = "nextest")]
    pub timeout: Option<Duration>,
    /// Stop at the first failure
    #[arg(long, overrides_with = "no_fail_fast")]
    pub fail_fast: bool,
    #[arg(long, hide = true)]
    no_fail_fast: bool,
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
    /// Filters and their flags may stand here too, as for `cargo test`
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

impl Options {
    /// Takes in what stands after `--`, and leaves only what is for nextest.
    pub fn checked(mut self) -> Result<Self> {
        let mut rest = std::mem::take(&mut self.rest).into_iter();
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
                "--list" => self.list = true,
                "--skip" => self.selection.skip.push(value()?),
                "--test-threads" => self.jobs = Some(value()?.parse().map_err(|_| lacking())?),
                _ if !flag.starts_with('-') => self.selection.filters.push(argument),
                _ if self.nextest => self.rest.extend([argument].into_iter().chain(&mut rest)),
                _ => {
                    return Err(Exit::USAGE.because(format!(
                        "`{flag}` is not known: only filters and their flags go after `--`"
                    )));
                }
            }
        }
        if self.doc && !self.cargo.for_targets().is_empty() {
            return Err(Exit::USAGE.because("`--doc` cannot be mixed with other targets"));
        }
        Ok(self)
    }

    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, Into::into)
    }
}

impl Selection {
    pub fn selects(&self, test: &Listed) -> bool {
        let name = &test.name;
        let matches =
            |filter: &String| if self.exact { name == filter } else { name.contains(filter) };
        let is_in = |category: &String| {
            let mut modules = name.rsplit("::").skip(1);
            modules.any(|module| module.strip_prefix("category_") == Some(category))
        };
        (self.include_ignored || self.ignored == test.is_ignored)
            && (self.filters.is_empty() || self.filters.iter().any(matches))
            && (self.category.is_empty() || self.category.iter().any(is_in))
            && !self.skip.iter().any(matches)
            && !self.skip_category.iter().any(is_in)
    }
}
