//! Laying out code that this program has written.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// By rustfmt, with the settings of `folder`. Without rustfmt it stays as it is.
pub fn formatted(items: &str, folder: &Path) -> String {
    let format = || {
        let mut command = Command::new("rustfmt");
        command.arg("--edition=2021").current_dir(folder).stderr(Stdio::null());
        let mut rustfmt = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
        let written = rustfmt.stdin.take()?.write_all(items.as_bytes());
        let output = rustfmt.wait_with_output().ok()?;
        String::from_utf8(output.stdout).ok().filter(|_| written.is_ok() && output.status.success())
    };
    format().unwrap_or_else(|| items.to_owned())
}

/// For showing only, since it may change a string that has several lines.
pub fn dedented(text: &str, indent: &str) -> String {
    let lines = text.lines().map(|line| line.strip_prefix(indent).unwrap_or(line));
    lines.collect::<Vec<_>>().join("\n")
}
