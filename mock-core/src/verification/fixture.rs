//! The life of a suite's shared value, as a test of its own: its blocks are verified at teardown.

use std::sync::Arc;

use super::owner::{Owner, SetUpOwner};
use super::supervisor::Run;
use crate::ownership::{Sharing, Test};

pub(crate) struct Fixture {
    run: Run,
    sharing: Arc<Sharing>,
    /// Owns the blocks that would otherwise end with the function that builds the value.
    _owner: Arc<Owner>,
}

impl Fixture {
    pub fn open(name: &'static str) -> Self {
        let run = Run::start(Test::for_shared_value(), true);
        let _supervisor = run.enter();
        let sharing = Sharing::attach_to(run.test(), name);
        let owner = Owner::mockery();
        run.test().attachments.get_or_insert_with(|| SetUpOwner(Arc::downgrade(&owner)));
        Fixture { run, sharing, _owner: owner }
    }

    pub fn set_up<T>(&self, build: impl FnOnce() -> T) -> T {
        let _supervisor = self.run.enter();
        let built = build();
        self.sharing.close_to_lines();
        built
    }

    pub fn sharing(&self) -> Arc<Sharing> {
        Arc::clone(&self.sharing)
    }

    /// Gives the failures that no test has reported. If there are none, and `may_commit`, it makes
    /// the value's pending writes.
    pub fn close(
        self,
        tear_down: impl FnOnce() -> Result<(), String>,
        may_commit: bool,
    ) -> Vec<String> {
        let supervisor = self.run.enter();
        let panic = tear_down().err();
        let writes = self.run.take_writes();
        self.run.forget_shown_failures();
        let findings = supervisor.finish(panic.is_some());
        let mut failures: Vec<_> =
            findings.failures.iter().map(|failure| failure.text.to_string()).collect();
        failures.retain(|report| panic.as_ref().is_none_or(|panic| !panic.contains(report)));
        failures.splice(..0, panic);
        if failures.is_empty() && may_commit {
            failures.extend(writes.commit().err());
        }
        failures
    }
}
