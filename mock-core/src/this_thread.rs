//! What the current thread's name and stack tell, since no test harness says where a test ends.
//!
//! Reading the stack is slow, so it is asked only on the way to a failure or after a long wait.

use std::backtrace::Backtrace;
use std::io::{self, Write};
use std::thread;

/// The exit code of a harness whose tests have failed.
const TESTS_FAILED: i32 = 101;

/// Cheaper than a `ThreadId`, and distinct among the threads that are alive.
pub(crate) fn mark() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// The thread's name if it is a path, as the name of a test's own thread is.
pub(crate) fn test_name() -> Option<String> {
    let is_path = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || "_:#".contains(c));
    thread::current().name().filter(is_path).map(str::to_owned)
}

/// Whether it has a name such as `tokio-runtime-worker`, and so may run the tasks of many tests.
pub(crate) fn is_pool_worker() -> bool {
    thread::current().name().is_some() && test_name().is_none()
}

/// Whether the harness started it for a test, where the name alone could be a worker's.
pub(crate) fn is_run_by_harness() -> bool {
    test_name().is_some_and(|name| name.contains("::") || is_inside("test::run_test"))
}

/// Whether it is dropping its thread-locals, where a panic aborts the process.
pub(crate) fn is_ending() -> bool {
    any_frame(|name| name.contains("sys::thread_local::") && name.contains("::destr"))
}

/// Whether `function` is running. One that was inlined without debug info is not seen.
pub(crate) fn is_inside(function: &str) -> bool {
    let path = without_arguments(function);
    // Sparse debug info leaves out the path of a generic or inlined function.
    let short = path.rsplit("::").next().unwrap_or(path);
    any_frame(|name| {
        let rest = name.strip_prefix(path);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([':', '<']))
            || without_arguments(name) == short
    })
}

/// `a::b` for `a::b<T>`. A path that starts with `<` is a trait method's, and stays whole.
fn without_arguments(name: &str) -> &str {
    name.split('<').next().filter(|path| !path.is_empty()).unwrap_or(name)
}

fn any_frame(is_wanted: impl Fn(&str) -> bool) -> bool {
    let stack = Backtrace::force_capture().to_string();
    stack.lines().filter_map(|frame| frame.split_once(": ")).any(|(_, name)| is_wanted(name))
}

/// For a failure that no panic can report. It goes past the harness, whose capture would be lost.
pub(crate) fn end_process(report: &str) -> ! {
    let thread = thread::current();
    let name = thread.name().unwrap_or("<unnamed>");
    let _ = writeln!(io::stderr(), "\nthread '{name}' ends the test run:\n{report}");
    std::process::exit(TESTS_FAILED)
}
