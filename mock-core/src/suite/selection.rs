//! Learning which tests this process is going to run, by asking the same binary to list them.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::sync::OnceLock;

use crate::harness::Listing;

/// The harness's options that take a value, and have no bearing on what is selected.
const OTHER_OPTIONS: [&str; 6] =
    ["--color", "--format", "--logfile", "--shuffle-seed", "--test-threads", "-Z"];

/// `None` if that cannot be learned. `running` is the name of one test that is.
pub(super) fn selected(running: &str) -> Option<&'static BTreeSet<String>> {
    static SELECTED: OnceLock<Option<BTreeSet<String>>> = OnceLock::new();
    SELECTED.get_or_init(|| Selection::of(env::args_os().skip(1)).names(running)).as_ref()
}

#[derive(Default)]
struct Selection {
    filters: Vec<OsString>,
    skips: Vec<OsString>,
    is_exact: bool,
    only_ignored: bool,
    includes_ignored: bool,
}

impl Selection {
    fn of(mut arguments: impl Iterator<Item = OsString>) -> Self {
        let mut selection = Selection::default();
        while let Some(argument) = arguments.next() {
            match argument.to_str().unwrap_or_default() {
                "--" => selection.filters.extend(arguments.by_ref()),
                "--exact" => selection.is_exact = true,
                "--ignored" => selection.only_ignored = true,
                "--include-ignored" => selection.includes_ignored = true,
                "--skip" => selection.skips.extend(arguments.next()),
                option if OTHER_OPTIONS.contains(&option) => drop(arguments.next()),
                option if option.starts_with('-') && option != "-" => {
                    selection.skips.extend(option.strip_prefix("--skip=").map(OsString::from));
                }
                _ => selection.filters.push(argument),
            }
        }
        selection
    }

    fn names(&self, running: &str) -> Option<BTreeSet<String>> {
        // A runner that gives each test a process is spared two more.
        if self.is_exact && self.filters == [running] {
            return Some(BTreeSet::from([running.to_owned()]));
        }
        let all = self.list(self.only_ignored)?;
        let skips_ignored = !self.only_ignored && !self.includes_ignored;
        let ignored = skips_ignored.then(|| self.list(true));
        let mut names = all.names()?;
        if let Some(ignored) = ignored {
            names = &names - &ignored?.names()?;
        }
        names.contains(running).then_some(names)
    }

    fn list(&self, only_ignored: bool) -> Option<Listing> {
        Listing::start(|command| {
            command.args(only_ignored.then_some("--ignored"));
            command.args(self.is_exact.then_some("--exact"));
            command.args(self.skips.iter().flat_map(|skip| ["--skip".as_ref(), skip.as_os_str()]));
            command.arg("--").args(&self.filters);
        })
    }
}
