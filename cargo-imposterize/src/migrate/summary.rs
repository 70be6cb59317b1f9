//! What has moved and what has stayed.

use similar::TextDiff;

use super::model::{SiteKind, Spot};
use super::plan::Plan;
use super::project::{Changes, Project};
use crate::console::{BAD, GOOD, NOTABLE, counted, headed, plain_line, say};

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
    let survey = &project.survey;
    let place = |at: &Spot| {
        format!("{}:{}", project.shown(&survey.files[at.file].path), survey.line_of(at))
    };
    let notable = |word, text: String| {
        say(headed(
            NOTABLE,
            word,
            plain_line(&text.split_whitespace().collect::<Vec<_>>().join(" ")),
        ))
    };
    for (index, mock) in survey.mocks.iter().enumerate() {
        let chains = survey.chains.iter().filter(|own| own.mocks.first() == Some(&index)).count();
        match plan.stays.get(&index) {
            Some(why) => {
                notable("Stays", format!("{}: {}: {}", mock.name, place(&why.at), why.text))
            }
            None => say(headed(
                GOOD,
                "Moves",
                format!("{}, with {}", mock.name, counted(chains, "expectation")),
            )),
        }
    }
    for site in survey
        .sites
        .iter()
        .filter(|own| matches!(own.kind, SiteKind::HandWrittenDebug) && plan.moves(&own.mocks))
    {
        notable(
            "Removes",
            format!("the `Debug` at {}, since an impostor has its own", place(&site.at)),
        );
    }
    survey
        .leftovers
        .iter()
        .for_each(|(_, why)| notable("Stays", format!("{}: {}", place(&why.at), why.text)));
    project.needing_mockall.values().for_each(|why| notable("Keeps", format!("mockall: {why}")));
    for (path, why) in &project.unread {
        notable("Leaves", format!("{}, which does not parse: {why}", project.shown(path)));
    }
    let (moved, stayed) = (survey.mocks.len() - plan.stays.len(), plan.stays.len());
    let (mocks, files) = (counted(moved, "mock"), counted(changes.len(), "file"));
    say(match (changes.is_empty(), is_written) {
        (true, _) => {
            headed(GOOD, "Finished", format!("with nothing to change; {stayed} on mockall"))
        }
        (false, true) => headed(
            GOOD,
            "Finished",
            format!("{mocks} moved and {stayed} stayed; {files} changed. Run the tests."),
        ),
        (false, false) => headed(
            GOOD,
            "Finished",
            format!("{mocks} would move and {stayed} stay; {files} would change"),
        ),
    });
}
