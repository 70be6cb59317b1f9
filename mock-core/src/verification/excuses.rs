//! Unmet lines that are no failure, since the test has been skipped or cut short.

use std::panic::Location;

use parking_lot::Mutex;

use super::stated::Stated;
use crate::ownership::Test;
use crate::serial::next_serial;
use crate::this_thread;

const CLOSURE: &str = "::{{closure}}";
/// What `#[rules]` calls the function that it moves a test's body into.
const WRAPPED_BODY: &str = "::__body";

#[derive(Default)]
struct Excuses(Mutex<Known>);

#[derive(Clone, Copy, Default)]
struct Known {
    /// All blocks older than this serial are excused.
    abandoned_before: u64,
    assumption: Option<Assumption>,
}

/// A false assumption, which returns from the function that it stands in.
#[derive(Clone, Copy)]
struct Assumption {
    serial: u64,
    function: &'static str,
    place: &'static Location<'static>,
    is_in_the_test_itself: bool,
}

/// Excuses all lines so far, but no failure.
pub(super) fn abandon(test: &Test) {
    test.attachments.get_or_insert_with(Excuses::default).0.lock().abandoned_before = next_serial();
}

/// The path of the function that a closure stands in, from the name of the closure's type.
pub(super) fn function_around(closure: &'static str) -> &'static str {
    closure.strip_suffix(CLOSURE).unwrap_or(closure)
}

/// Excuses the lines that a return from the function around `closure` cuts short, but no failure.
#[track_caller]
pub(crate) fn excuse_return_from(closure: &'static str) {
    let Some(test) = Test::existing() else { return };
    let function = function_around(closure);
    let assumption = Assumption {
        serial: next_serial(),
        function,
        place: Location::caller(),
        is_in_the_test_itself: is_the_test_itself(without_closures(function)),
    };
    test.attachments.get_or_insert_with(Excuses::default).0.lock().assumption = Some(assumption);
}

pub(super) fn is_excused(stated: &Stated) -> bool {
    let (own, of_home) = (known_to(&stated.origin.test), known_to(&stated.reporter.home));
    stated.origin.serial < own.abandoned_before.max(of_home.abandoned_before)
        || own.assumption.is_some_and(|assumption| assumption.excuses(stated))
}

fn known_to(test: &Test) -> Known {
    test.attachments.get::<Excuses>().map(|excuses| *excuses.0.lock()).unwrap_or_default()
}

impl Assumption {
    fn excuses(self, Stated { line, origin, .. }: &Stated) -> bool {
        if origin.serial > self.serial {
            return false;
        }
        if !origin.is_handed_over {
            // The closures of one function all have one path.
            let is_above =
                line.place.file() != self.place.file() || line.place.line() <= self.place.line();
            return origin.function == self.function && is_above;
        }
        // Only the stack can tell whether that return is what drops a `Mockery` or an impostor.
        let inner = self.function.strip_prefix(origin.function);
        let leaves_only_a_closure = inner.is_some_and(|inner| inner.starts_with(CLOSURE));
        let function = without_closures(self.function);
        !leaves_only_a_closure && (self.is_in_the_test_itself || this_thread::is_inside(function))
    }
}

/// The body of an `async fn` is a closure too.
fn without_closures(function: &str) -> &str {
    function.trim_end_matches(CLOSURE)
}

fn is_the_test_itself(function: &str) -> bool {
    let in_crate = function.split_once("::").map_or(function, |(_, path)| path);
    let is_named_so = |test: String| {
        // rstest makes a module of a test, with a function for each case.
        test.strip_prefix(in_crate)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with("::case_"))
    };
    function.ends_with(WRAPPED_BODY) || this_thread::test_name().is_some_and(is_named_so)
}
