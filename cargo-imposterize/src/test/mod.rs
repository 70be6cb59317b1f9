//! `cargo imposterize test`: build, list, order, run, and remember.

mod changes;
mod display;
mod doc;
mod history;
mod job;
mod junit;
mod model;
mod nextest;
mod options;
mod order;
mod schedule;
mod suites;

use std::thread;
use std::time::SystemTime;

use anyhow::Result;

use self::display::Display;
use self::history::History;
use self::model::{Event, Test};
pub use self::options::Options;
use crate::cargo::{self, Build, Workspace};
use crate::console::{remark, say, warn};
use crate::process::{Exit, Stop, Streams};

pub struct Verdict {
    pub exit: Exit,
    pub line: String,
}

impl Verdict {
    pub fn shown(self) -> Exit {
        match self.exit {
            Exit::NO_TESTS => remark(self.line),
            _ => self.line.lines().for_each(say),
        }
        self.exit
    }
}

pub fn run(options: &Options, stop: &Stop) -> Result<Verdict> {
    let (workspace, began) = (Workspace::here(&options.cargo, stop)?, SystemTime::now());
    let (build, history) = thread::scope(|scope| {
        let history = scope.spawn(|| History::load(&workspace));
        let build = match options.doc {
            true => Ok(Build { has_succeeded: true, ..Build::default() }),
            false => cargo::build(&workspace, Streams::ErrorsShown, stop),
        };
        (build, history.join().expect("reading the history does not panic"))
    });
    let build = build?;
    if !build.has_succeeded {
        return Err(Exit::BUILD_FAILED.because("the tests do not build"));
    }
    let mut tests = listed(&build, options, stop)?;
    let found = tests.len();
    tests.retain(|test| options.selection.selects(&test.listed));
    let tests = order::likeliest_first(tests, &history, workspace.root());
    if options.list {
        return Ok(display::list(&tests, doc::is_wanted(&workspace, options)));
    }

    let (mut display, halt) =
        (Display::new(tests.len(), found - tests.len(), options), stop.part());
    let mut tell = |event: Event| {
        if options.fail_fast && event.is_failure() {
            halt.raise();
        }
        display.show(event);
    };
    let mut ending = match options.nextest && !tests.is_empty() {
        true => nextest::run(&workspace, options, &tests, stop, &mut tell),
        false => {
            schedule::run(&tests, options, &halt, &mut tell);
            Ok(())
        }
    };
    if ending.is_ok() && !halt.is_raised() && doc::is_wanted(&workspace, options) {
        ending = doc::run(&workspace, options, &halt, &mut tell);
    }
    History::add(&workspace, display.outcomes(), began).unwrap_or_else(warn);
    let report = options.junit.as_ref().map(|file| junit::write(file, display.outcomes()));
    let verdict = display.finish(stop.is_raised());
    report.transpose()?;
    if halt.is_raised() && !options.nextest { Ok(verdict) } else { ending.map(|()| verdict) }
}

fn listed<'b>(build: &'b Build, options: &Options, stop: &Stop) -> Result<Vec<Test<'b>>> {
    let mut tests = Vec::new();
    for some in build.binaries.chunks(options.jobs().max(8)) {
        let lists: Vec<_> = thread::scope(|scope| {
            let start =
                |binary| scope.spawn(move || Test::all_in(binary, build.uses_library, stop));
            let threads: Vec<_> = some.iter().map(start).collect();
            threads.into_iter().map(|each| each.join().expect("listing does not panic")).collect()
        });
        for list in lists {
            tests.extend(list?);
        }
    }
    Ok(tests)
}
