//! Handing the order to nextest, and learning from its report.

mod flags;

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail};
use toml_edit::Value;

pub use self::flags::{select_tests, takes_the_next_word};
use super::model::Event;
use super::options::Selection;
use super::order::Ranked;
use super::{Options, junit};
use crate::cargo::{Workspace, cargo};
use crate::console::{color_flag, say, warn};
use crate::files;
use crate::process::{Child, Exit, Lines, Stop, Streams};

/// nextest holds every test against every name, so the order of later ones is not worth its time.
const MOST_NAMED: usize = 4000;

pub fn run(
    workspace: &Workspace,
    options: &Options,
    tests: &[Ranked<'_>],
    stop: &Stop,
    tell: &mut impl FnMut(Event),
) -> Result<()> {
    let mut probe = cargo(&workspace.folder);
    probe.args(["nextest", "--version"]);
    if !Child::spawn(probe, Streams::Merged)?.finish(None, stop)?.0.is_success() {
        bail!("`--nextest` needs nextest: `cargo install --locked cargo-nextest`");
    }
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    let config = folder.path().join("order.toml");
    let ours = folder.path().join("junit.xml");
    files::replace(&config, &configuration(tests, options, &ours))?;
    let theirs = flags::configured_report(workspace.root(), &options.rest);
    let before = theirs.as_deref().and_then(files::modified);

    let child = Child::spawn(command(workspace, options, &config), Streams::ErrorsShown)?;
    let mut lines = Lines::default();
    let exit = child.follow_to_its_end(stop, |bytes| lines.push(bytes, pass_on));
    let rest = lines.rest();
    if !rest.is_empty() {
        pass_on(&rest);
    }

    let report = theirs.filter(|path| files::modified(path) != before).unwrap_or(ours);
    let outcomes = junit::read(&report).unwrap_or_else(|error| {
        if exit.success() {
            warn(format!("nextest's verdicts are neither counted nor remembered: {error:#}"));
        }
        Vec::new()
    });
    let has_seen_a_failure = outcomes.iter().any(|outcome| !outcome.has_passed());
    outcomes.into_iter().map(Event::Learned).for_each(&mut *tell);
    stop.check()?;
    let code = exit.code().and_then(|code| code.try_into().ok()).map_or(Exit::ERROR, Exit);
    match code {
        Exit::NO_TESTS => tell(Event::Skipped(tests.len())),
        Exit::SUCCESS => {}
        Exit::TESTS_FAILED if has_seen_a_failure => {}
        _ => return Err(code.because(format!("nextest failed, with {exit}"))),
    }
    Ok(())
}

fn pass_on(line: &[u8]) {
    say(String::from_utf8_lossy(line).trim_end_matches('\n'));
}

fn command(workspace: &Workspace, options: &Options, config: &Path) -> Command {
    let mut command = cargo(&workspace.folder);
    let mut tool = OsString::from("imposterize:");
    tool.push(config);
    command.args(["nextest", "run", color_flag(), "--cargo-quiet", "--tool-config-file"]).arg(tool);
    let mut cargo_flags = workspace.flags.clone();
    command.args(cargo_flags.profile.take().map(|profile| format!("--cargo-profile={profile}")));
    command.args(cargo_flags.for_packages()).args(cargo_flags.for_targets());
    command.args(match options.fail_fast {
        true => Some("--fail-fast"),
        false => options.no_fail_fast.then_some("--no-fail-fast"),
    });
    command.args(options.nocapture.then_some("--no-capture"));
    // nextest's own `-j` does not clash with this variable, as it would with a flag.
    command.envs(options.test_threads.map(|threads| ("NEXTEST_TEST_THREADS", threads.to_string())));
    command.args(match options.selection.include_ignored {
        true => Some("--run-ignored=all"),
        false => options.selection.ignored.then_some("--run-ignored=only"),
    });
    // nextest runs what any one filterset selects, so ours and the user's have to become one.
    let (theirs, others) = flags::filtersets(&options.rest);
    let mut filter = filterset(&options.selection);
    if !theirs.is_empty() {
        filter += &format!(" & ({})", any(theirs.iter().map(|one| format!("({one})"))));
    }
    command.args(["--filterset", &filter]).args(others);
    command
}

/// Gives nextest the order, and this command's defaults. The user's own profile goes before them.
///
/// The first hundred tests have a priority each. The rest share the next hundred, in bands.
fn configuration(tests: &[Ranked<'_>], options: &Options, report: &Path) -> String {
    let (first, rest) = tests[..tests.len().min(MOST_NAMED)].split_at(tests.len().min(100));
    let bands = first.chunks(1).chain(rest.chunks(rest.len().div_ceil(100).max(1)));
    let filters = bands.map(|band| {
        any(band.iter().map(|Ranked { test, .. }| {
            format!(
                "test(={}) & binary_id(={})",
                literal(&test.listed.name),
                literal(&test.binary.id)
            )
        }))
    });
    let priorities = filters.zip((-99..=100).rev()).chain([("all()".to_owned(), -100)]);
    let overrides = priorities.map(|(filter, priority)| {
        let filter = Value::from(filter);
        format!("[[profile.default.overrides]]\nfilter = {filter}\npriority = {priority}\n")
    });
    let report = Value::from(report.display().to_string());
    let mut defaults = format!("[profile.default]\nfail-fast = false\njunit.path = {report}\n");
    defaults.extend(options.show_output.then_some("success-output = 'immediate'\n"));
    defaults.extend(options.is_terse.then_some("status-level = 'fail'\n"));
    defaults + &overrides.collect::<String>()
}

fn filterset(selection: &Selection) -> String {
    let matcher = if selection.exact { '=' } else { '~' };
    let named = |filter: &String| match filter.is_empty() {
        true => if selection.exact { "none()" } else { "all()" }.to_owned(),
        false => format!("test({matcher}{})", literal(filter)),
    };
    let in_category = |name: &String| {
        let word: String = name.chars().map(|c| format!("\\x{{{:x}}}", u32::from(c))).collect();
        format!("test(/(^|::)category_{word}::/)")
    };
    let wanted =
        [any(selection.filters.iter().map(named)), any(selection.category.iter().map(in_category))];
    let unwanted =
        selection.skip.iter().map(named).chain(selection.skip_category.iter().map(in_category));
    let wanted = wanted.into_iter().filter(|any| !any.is_empty()).map(|any| format!(" & ({any})"));
    let conditions = wanted.chain(unwanted.map(|one| format!(" & not {one}")));
    format!("all(){}", conditions.collect::<String>())
}

fn any(filters: impl Iterator<Item = String>) -> String {
    filters.collect::<Vec<_>>().join(" | ")
}

/// So that no name can be taken for a part of the filter.
fn literal(text: &str) -> String {
    let each = text.chars().map(|character| match character {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | ':' => character.to_string(),
        other => other.escape_unicode().to_string(),
    });
    each.collect()
}
