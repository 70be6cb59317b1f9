//! Which unmet expectations are no failure, because their test was skipped.
//!
//! A false `assume!` returns from the function that it stands in. That excuses the blocks which end
//! with this return, and no others: a test whose helper gives up goes on, and still owes its calls.

use std::panic::Location;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::stated::{Origin, Stated};
use crate::guesses::{self, FunctionCall};
use crate::ownership::Test;
use crate::serial::next_serial;
use crate::this_thread::Thread;

const CLOSURE: &str = "::{{closure}}";
/// The function that `#[rules]` moves a test's body into.
const WRAPPED_BODY: &str = "::__body";

/// Is attached to a test, once anything has excused some of its blocks.
#[derive(Default)]
struct Excuses(Mutex<Excused>);

#[derive(Clone, Default)]
struct Excused {
    /// All blocks older than this serial are excused.
    before: u64,
    /// The last false assumption that may have left only a helper or a closure.
    assumption: Option<Arc<Assumption>>,
}

/// Is attached to a supervised run whose attribute knows the path of the function that is its body.
struct BodyPath(&'static str);

/// Is attached to a supervised run, and is set to the reason if its own body skips it.
#[derive(Clone, Default)]
pub(crate) struct Skipped(Arc<OnceLock<String>>);

impl Skipped {
    pub fn reason(&self) -> Option<String> {
        self.0.get().cloned()
    }
}

/// The place of a false assumption, as its macro describes that.
pub struct AssumptionSite {
    /// The name of the type of a closure that stands beside the assumption.
    pub closure: &'static str,
    /// Whether a plain `expectations!` block stands in one of the scopes round the assumption.
    pub has_block_in_scope: bool,
    pub call: FunctionCall,
}

struct Assumption {
    serial: u64,
    site: Arc<AssumptionSite>,
    place: &'static Location<'static>,
    thread: Thread,
    /// Set if it stands in a closure in the test's own function. The body of an async test is one too.
    is_in_closure_of_test: bool,
}

/// The path of the function that a closure stands in, from the name of the closure's type.
pub(crate) fn function_around(closure: &'static str) -> &'static str {
    closure.strip_suffix(CLOSURE).unwrap_or(closure)
}

/// Tells the supervised run on this thread which function is the test's own.
pub(crate) fn note_body(path: &'static str) {
    if let Some(test) = Test::existing().filter(|test| test.is_supervised()) {
        test.attachments.get_or_insert_with(|| BodyPath(path));
    }
}

/// Excuses all of a test's expectations so far, but none of its wrong calls.
pub(crate) fn excuse_all(test: &Test) {
    test.attachments.get_or_insert_with(Excuses::default).0.lock().before = next_serial();
    // A skipped test has not passed, so its half-made recording must not replace a tape.
    test.writes.discard();
}

/// Excuses the expectations that a return from the function at `site` cuts short.
pub(crate) fn excuse_return_from(
    site: Arc<AssumptionSite>,
    place: &'static Location<'static>,
    why: &str,
) {
    let Some(test) = Test::existing() else { return };
    let function = function_around(site.closure);
    let body = test.attachments.get::<BodyPath>().map(|body| body.0);
    let is_test = |path: &str| match body {
        Some(body) => path == body,
        None if path.ends_with(WRAPPED_BODY) => true,
        None => test.name.as_ref().is_some_and(|name| guesses::is_function_of_test(path, name)),
    };
    if is_test(function) {
        if let Some(skipped) = body.and_then(|_| test.attached_around::<Skipped>()) {
            skipped.0.get_or_init(|| why.to_owned());
        }
        return excuse_all(&test);
    }
    let assumption = Assumption {
        serial: next_serial(),
        site,
        place,
        thread: Thread::current(),
        // An attribute that has named the body has already looked through its closures.
        is_in_closure_of_test: body.is_none() && is_test(function.trim_end_matches(CLOSURE)),
    };
    if assumption.is_in_closure_of_test {
        test.writes.discard();
    }
    let excuses = test.attachments.get_or_insert_with(Excuses::default);
    excuses.0.lock().assumption = Some(Arc::new(assumption));
}

pub(super) fn is_excused(stated: &Stated) -> bool {
    let excused_in = |test: &Test| {
        test.attachments
            .get::<Excuses>()
            .map(|excuses| excuses.0.lock().clone())
            .unwrap_or_default()
    };
    let of_stater = excused_in(&stated.origin.test);
    let of_maker = excused_in(&stated.mock.maker);
    stated.origin.serial < of_stater.before.max(of_maker.before)
        || of_stater.assumption.is_some_and(|assumption| assumption.excuses(stated))
}

impl Assumption {
    fn excuses(&self, Stated { line, origin, .. }: &Stated) -> bool {
        match origin.has_owner {
            _ if origin.serial > self.serial => false,
            false => self.ends_guard(origin, line.place),
            true => self.ends_owner(origin),
        }
    }

    /// Whether the return drops the guard of a plain block, which takes both to be in one function.
    fn ends_guard(&self, origin: &Origin, expectation: &Location<'_>) -> bool {
        // Two closures in one function have the same path. The other conditions hold for every
        // guard that the return does drop, and serve to tell such closures apart.
        let is_above =
            expectation.file() != self.place.file() || expectation.line() <= self.place.line();
        origin.function == function_around(self.site.closure)
            && self.site.has_block_in_scope
            && is_above
            && (!self.thread.is_current() || self.site.call.is_under_way())
    }

    /// Whether the return is what drops a `Mockery`, or the last clone of an owning mock.
    fn ends_owner(&self, origin: &Origin) -> bool {
        let function = function_around(self.site.closure);
        let call = &self.site.call;
        if function.strip_prefix(origin.function).is_some_and(|rest| rest.starts_with(CLOSURE)) {
            // The block stands outside the closure that has returned, so its function goes on.
            false
        } else if self.is_in_closure_of_test {
            // An async test's mocks may be dropped on its workers, or as its runtime shuts down.
            let is_async_body =
                || !function_around(function).ends_with(CLOSURE) && call.is_polled();
            !self.thread.is_current() || call.is_under_way() || is_async_body()
        } else {
            self.thread.is_current() && call.is_under_way() && call.has_own_frame(function)
        }
    }
}

/// Tells `assume!` whether a plain block is in scope: each imports [`BlockInScope`], whose method
/// then wins over the one that this type derefs to.
pub struct Here(pub Outside);

/// The scope of an assumption that has no block round it.
pub struct Outside;

impl Here {
    pub const PROBE: Here = Here(Outside);
}

impl std::ops::Deref for Here {
    type Target = Outside;

    fn deref(&self) -> &Outside {
        &self.0
    }
}

impl Outside {
    #[must_use]
    pub fn __has_block(&self) -> bool {
        false
    }
}

pub trait BlockInScope: Sized {
    fn __has_block(self) -> bool {
        true
    }
}

impl BlockInScope for Here {}
