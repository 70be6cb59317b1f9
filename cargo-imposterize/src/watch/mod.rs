//! `cargo imposterize watch`: a run of the tests on every save.

mod tree;

use std::thread;

use anyhow::Result;

use self::tree::Tree;
use crate::cargo::Workspace;
use crate::console::{self, BAD, GOOD, NOTABLE, headed, plain_line, say};
use crate::process::{Exit, Stop};
use crate::test::{self, Options};

pub fn run(options: &Options, stop: &Stop) -> Result<Exit> {
    let mut tree = Tree::watch(&Workspace::here(&options.cargo, stop)?, options.junit.as_deref())?;
    loop {
        let stale = stop.part();
        let (verdict, mut saved) = thread::scope(|scope| {
            let (run, mut saved) = (scope.spawn(|| test::run(options, &stale)), None);
            while saved.is_none() && !run.is_finished() {
                saved = tree.saved_during_a_run();
            }
            saved.iter().for_each(|_| stale.raise());
            (run.join().expect("a run does not panic"), saved)
        });
        stop.check()?;
        saved = saved.or_else(|| tree.saved_by_the_end_of_a_run());
        if saved.is_some() {
            say(headed(NOTABLE, "Dropped", "that run, which a save has made stale"));
        } else {
            let line = verdict.map(|verdict| verdict.line);
            let line = line.unwrap_or_else(|error| headed(BAD, "Failed", format!("{error:#}")));
            say(format!("{line}{}waiting for a save", if line.is_empty() { "" } else { "; " }));
        }
        while saved.is_none() {
            stop.check()?;
            if console::is_closed() {
                return Ok(Exit::SUCCESS);
            }
            saved = tree.saved_while_idle();
        }
        let file = saved.unwrap_or_default();
        say(format!("\n{}", headed(GOOD, "Saved", plain_line(&file.to_string_lossy()))));
    }
}
