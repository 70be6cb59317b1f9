//! Handing the order to nextest, and learning from its report.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use toml_edit::{DocumentMut, Value};

use super::model::Event;
use super::options::Selection;
use super::order::Ranked;
use super::{Options, junit};
use crate::cargo::{Workspace, cargo};
use crate::console::{color_flag, say};
use crate::files;
use crate::process::{Child, Ending, Exit, Stop, Streams};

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
    let (config, ours) = (folder.path().join("order.toml"), folder.path().join("junit.xml"));
    files::replace(&config, &configuration(tests, &ours))?;
    let theirs = configured_report(workspace.root());
    let before = theirs.as_deref().and_then(files::modified);

    let child = Child::spawn(command(workspace, options, &config), Streams::ErrorsShown)?;
    let ending = child.follow(None, stop, |bytes| say(String::from_utf8_lossy(bytes).trim_end()));
    let report = theirs.filter(|path| files::modified(path) != before).unwrap_or(ours);
    let outcomes = junit::read(&report).unwrap_or_default();
    let has_seen_a_failure = outcomes.iter().any(|outcome| !outcome.has_passed());
    outcomes.into_iter().map(Event::Learned).for_each(tell);
    match ending? {
        Ending::Exited(exit) if !exit.success() && !has_seen_a_failure => {
            let code = exit.code().and_then(|code| code.try_into().ok());
            Err(code.map_or(Exit::ERROR, Exit).because(format!("nextest failed, with {exit}")))
        }
        _ => Ok(()),
    }
}

fn command(workspace: &Workspace, options: &Options, config: &Path) -> Command {
    let (mut command, mut flags) = (cargo(&workspace.folder), workspace.flags.clone());
    let mut tool = OsString::from("imposterize:");
    tool.push(config);
    command.args(["nextest", "run", color_flag(), "--cargo-quiet", "--tool-config-file"]).arg(tool);
    command.args(flags.profile.take().map(|profile| format!("--cargo-profile={profile}")));
    command.args(flags.for_packages()).args(flags.for_targets());
    command.arg(if options.fail_fast { "--fail-fast" } else { "--no-fail-fast" });
    command.args(options.jobs.map(|jobs| format!("--test-threads={jobs}")));
    command.args(match options.selection.include_ignored {
        true => Some("--run-ignored=all"),
        false => options.selection.ignored.then_some("--run-ignored=only"),
    });
    command.args(["--filterset", &filterset(&options.selection)]).args(&options.rest);
    command
}

/// The first hundred tests have a priority each. The rest share the next hundred, in bands.
fn configuration(tests: &[Ranked<'_>], report: &Path) -> String {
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
    format!("[profile.default.junit]\npath = {report}\n{}", overrides.collect::<String>())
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

/// The workspace's own setting goes before a tool's.
fn configured_report(root: &Path) -> Option<PathBuf> {
    let config: DocumentMut =
        fs::read_to_string(root.join(".config/nextest.toml")).ok()?.parse().ok()?;
    let profile = std::env::var("NEXTEST_PROFILE").unwrap_or_else(|_| "default".to_owned());
    let path_in =
        |profile: &str| config.get("profile")?.get(profile)?.get("junit")?.get("path")?.as_str();
    let path = path_in(&profile).or_else(|| path_in("default"))?;
    let store = config.get("store").and_then(|store| store.get("dir")?.as_str());
    Some(root.join(store.unwrap_or("target/nextest")).join(profile).join(path))
}
