//! Every use of a thread's name or of a backtrace, each with what happens when it is wrong.
//!
//! The standard harness does not tell a library where a test starts or ends, so these are the only
//! signs of it. Reading a backtrace is slow, and is done only when something has already failed.

use std::backtrace::Backtrace;
use std::cell::Cell;
use std::sync::{LazyLock, mpsc};
use std::thread;

use crate::harness;

/// The current thread's name, for a message or for naming another thread. It decides nothing.
pub(crate) fn thread_name() -> Option<String> {
    thread::current().name().map(str::to_owned)
}

/// The current thread's name, if it could be a test's: the harness names each thread after its test.
///
/// A worker called `app::worker` passes too. So the name alone never keeps a failure from the test
/// that made the mock: that takes [`is_thread_of_a_test`].
pub(crate) fn test_name() -> Option<String> {
    thread_name().filter(|name| is_path(name) && name != "main")
}

fn is_path(name: &str) -> bool {
    name.chars().all(|c| !c.is_ascii() || c.is_ascii_alphanumeric() || "_:#".contains(c))
}

/// Whether the current thread has a name such as `tokio-runtime-worker`, which no test can have, and
/// so may run the tasks of many tests.
///
/// If it serves only one test, its guards are still told apart, so an outer one hears less of what
/// an inner one has reported. If a pool goes unrecognised, its tasks count as one test, and a broken
/// one can fail the others. Either way, some guard reports each failure.
pub(crate) fn is_pool_thread() -> bool {
    thread_name().is_some_and(|name| !is_path(&name))
}

/// Whether the stack shows that the standard harness started the current thread, to run a test.
///
/// No worker can pass for that. A stripped build always gives "no", so there a wrong call on a mock
/// that tests share is blamed on the test that made the mock too.
pub(crate) fn is_thread_of_a_test() -> bool {
    test_name().is_some() && Stack::capture().frames().iter().any(Frame::is_of_harness)
}

/// Whether the threads called `caller` and `other` seem to run different tests.
///
/// This also serves harnesses that we cannot ask. If `caller` is really a worker of `other`, and the
/// standard harness does not show that, only a guard on the worker reports its wrong call.
pub(crate) fn are_different_tests(caller: Option<&str>, other: Option<&str>) -> bool {
    let (Some(caller), Some(other)) = (caller, other) else { return false };
    caller != other && (harness::has_test(caller) || !harness::has_test(other))
}

/// Picks the test to name when the run fails: the one that stated a block, unless that may have been
/// a worker of the one that made the mock.
///
/// A wrong pick misleads the message. It excuses the failure only if a worker has the exact name of
/// a `#[should_panic]` test.
pub(crate) fn likelier_test<'n>(
    stater: Option<&'n str>,
    maker: Option<&'n str>,
) -> Option<&'n str> {
    stater.filter(|&name| Some(name) == maker || harness::has_test(name)).or(maker).or(stater)
}

/// How much the current thread looks like a test, which may wait for `statics_on_all_threads()`.
pub(crate) enum Likeness {
    /// The harness has a test of this name. A worker that borrows the name may wait for ever.
    Listed,
    /// The name has a module in it. A test of another harness is refused if it has to wait long.
    Path,
    None,
}

pub(crate) fn likeness_to_a_test() -> Likeness {
    match test_name() {
        Some(name) if harness::has_test(&name) => Likeness::Listed,
        Some(name) if name.contains("::") => Likeness::Path,
        _ => Likeness::None,
    }
}

/// Whether the current thread is inside a spawned task, whose executor catches panics.
///
/// A wrong "no", as in every stripped build, leaves a failure to a panic that nobody may see. A
/// wrong "yes" fails the run for a report that the test has caught.
pub(crate) fn is_in_task() -> bool {
    Stack::capture().frames().iter().any(Frame::is_of_task)
}

/// Whether the current thread is dropping its thread-locals, where a panic aborts the process.
///
/// The check compares addresses, so it needs no symbols. Where there are no backtraces at all, the
/// answer is a wrong "no", and the run then fails by that abort.
pub(crate) fn is_thread_ending() -> bool {
    static ADDRESSES: LazyLock<Vec<String>> =
        LazyLock::new(|| addresses_of_an_ending_thread().unwrap_or_default());
    Stack::capture().frames().iter().any(|frame| ADDRESSES.contains(&frame.address))
}

/// Lets a thread run and end, and gives the outermost addresses that its stack has only as it ends.
fn addresses_of_an_ending_thread() -> Option<Vec<String>> {
    struct Sample(mpsc::Sender<Stack>);

    impl Drop for Sample {
        fn drop(&mut self) {
            let _ = self.0.send(Stack::capture());
        }
    }

    thread_local!(static AT_THE_END: Cell<Option<Sample>> = const { Cell::new(None) });

    let (sender, stacks) = mpsc::channel();
    let sample = move || {
        drop(Sample(sender.clone()));
        AT_THE_END.set(Some(Sample(sender)));
    };
    thread::Builder::new().spawn(sample).ok()?.join().ok()?;
    let running = stacks.try_recv().ok()?.frames();
    let ending = stacks.try_recv().ok()?.frames();
    // The first is where the system turns to ending the thread. The main thread ends by another
    // way, which leads to the second: the function that runs the destructors.
    let outermost = ending.iter().rev().skip(shared_callers(&running, &ending)).take(2);
    Some(outermost.map(|frame| frame.address.clone()).collect())
}

/// How many of the outermost frames two stacks have in common.
fn shared_callers(one: &[Frame], other: &[Frame]) -> usize {
    let pairs = one.iter().rev().zip(other.iter().rev());
    pairs.take_while(|(one, other)| one.address == other.address).count()
}

/// A backtrace. Capturing it is quick, and the slow search for names waits until it is read.
pub struct Stack(Backtrace);

impl Stack {
    #[inline(never)]
    #[must_use]
    pub fn capture() -> Self {
        Stack(Backtrace::force_capture())
    }

    /// The frames, innermost first. An inlined function repeats the address of its host.
    fn frames(&self) -> Vec<Frame> {
        parse_frames(&format!("{:#}", self.0))
    }
}

#[derive(Debug, PartialEq)]
struct Frame {
    address: String,
    /// The function's path. Sparse debug info gives only its last name, and a stripped build none.
    name: String,
    file: String,
}

/// Reads lines such as `7: 0x55d0 - app::run::h1f`, each followed by `at src/app.rs:3:5` if known.
fn parse_frames(text: &str) -> Vec<Frame> {
    let mut frames: Vec<Frame> = Vec::new();
    for line in text.lines().map(str::trim) {
        if let (Some(file), Some(frame)) = (line.strip_prefix("at "), frames.last_mut()) {
            frame.file = file.replace('\\', "/");
        } else if let Some((start, name)) = line.split_once(" - ") {
            let address = start.rsplit(' ').next().unwrap_or(start).to_owned();
            frames.push(Frame { address, name: plain_path(name), file: String::new() });
        }
    }
    frames
}

/// Gives `a::b` for `a[1f]::b::<T>::h0123456789abcdef`, so that spellings can be compared.
fn plain_path(name: &str) -> String {
    let mut depth = 0_usize;
    let mut outside_brackets = String::new();
    for character in name.replace("->", "").chars() {
        match character {
            '<' | '[' => depth += 1,
            '>' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 => outside_brackets.push(character),
            _ => {}
        }
    }
    let is_hash = |word: &str| {
        word.len() == 17 && word.starts_with('h') && u64::from_str_radix(&word[1..], 16).is_ok()
    };
    let words = outside_brackets.split("::").filter(|word| !word.is_empty() && !is_hash(word));
    words.collect::<Vec<_>>().join("::")
}

impl Frame {
    fn is_of_harness(&self) -> bool {
        self.name.starts_with("test::run_test")
            || self.name.starts_with("test::__rust_begin_short_backtrace")
            || self.file.contains("library/test/src/")
    }

    /// async-task is what smol and async-std spawn with.
    fn is_of_task(&self) -> bool {
        self.name.starts_with("tokio::runtime::task::")
            || self.name.starts_with("async_task::raw::")
            || self.file.contains("tokio") && self.file.contains("/src/runtime/task/")
            || self.file.contains("async-task") && self.file.contains("/src/raw.rs")
    }

    fn is_of_executor(&self) -> bool {
        ["poll", "block_on"].iter().any(|word| self.name.contains(word))
    }
}

/// The call of a function from which a false `assume!` is about to return.
pub struct FunctionCall {
    /// The function captures this stack itself.
    direct: Stack,
    /// The function captures this stack through a closure, which any optimiser would inline.
    through_closure: Stack,
}

impl FunctionCall {
    #[must_use]
    pub fn new(direct: Stack, through_closure: Stack) -> Self {
        FunctionCall { direct, through_closure }
    }

    /// Whether the current thread is still inside this call.
    ///
    /// An inlined function gets the answer for its host, which may be a wrong "yes". That can
    /// excuse the block of one closure for an assumption in another closure that it calls.
    pub(crate) fn is_under_way(&self) -> bool {
        let direct = self.direct.frames();
        let callers = shared_callers(&direct, &self.through_closure.frames());
        shared_callers(&direct, &Stack::capture().frames()) >= callers
    }

    /// Whether `function` is known not to have been inlined, so that `is_under_way` is exact.
    ///
    /// A build that is both optimised and stripped gives a wrong "no". That excuses nothing, so a
    /// test that the function skips fails by its unmet expectations.
    pub(crate) fn has_own_frame(&self, function: &str) -> bool {
        let direct = self.direct.frames();
        let through_closure = self.through_closure.frames();
        let depth = |frames: &[Frame]| frames.chunk_by(|a, b| a.address == b.address).count();
        let is_unoptimised = depth(&through_closure) > depth(&direct);

        let path = plain_path(function);
        let host = direct.iter().rev().nth(shared_callers(&direct, &through_closure));
        let is_named =
            |host: &Frame| host.name == path || path.ends_with(&format!("::{}", host.name));
        is_unoptimised || host.is_some_and(is_named)
    }

    /// Whether an executor is running the function, as it does the body of an async test.
    ///
    /// A wrong "no", as in a stripped build, fails a skipped test whose tasks hold unmet
    /// expectations.
    pub(crate) fn is_polled(&self) -> bool {
        self.direct.frames().iter().any(Frame::is_of_executor)
    }
}

/// Whether the function at `path`, which starts with its crate, is the test called `test_name`.
///
/// A wrong "no" excuses nothing. A wrong "yes" takes a worker that is named after a helper which it
/// runs; a false `assume!` in that helper then excuses what the worker itself has expected.
pub(crate) fn is_function_of_test(path: &str, test_name: &str) -> bool {
    // Our attributes move a body into `__body`. rstest and googletest move it into a function of
    // the test's own name, and googletest puts that in a closure.
    let path = path.replace("::__body", "").replace("::{{closure}}::", "::");
    let mut names: Vec<_> = path.split("::").skip(1).collect();
    if let [.., outer, inner] = names[..] {
        if outer == inner && names.join("::") != test_name {
            names.pop();
        }
    }
    // rstest and test_case make a module of a function that has cases, with a test for each.
    let rest = test_name.strip_prefix(&names.join("::"));
    rest.is_some_and(|rest| {
        rest.is_empty() || rest.starts_with("::case_") || rest.starts_with("::test_case_")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_are_read_with_and_without_symbols() {
        let text = "   0:     0x55d0 - app::run::h0123456789abcdef\n\
                    \x20              at C:\\app\\src\\lib.rs:3:5\n\
                    \x20  1:     0x7f01 - <unknown>\n";
        let frame = |address: &str, name: &str, file: &str| Frame {
            address: address.to_owned(),
            name: name.to_owned(),
            file: file.to_owned(),
        };
        let expected =
            [frame("0x55d0", "app::run", "C:/app/src/lib.rs:3:5"), frame("0x7f01", "", "")];
        assert_eq!(parse_frames(text), expected);
    }

    #[test]
    fn a_path_loses_its_arguments_and_hashes() {
        assert_eq!(
            plain_path("app[1f]::run::<fn() -> Vec<u8>>::{closure#0}"),
            "app::run::{closure#0}"
        );
        assert_eq!(
            plain_path("drop_in_place<tokio::runtime::task::JoinHandle<()>>"),
            "drop_in_place"
        );
    }

    #[test]
    fn a_test_is_known_through_the_wrappers_of_attributes() {
        for path in [
            "app::db::saves",
            "app::db::saves::saves",
            "app::db::saves::__body::{{closure}}::saves",
        ] {
            assert!(is_function_of_test(path, "db::saves"), "{path}");
        }
        assert!(is_function_of_test("app::db::saves", "db::saves::case_1"));
        assert!(is_function_of_test("app::saves::saves", "saves::saves"));
        for helper in
            ["app::db", "app::db::save", "app::db::saves::helper", "app::db::saves::{{closure}}"]
        {
            assert!(!is_function_of_test(helper, "db::saves"), "{helper}");
        }
    }

    #[test]
    fn only_the_harness_starts_the_thread_of_a_test() {
        assert!(is_thread_of_a_test(), "this test needs a build with symbols");
        for name in ["app::worker".to_owned(), thread_name().unwrap()] {
            let worker = thread::Builder::new().name(name).spawn(is_thread_of_a_test);
            assert!(!worker.unwrap().join().unwrap());
        }
    }
}
