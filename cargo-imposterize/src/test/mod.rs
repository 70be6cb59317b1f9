//! `cargo imposterize test`: build, list, order, run, and remember.

mod arguments;
mod changes;
mod display;
mod doc;
mod harness;
mod history;
mod job;
mod junit;
mod model;
mod nextest;
mod one_process;
mod options;
mod order;
mod rustdoc;
mod schedule;
mod suites;

use std::thread;
use std::time::SystemTime;

use anyhow::Result;

use self::display::Display;
use self::history::History;
use self::model::{Event, Test};
pub use self::options::Options;
pub use self::rustdoc::stand_in;
use crate::cargo::{self, Binary, Build, Workspace};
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

/// `after_the_build` is called also if the build has failed.
pub fn run(
    options: &Options,
    stop: &Stop,
    after_the_build: impl FnOnce(&Build, &Workspace) -> Result<()>,
) -> Result<Verdict> {
    let workspace = Workspace::here(&options.cargo, stop)?;
    let began = SystemTime::now();
    let (build, history) = thread::scope(|scope| {
        let history = scope.spawn(|| History::load(&workspace));
        let build = match options.doc {
            true => Ok(Build::of_nothing()),
            false => cargo::build(&workspace, Streams::ErrorsShown, stop),
        };
        (build, history.join().expect("reading the history does not panic"))
    });
    let build = build?;
    after_the_build(&build, &workspace)?;
    if !build.has_succeeded {
        return Err(Exit::BUILD_FAILED.because("the tests do not build"));
    } else if options.no_run {
        return Ok(display::executables(&build.binaries, options));
    }
    let options = &options.with_variables_of(&build.binaries)?;
    let mut tests = listed(&build, options, stop)?;
    let found = tests.len();
    tests.retain(|test| match options.one_process && !test.binary.has_libtest {
        // Such a harness is given the filters, and selects among its tests itself.
        true => options.selection.category.is_empty(),
        false => options.selection.selects(&test.listed),
    });
    let tests = order::likeliest_first(tests, &history, workspace.root());
    if options.list {
        return Ok(display::list(&tests, doc::is_wanted(&workspace, options)));
    }

    let mut display = Display::new(tests.len(), found - tests.len(), options);
    let halt = stop.part();
    let mut tell = |event: Event| {
        if options.fail_fast && event.is_failure() {
            halt.raise();
        }
        display.show(event);
    };
    // nextest's own flags, such as `--run-ignored`, may select tests that are not selected here.
    let mut ending =
        if options.nextest && !(tests.is_empty() && options.rest.is_empty()) && !options.doc {
            nextest::run(&workspace, options, &tests, stop, &mut tell)
        } else if options.one_process {
            one_process::run(&tests, options, &halt, &mut tell)
        } else {
            schedule::run(&tests, options, &halt, &mut tell);
            Ok(())
        };
    if ending.is_ok() && !halt.is_raised() && doc::is_wanted(&workspace, options) {
        ending = doc::run(&workspace, options, &halt, &mut tell);
    }
    History::add(&workspace, display.outcomes(), began).unwrap_or_else(warn);
    let report = options.junit.as_ref().map(|file| junit::write(file, display.outcomes()));
    let verdict = display.finish(stop.is_raised());
    report.transpose()?;
    if halt.is_raised() { Ok(verdict) } else { ending.map(|()| verdict) }
}

fn listed<'b>(build: &'b Build, options: &Options, stop: &Stop) -> Result<Vec<Test<'b>>> {
    let mut tests = Vec::new();
    for some in build.binaries.chunks(options.tests_at_once().max(8)) {
        let lists: Vec<_> = thread::scope(|scope| {
            let list = |binary: &'b Binary| match options.one_process && !binary.has_libtest {
                true => Ok(vec![Test { binary, listed: binary.as_one_test(), group: None }]),
                false => Test::all_in(binary, build.uses_library, stop),
            };
            let start = |binary| scope.spawn(move || list(binary));
            let threads: Vec<_> = some.iter().map(start).collect();
            threads.into_iter().map(|each| each.join().expect("listing does not panic")).collect()
        });
        for list in lists {
            tests.extend(list?);
        }
    }
    Ok(tests)
}
