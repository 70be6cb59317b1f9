//! Asks the standard test harness about its tests, by starting this binary again with flags that
//! run none of them. Suites ask which tests are selected; the rest is asked only after a failure.

use std::collections::BTreeSet;
use std::env;
use std::fs::File;
use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

/// Is set for the second process, so that a binary which ignores the flags cannot start a third.
const IS_BEING_ASKED: &str = "IMPOSTERIZE_IS_LISTING";

/// This binary, ready to be given its flags. `None` where it cannot be started.
fn command() -> Option<Command> {
    if cfg!(miri) || env::var_os(IS_BEING_ASKED).is_some() {
        return None;
    }
    let mut command = Command::new(env::current_exe().ok()?);
    command.env(IS_BEING_ASKED, "1");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    Some(command)
}

fn output_of(child: Child) -> Option<String> {
    let output = child.wait_with_output().ok().filter(|output| output.status.success())?;
    String::from_utf8(output.stdout).ok()
}

/// A run of `--list` that has been started. Several can be under way at once.
pub(crate) struct Listing(Child);

impl Listing {
    /// `select` adds the flags and filters that choose the tests.
    pub fn start(select: impl FnOnce(&mut Command)) -> Option<Self> {
        let mut command = command()?;
        command.args(["--list", "--format", "terse"]);
        select(&mut command);
        command.spawn().ok().map(Listing)
    }

    pub fn names(self) -> Option<BTreeSet<String>> {
        let text = output_of(self.0)?;
        let names = text.lines().filter_map(|line| line.strip_suffix(": test"));
        Some(names.map(str::to_owned).collect())
    }
}

/// Whether the standard harness has a test called `name`. False when there is no answer.
pub(crate) fn has_test(name: &str) -> bool {
    static NAMES: LazyLock<Option<BTreeSet<String>>> = LazyLock::new(|| {
        let is_standard = has_standard_harness().unwrap_or(false);
        is_standard.then(|| Listing::start(|_| ())?.names())?
    });
    NAMES.as_ref().is_some_and(|names| names.contains(name))
}

/// Whether the test called `name` has `#[should_panic]`. False when there is no answer.
pub(crate) fn should_panic(name: &str) -> bool {
    // With `--bench` the harness skips every test, but still prints a line for each. That line
    // leaves out `should panic` for a test that is ignored as well.
    let flags = ["--exact", name, "--bench", "--include-ignored"];
    let ask = || output_of(command()?.args(flags).spawn().ok()?);
    has_test(name) && ask().is_some_and(|text| text.contains(&format!("{name} - should panic")))
}

/// Whether this binary was linked with libtest. Any other program, such as a target with
/// `harness = false`, might ignore `--list` and do all its work a second time.
fn has_standard_harness() -> io::Result<bool> {
    const CHUNK_BYTES: u64 = 1 << 20;
    // The sign is a variable that only libtest reads. Written in capitals here, it would find itself.
    let sign = "__rust_test_invoke".to_uppercase();
    let mut binary = File::open(env::current_exe()?)?;
    let mut chunk = Vec::new();
    while binary.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk)? > 0 {
        if String::from_utf8_lossy(&chunk).contains(&sign) {
            return Ok(true);
        }
        // The end of the chunk is kept, since the sign may lie across two chunks.
        chunk.drain(..chunk.len().saturating_sub(sign.len()));
    }
    Ok(false)
}
