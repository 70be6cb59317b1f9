//! What a test binary tells `cargo imposterize`. It is no public interface, and has a version.
//!
//! **Before a run**, the binary's bytes hold a *manifest* for each suite: `imposterize-suite/1 `,
//! the path of a module inside the suite's, and then a line for each group of tests that share a
//! value or a prerequisite, with their paths apart by spaces. A zero byte ends it.
//!
//! **During a run** with `IMPOSTERIZE_PROTOCOL=1`, each test of a suite writes two lines to the
//! standard output, past the harness's capture. Their fields are apart by tabs:
//! `imposterize-event/1`, the test's name, and `started`, or else `passed`, `failed` or `blocked`
//! and the failure, in which `\`, tabs and line ends are escaped.

use std::io::{self, Write};
use std::sync::LazyLock;

static IS_WANTED: LazyLock<bool> = LazyLock::new(|| {
    std::env::var_os("IMPOSTERIZE_PROTOCOL").is_some_and(|version| version == "1")
});

pub(super) fn tell(test: &str, event: &str, failure: &str) {
    if *IS_WANTED {
        let failure = failure
            .replace('\\', "\\\\")
            .replace('\t', "\\t")
            .replace('\n', "\\n")
            .replace('\r', "\\r");
        // The harness may have begun a line of its own.
        let line = format!("\nimposterize-event/1\t{test}\t{event}\t{failure}\n");
        drop(io::stdout().write_all(line.as_bytes()));
    }
}
