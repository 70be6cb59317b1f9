//! The life of a suite's shared value, as a test of its own: its blocks are verified at teardown.

use std::sync::Arc;

use super::owner::{Keeper, Owner};
use super::supervisor::{Supervision, Supervisor};
use crate::ownership::{Sharing, Test};

pub(crate) struct Fixture {
    supervision: Supervision,
    sharing: Arc<Sharing>,
    /// Of the blocks that would otherwise end with the function that builds the value.
    _owner: Arc<Owner>,
}

impl Fixture {
    pub fn open(name: &'static str) -> Self {
        let test = Test::for_shared_value();
        let supervisor = Supervisor::of(Arc::clone(&test), true);
        let (sharing, owner) = (Sharing::attach_to(&test, name), Owner::mockery());
        test.attachments.get_or_insert_with(|| Keeper(Arc::downgrade(&owner)));
        Fixture { supervision: supervisor.supervision(), sharing, _owner: owner }
    }

    pub fn set_up<T>(&self, build: impl FnOnce() -> T) -> T {
        let _supervisor = self.supervision.resume();
        let built = build();
        self.sharing.close_to_lines();
        built
    }

    pub fn sharing(&self) -> Arc<Sharing> {
        Arc::clone(&self.sharing)
    }

    /// Gives the failures that no test has reported. `keeps_stakes` is for one that has none.
    pub fn close(
        self,
        tear_down: impl FnOnce() -> Result<(), String>,
        keeps_stakes: bool,
    ) -> Vec<String> {
        let supervisor = self.supervision.resume();
        let panic = tear_down().err();
        let pot = self.supervision.pot();
        self.supervision.forget_what_was_shown();
        let mut failures = supervisor.finish(panic.is_some());
        failures.retain(|report| panic.as_ref().is_none_or(|panic| !panic.contains(report)));
        failures.splice(..0, panic);
        if failures.is_empty() && keeps_stakes {
            failures.extend(pot.win().err());
        }
        failures
    }
}
