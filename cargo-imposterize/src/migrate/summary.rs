//! Tells the user what has moved, what has stayed and why, and what to do next.

use std::collections::{BTreeMap, BTreeSet};

use cargo_metadata::DependencyKind;
use cargo_metadata::semver::Version;
use similar::TextDiff;

use super::model::{Reason, Spot};
use super::plan::Plan;
use super::project::{Changes, Project, mockall_of};
use crate::console::{BAD, GOOD, NOTABLE, counted, headed, plain_line, say};

/// The oldest Rust that builds the library.
const OLDEST_RUST: Version = Version::new(1, 85, 0);

pub fn diff(project: &Project<'_>, changes: &Changes) {
    for (path, new) in changes {
        let name = project.shown(path);
        let diff = TextDiff::from_lines(project.original(path), new);
        for line in diff
            .unified_diff()
            .header(&format!("a/{name}"), &format!("b/{name}"))
            .to_string()
            .lines()
        {
            let style = match line.bytes().next() {
                Some(b'+') => GOOD,
                Some(b'-') => BAD,
                _ => anstyle::Style::new(),
            };
            say(format!("{style}{}{style:#}", plain_line(line)));
        }
    }
}

pub fn show(project: &Project<'_>, plan: &Plan, changes: &Changes, is_written: bool) {
    show_mocks(project, plan);
    show_what_is_left(project);
    let moved = project.survey.mocks.len() - plan.stays.len();
    let stayed = plan.stays.len();
    if changes.is_empty() {
        return say(headed(
            GOOD,
            "Finished",
            format!("with nothing to change; {stayed} on mockall"),
        ));
    }
    show_consequences(project, plan, changes);
    if moved > 0 {
        notable(
            "Note",
            "The option `migrated` keeps mockall's rules. To take up ours, remove it from one \
             mock at a time, as the manual's page \"Coming from mockall\" describes.",
        );
        notable(
            "Note",
            "Put `#[imposterize::rules]` on the tests. A wrong call then fails its test even if \
             the panic was swallowed and the mock is never dropped.",
        );
    }
    let mocks = counted(moved, "mock");
    let files = counted(changes.len(), "file");
    say(headed(
        GOOD,
        "Finished",
        match is_written {
            true => format!("{mocks} moved and {stayed} stayed; {files} changed. Run the tests."),
            false => format!("{mocks} would move and {stayed} stay; {files} would change"),
        },
    ));
}

fn notable(heading: &str, text: &str) {
    say(headed(NOTABLE, heading, plain_line(&Vec::from_iter(text.split_whitespace()).join(" "))));
}

fn place(project: &Project<'_>, at: &Spot) -> String {
    format!("{}:{}", project.shown(&project.survey.files[at.file].path), project.survey.line_of(at))
}

/// Lists the reasons in the order of the source, and each only once.
fn listed(project: &Project<'_>, reasons: &[&Reason]) -> Vec<String> {
    let by_place = reasons
        .iter()
        .map(|reason| ((reason.at.file, reason.at.place.start, &reason.text), reason));
    let ordered = BTreeMap::from_iter(by_place).into_values();
    ordered.map(|reason| format!("{}: {}", place(project, &reason.at), reason.text)).collect()
}

fn show_mocks(project: &Project<'_>, plan: &Plan) {
    let survey = &project.survey;
    let mut expectations = vec![0; survey.mocks.len()];
    let translated =
        plan.translated.iter().filter(|(usage, _)| survey.uses[**usage].chain().is_some());
    translated.filter_map(|(_, choice)| choice.mock).for_each(|mock| expectations[mock] += 1);
    for (index, mock) in survey.mocks.iter().enumerate() {
        let Some(reasons) = plan.stays.get(&index) else {
            say(headed(
                GOOD,
                "Moves",
                format!("{}, with {}", mock.name, counted(expectations[index], "expectation")),
            ));
            continue;
        };
        for reason in listed(project, &Vec::from_iter(reasons)) {
            notable("Stays", &format!("{}: {reason}", mock.name));
        }
    }
}

fn show_what_is_left(project: &Project<'_>) {
    let leftovers = Vec::from_iter(project.survey.leftovers.iter().map(|(_, reason)| reason));
    listed(project, &leftovers).iter().for_each(|reason| notable("Stays", reason));
    for reason in project.findings.needing_mockall.values() {
        notable("Keeps", &format!("mockall: {reason}"));
    }
    for (path, why) in &project.unread {
        notable("Leaves", &format!("{}, which does not parse: {why}", project.shown(path)));
    }
}

/// Points out what the move means for the people who use the workspace's crates.
fn show_consequences(project: &Project<'_>, plan: &Plan, changes: &Changes) {
    let survey = &project.survey;
    let mut exported = BTreeMap::<_, Vec<_>>::new();
    for (_, mock) in survey
        .mocks
        .iter()
        .enumerate()
        .filter(|(index, mock)| mock.is_exported && plan.moves(*index))
    {
        exported.entry(survey.package_of(&mock.at)).or_default().push(mock.name.as_str());
    }
    let changed = changes.keys().filter_map(|path| project.file_at(path)).map(|file| file.package);
    for index in BTreeSet::from_iter(changed) {
        let package = project.package(index);
        let name = &package.name;
        let is_regular = mockall_of(package).any(|mockall| mockall.kind == DependencyKind::Normal);
        let has_library = package.targets.iter().any(|target| target.is_lib() || target.is_rlib());
        if let Some(mocks) = exported.get(&index).filter(|_| is_regular && has_library) {
            let mocks = mocks.join(", ");
            notable(
                "Note",
                &format!(
                    "The public API of `{name}` has {mocks}. Tests outside this workspace that \
                     use those mocks have to move too, so this is a breaking change."
                ),
            );
        }
        if let Some(promised) =
            package.rust_version.as_ref().filter(|promised| **promised < OLDEST_RUST)
        {
            notable(
                "Note",
                &format!(
                    "`{name}` has rust-version {promised}, but its mocks now need Rust {OLDEST_RUST}."
                ),
            );
        }
    }
}
