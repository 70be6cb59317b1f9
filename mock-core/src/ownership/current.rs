//! Which test this thread is working for.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use super::{MockInfo, Test};

thread_local! {
    static CURRENT: RefCell<Context> =
        const { RefCell::new(Context { test: Weak::new(), answering: None }) };
}

#[derive(Clone, Default)]
pub(crate) struct Context {
    test: Weak<Test>,
    /// The mock whose answer is running. The code under test may swallow any panic here.
    pub answering: Option<Arc<MockInfo>>,
}

/// Puts the thread's earlier context back when it is dropped.
pub(crate) struct Entered(Context);

impl Context {
    pub fn current() -> Self {
        CURRENT.try_with(|current| current.borrow().clone()).unwrap_or_default()
    }

    pub fn of(test: &Arc<Test>) -> Self {
        Context { test: Arc::downgrade(test), answering: None }
    }

    /// On whichever thread an answer runs, it works for the test that stated its expectation.
    pub fn of_answer(stated_by: &Weak<Test>, mock: &Arc<MockInfo>) -> Self {
        let test = stated_by.upgrade().unwrap_or_else(|| Arc::clone(&mock.maker));
        Context { answering: Some(Arc::clone(mock)), ..Context::of(&test) }
    }

    #[must_use]
    pub fn enter(self) -> Entered {
        Entered(self.install())
    }

    /// Returns the context that this one replaces. A thread that is ending has none.
    fn install(self) -> Context {
        CURRENT.try_with(|current| current.replace(self)).unwrap_or_default()
    }
}

impl Drop for Entered {
    fn drop(&mut self) {
        std::mem::take(&mut self.0).install();
    }
}

impl Test {
    pub fn existing() -> Option<Arc<Test>> {
        Context::current().test.upgrade()
    }

    pub fn current() -> Arc<Test> {
        Test::existing().unwrap_or_else(|| {
            let test = Test::of_this_thread();
            Context { test: Arc::downgrade(&test), ..Context::current() }.install();
            test
        })
    }

    pub(super) fn is_current(&self) -> bool {
        std::ptr::eq(Context::current().test.as_ptr(), self)
    }

    /// Stops this thread working for the test, and says whether it was.
    pub(super) fn leave(&self) -> bool {
        let was_working = self.is_current() && Context::current().answering.is_none();
        if was_working {
            Context::default().install();
        }
        was_working
    }
}
