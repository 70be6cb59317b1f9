//! The terms on which a suite's tests may use the mocks of one shared value.

use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::Test;
use crate::serial::next_serial;

/// The terms are attached to the `Test` as which the value was built, the maker of its mocks.
pub(crate) struct Sharing {
    pub name: &'static str,
    maker: Weak<Test>,
    access: Mutex<Access>,
}

enum Access {
    SetUp,
    Shared,
    /// One test has the value as `&mut`.
    Exclusive {
        since: u64,
        at_its_end: Vec<Box<dyn FnOnce() + Send>>,
    },
}

impl Sharing {
    pub fn attach_to(maker: &Arc<Test>, name: &'static str) -> Arc<Self> {
        let access = Mutex::new(Access::SetUp);
        maker.attachments.get_or_insert_with(|| Sharing {
            name,
            maker: Arc::downgrade(maker),
            access,
        })
    }

    pub fn of(test: &Test) -> Option<Arc<Self>> {
        test.attachments.get()
    }

    pub fn is_in_set_up(&self) -> bool {
        matches!(*self.access.lock(), Access::SetUp)
    }

    /// Whether a line that is stated now could meet only the calls that it is meant for.
    pub fn takes_lines(&self) -> bool {
        let is_own =
            || Test::existing().is_some_and(|test| Arc::as_ptr(&test) == self.maker.as_ptr());
        !matches!(*self.access.lock(), Access::Shared) || is_own()
    }

    pub fn open_to_lines(&self) {
        *self.access.lock() = Access::Exclusive { since: next_serial(), at_its_end: Vec::new() };
    }

    /// Ends the set-up, or a test's sole use.
    pub fn close_to_lines(&self) {
        let ended = std::mem::replace(&mut *self.access.lock(), Access::Shared);
        if let Access::Exclusive { at_its_end, .. } = ended {
            at_its_end.into_iter().rev().for_each(|undo| undo());
        }
    }

    /// Has `undo` run when the test that has sole use ends, to take back what it did to a mock.
    pub fn undo_at_the_end(&self, undo: impl FnOnce() + Send + 'static) {
        if let Access::Exclusive { at_its_end, .. } = &mut *self.access.lock() {
            at_its_end.push(Box::new(undo));
        }
    }

    /// The serial from which on calls are those of the test that has sole use.
    pub fn exclusive_since(&self) -> Option<u64> {
        match *self.access.lock() {
            Access::Exclusive { since, .. } => Some(since),
            _ => None,
        }
    }

    /// Makes `test` a user of the value's mocks, so that it hears of wrong calls from any thread.
    pub fn add_user(&self, test: &Arc<Test>) {
        self.maker.upgrade().iter().for_each(|maker| maker.users.insert(test));
    }
}
