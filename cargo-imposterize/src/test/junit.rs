//! JUnit XML: writing ours, and reading nextest's.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::model::{Name, Outcome, Status};
use crate::console::{plain_line, plain_text};
use crate::files;

pub fn write(file: &Path, outcomes: &[Outcome]) -> Result<()> {
    let mut suites = BTreeMap::new();
    for outcome in outcomes {
        let binary = plain_line(&outcome.name.binary);
        let mut status = match outcome.status {
            Status::Passed => TestCaseStatus::success(),
            Status::Blocked => TestCaseStatus::non_success(NonSuccessKind::Error),
            _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
        };
        status.set_message(plain_line(outcome.status.words()));
        status.set_description(plain_text(&outcome.output));
        let mut case = TestCase::new(plain_line(&outcome.name.test), status);
        case.set_classname(&binary).set_time(outcome.duration);
        suites.entry(binary).or_insert_with_key(|name| TestSuite::new(name)).add_test_case(case);
    }
    let mut report = Report::new("cargo-imposterize");
    report.set_time(outcomes.iter().map(|outcome| outcome.duration).sum());
    files::replace(file, &report.add_test_suites(suites.into_values()).to_string()?)
}

pub fn read(file: &Path) -> Result<Vec<Outcome>> {
    let text = files::read(file)?;
    let document = roxmltree::Document::parse(&text)
        .with_context(|| format!("cannot read {}", file.display()))?;
    let cases = document.descendants().filter(|node| node.has_tag_name("testcase"));
    let each = cases.filter_map(|case| {
        let child = |tag| case.children().find(|child| child.has_tag_name(tag));
        let failure = child("failure").or_else(|| child("error"));
        let (binary, test) = (case.attribute("classname")?, case.attribute("name")?);
        child("skipped").is_none().then_some(Outcome {
            name: Name { binary: binary.to_owned(), test: test.to_owned() },
            status: failure.map_or(Status::Passed, |_| Status::Failed),
            duration: Duration::try_from_secs_f64(case.attribute("time")?.parse().ok()?).ok()?,
            output: failure.and_then(|failure| failure.text()).unwrap_or_default().to_owned(),
        })
    });
    Ok(each.collect())
}
