//! The likeliest failure first.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::changes::Changes;
use super::history::{History, Moment, Record};
use super::model::Test;

pub struct Ranked<'b> {
    pub test: Test<'b>,
    pub reason: Reason,
    pub duration: Option<Duration>,
}

pub enum Reason {
    FailedLastTime,
    New,
    Changed(PathBuf),
    FailedBefore(Moment),
    NeverFailed,
}

impl Reason {
    fn of(record: Record, changed: Option<&Path>) -> Self {
        match (record.failed, changed) {
            (Some(when), _) if when == record.ran => Reason::FailedLastTime,
            (_, Some(file)) => Reason::Changed(file.to_owned()),
            (Some(when), None) => Reason::FailedBefore(when),
            (None, None) => Reason::NeverFailed,
        }
    }

    fn rank(&self) -> (u8, Option<Reverse<Moment>>) {
        match self {
            Reason::FailedLastTime => (0, None),
            Reason::New => (1, None),
            Reason::Changed(_) => (2, None),
            Reason::FailedBefore(when) => (3, Some(Reverse(*when))),
            Reason::NeverFailed => (4, None),
        }
    }
}

pub fn likeliest_first<'b>(
    tests: Vec<Test<'b>>,
    history: &History,
    root: &Path,
) -> Vec<Ranked<'b>> {
    let mut changes = HashMap::new();
    for own in tests.chunk_by(|one, other| one.binary.id == other.binary.id) {
        let oldest = own.iter().filter_map(|test| history.of(test)).map(|record| record.ran).min();
        let binary = own[0].binary;
        changes.extend(oldest.map(|since| (&binary.id, Changes::in_binary(binary, root, since))));
    }
    let rank = |test: Test<'b>| {
        let record = history.of(&test);
        let reason = record.map_or(Reason::New, |record| {
            Reason::of(record, changes[&test.binary.id].since(record.ran, &test.listed.name))
        });
        Ranked { test, reason, duration: record.map(|record| Duration::from_micros(record.micros)) }
    };
    let mut ranked: Vec<_> = tests.into_iter().map(rank).collect();
    ranked.sort_by_key(|each| (each.reason.rank(), each.duration));
    ranked
}
