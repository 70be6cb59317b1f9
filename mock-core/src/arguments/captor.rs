//! Keeping copies of the arguments of accepted calls.

use std::fmt::{self, Debug, Formatter};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use parking_lot::Mutex;

use super::expected::Expected;
use super::mismatch::{Mismatch, Part};
use crate::text::Shown;

/// Collects copies of an argument, for checks after the calls.
///
/// Write `captor.capture()` as the argument. It matches anything, and copies the argument only if
/// the line takes the call. A `&str` is kept as a `String`, a `&[T]` as a `Vec<T>`.
///
/// The argument must be `Clone`. To keep one that is not, send it through a channel in `.answers(..)`.
///
/// ```
/// # use imposterize::prelude::*;
/// #[imposter]
/// trait Mailer {
///     fn send(&self, text: &str);
/// }
///
/// let (mailer, sent) = (MockMailer::new(), Captor::new());
/// expectations! { allowing(mailer).send(sent.capture()); }
/// mailer.send("hello");
/// assert_eq!(sent.values(), ["hello"]);
/// ```
pub struct Captor<T>(Arc<Mutex<Vec<Captured<T>>>>);

struct Captured<T> {
    call: u64,
    value: T,
}

impl<T> Captor<T> {
    /// A captor that has nothing yet.
    #[must_use]
    pub fn new() -> Self {
        Captor(Arc::default())
    }

    /// Stands for an argument in a line.
    #[must_use]
    pub fn capture(&self) -> Capture<T> {
        Capture(self.clone())
    }
}

impl<T: Clone> Captor<T> {
    /// Everything captured so far, oldest first.
    #[must_use]
    pub fn values(&self) -> Vec<T> {
        self.0.lock().iter().map(|captured| captured.value.clone()).collect()
    }

    /// What was captured last.
    ///
    /// # Panics
    ///
    /// If nothing was captured.
    #[must_use]
    #[track_caller]
    pub fn last(&self) -> T {
        let last = self.0.lock().last().map(|captured| captured.value.clone());
        last.expect("the captor is empty: no call was accepted by a line that captures with it")
    }
}

// No panic leaves its list half changed.
impl<T> UnwindSafe for Captor<T> {}
impl<T> RefUnwindSafe for Captor<T> {}

impl<T> Default for Captor<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// Clones share what is captured.
impl<T> Clone for Captor<T> {
    fn clone(&self) -> Self {
        Captor(Arc::clone(&self.0))
    }
}

impl<T> Debug for Captor<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "Captor({} captured)", self.0.lock().len())
    }
}

pub struct Capture<T>(Captor<T>);
pub struct ByCaptor;

#[diagnostic::do_not_recommend]
impl<T: ToOwned<Owned = Owned> + ?Sized, Owned> Expected<T, ByCaptor> for Capture<Owned> {
    const CAPTURES: bool = true;

    fn is_met_by(&self, _: &T) -> bool {
        true
    }

    fn mismatch(&self, part: Part, _: Shown<'_>, _: &T, _: Shown<'_>) -> Mismatch {
        Mismatch::new(part, "anything".to_owned(), String::new())
    }

    fn capture(&self, actual: &T, call: u64) {
        let value = actual.to_owned();
        // A later call may have been quicker to copy.
        let mut all = self.0.0.lock();
        let at = all.partition_point(|earlier| earlier.call <= call);
        all.insert(at, Captured { call, value });
    }
}
