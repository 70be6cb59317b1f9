//! `cargo imposterize watch`: a run of the tests on every save.
//!
//! `scope` lists the files to look at, `tree` finds those that have changed, and `saves` decides
//! which of the changes start a run.

mod saves;
mod scope;
mod tree;

use std::path::PathBuf;
use std::sync::mpsc::channel;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;

use self::saves::Saves;
use self::scope::Scope;
use self::tree::Tree;
use crate::cargo::{Build, Inputs, Workspace};
use crate::console::{self, BAD, GOOD, NOTABLE, detail, headed, say};
use crate::process::{Exit, Stop};
use crate::test::{self, Options, Verdict};

const PAUSE: Duration = Duration::from_secs(2);

struct Watch<'w> {
    tree: Tree,
    saves: Saves,
    stop: &'w Stop,
}

enum Run {
    Ended(Result<Verdict>),
    /// A save of this file has made the run stale.
    Dropped(PathBuf),
}

pub fn run(options: &Options, stop: &Stop) -> Result<Exit> {
    let scope = Scope::of(&Workspace::here(&options.cargo, stop)?, options.junit.as_deref());
    let mut watch = Watch { tree: Tree::watch(scope)?, saves: Saves::default(), stop };
    loop {
        let saved = match watch.run_tests(options)? {
            Run::Dropped(saved) => {
                say(headed(NOTABLE, "Dropped", "that run, which a save has made stale"));
                watch.pause_if_needed()?;
                saved
            }
            Run::Ended(verdict) => {
                watch.show(verdict);
                let Some(saved) = watch.next_save(None)? else { return Ok(Exit::SUCCESS) };
                saved
            }
        };
        say(format!("\n{}", headed(GOOD, "Saved", watch.tree.scope.shown(&saved))));
    }
}

impl Watch<'_> {
    fn run_tests(&mut self, options: &Options) -> Result<Run> {
        let began = SystemTime::now();
        let stale = self.stop.part();
        let (sender, builds) = channel();
        let after_the_build = |build: &Build, workspace: &Workspace| {
            let _ = sender.send(Inputs::of(build, workspace, &stale)?);
            Ok(())
        };
        self.tree.scope.run_begins();
        let run = thread::scope(|scope| {
            let run = scope.spawn(|| test::run(options, &stale, after_the_build));
            loop {
                let has_ended = run.is_finished();
                let changes = match builds.try_recv() {
                    Ok(inputs) => self.tree.follow(inputs, began),
                    Err(_) if has_ended => self.tree.look(),
                    Err(_) => self.tree.news(),
                };
                if let Some(saved) = self.saves.during_a_run(changes) {
                    stale.raise();
                    return Run::Dropped(saved);
                } else if has_ended {
                    return Run::Ended(run.join().expect("a run does not panic"));
                }
            }
        });
        self.stop.check()?;
        Ok(run)
    }

    /// Waits a little if run after run has been dropped. Only a person can save in that time.
    fn pause_if_needed(&mut self) -> Result<()> {
        // The next run meets whatever has changed while the last was being stopped.
        self.tree.look();
        if self.saves.needs_a_pause() {
            detail("Waiting", "a moment, to see whether the saves go on without a run");
            self.next_save(Some(PAUSE))?;
        }
        Ok(())
    }

    fn show(&mut self, verdict: Result<Verdict>) {
        let line = verdict.map(|verdict| verdict.line);
        let mut line = line.unwrap_or_else(|error| headed(BAD, "Failed", format!("{error:#}")));
        if let Some(file) = self.saves.run_has_ended() {
            let file = self.tree.scope.shown(&file);
            console::warn(format!(
                "{file} changes during each run, so the run itself seems to write it. \
                 If it was you, this verdict is stale: save it once more"
            ));
        }
        line += if line.is_empty() { "waiting for a save" } else { "; waiting for a save" };
        self.tree.scope.note_verdict(line.lines().last().unwrap_or_default().trim_start());
        say(line);
    }

    /// `None` once `limit` has passed, or nobody reads the output any more.
    fn next_save(&mut self, limit: Option<Duration>) -> Result<Option<PathBuf>> {
        let start = Instant::now();
        while !console::is_closed() && limit.is_none_or(|limit| start.elapsed() < limit) {
            self.stop.check()?;
            if let Some(saved) = self.saves.between_runs(self.tree.news()) {
                return Ok(Some(saved));
            }
        }
        Ok(None)
    }
}
