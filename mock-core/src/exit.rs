//! Failing the whole test run, for a failure that no panic can report.
//!
//! The text goes straight to the standard error, because the harness shows what it has captured
//! only for tests that fail.

use std::io::{self, Write};

/// The exit code of a harness whose tests have failed.
pub(crate) const TESTS_FAILED: i32 = 101;

/// Ends the process at once, although other tests may still be running.
pub(crate) fn fail_now(report: &str) -> ! {
    print(report);
    std::process::exit(TESTS_FAILED)
}

fn print(report: &str) {
    // There is nowhere else to report that the standard error is closed.
    let _ = writeln!(io::stderr(), "\n{report}");
}

/// Calls `report` when the process exits, after the harness's summary. If it gives a text, the run
/// fails with that. Only the first `report` that this function is given counts.
///
/// Returns false if the system cannot call anything at exit.
#[cfg(all(any(unix, windows), not(miri)))]
pub(crate) fn check_at_exit(report: fn() -> Option<String>) -> bool {
    use std::ffi::c_int;
    use std::sync::OnceLock;

    // SAFETY: These are the signatures that the C standard and POSIX give the two functions.
    // Neither has a precondition: `handler` is a plain function, which lives as long as the program.
    #[expect(unsafe_code, reason = "std cannot run code at exit, nor change the exit code there")]
    unsafe extern "C" {
        safe fn atexit(handler: extern "C" fn()) -> c_int;
        safe fn _exit(code: c_int) -> !;
    }

    static REPORT: OnceLock<fn() -> Option<String>> = OnceLock::new();

    extern "C" fn handler() {
        if let Some(report) = REPORT.get().and_then(|report| report()) {
            print(&report);
            // `std::process::exit` must not be called while the process is already exiting.
            _exit(TESTS_FAILED);
        }
    }

    static IS_REGISTERED: OnceLock<bool> = OnceLock::new();
    *IS_REGISTERED.get_or_init(|| REPORT.set(report).is_ok() && atexit(handler) == 0)
}

#[cfg(not(all(any(unix, windows), not(miri))))]
pub(crate) fn check_at_exit(_report: fn() -> Option<String>) -> bool {
    false
}
