//! Which test this thread is working for.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use super::{Reporter, Test};

thread_local! {
    static CURRENT: RefCell<Context> =
        const { RefCell::new(Context { test: Weak::new(), answering: None }) };
}

#[derive(Clone, Default)]
pub(crate) struct Context {
    test: Weak<Test>,
    /// The impostor whose answer is running. The code under test may swallow any panic here.
    pub answering: Option<Arc<Reporter>>,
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

    /// On whichever thread an answer runs, it works for the test that stated its line.
    pub fn of_answer(stated_by: &Weak<Test>, impostor: &Arc<Reporter>) -> Self {
        let test = stated_by.upgrade().unwrap_or_else(|| Arc::clone(&impostor.home));
        Context { answering: Some(Arc::clone(impostor)), ..Context::of(&test) }
    }

    #[must_use]
    pub fn enter(self) -> Entered {
        Entered(self.install())
    }

    /// Returns the context that it replaces. A thread that is ending has none.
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

    /// Parts what this thread does next from this test, if that is the one it works for.
    pub(super) fn leave(&self) {
        let Context { test, answering } = Context::current();
        if std::ptr::eq(test.as_ptr(), self) && answering.is_none() {
            Context::default().install();
        }
    }
}

/// For a report that is about to be raised. It is then spent, unless an answer raises it.
pub(crate) fn note_raised(report: &str) {
    let Context { test, answering } = Context::current();
    match (answering, test.upgrade()) {
        (Some(impostor), _) => impostor.remember(report),
        (None, Some(test)) => test.note_spent(report),
        (None, None) => {}
    }
}
