//! The points at which a mock with the option `migrated` follows mockall.
//!
//! The generated code names a policy for each mock type. The table, the selection, the dispatch and
//! a block consult it, and are otherwise the same for all mocks.

/// Whose rules a mock follows.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Policy {
    #[default]
    Standard,
    /// The rules of mockall, so that a test which has been moved from there keeps its verdict.
    Migrated,
}

impl Policy {
    /// Whether calls go to the oldest expectation that matches, whichever block has stated it.
    pub(crate) fn prefers_oldest(self) -> bool {
        self == Policy::Migrated
    }

    /// Whether a block without an owner leaves its expectations to be verified by the mock.
    pub(crate) fn verifies_at_drop(self) -> bool {
        self == Policy::Migrated
    }

    /// Whether every closure that answers is behind a lock, which a panic in it poisons.
    pub(crate) fn locks_answers(self) -> bool {
        self == Policy::Migrated
    }

    /// Whether a provided method's body, or the result's default, stands in for a missing answer.
    pub(crate) fn supplies_answers(self) -> bool {
        self == Policy::Standard
    }
}
