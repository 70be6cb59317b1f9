//! This program as cargo's wrapper of rustc. Flags given that way reach the workspace's crates
//! without a change to a manifest, and without a rebuild of their dependencies.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};

use super::Lab;
use crate::files;
use crate::process::{Child, Streams};
use crate::scratch::Scratch;

const FOLDER: &str = "IMPOSTERIZE_SQUEEZE_RUNTIME";
const LINTS: &str = "IMPOSTERIZE_SQUEEZE_LINTS";
const LIBRARY: &str = "lib__squeeze.rlib";
const RUNTIME: [(&str, &str); 6] = [
    ("lib.rs", include_str!("../runtime/lib.rs")),
    ("calls.rs", include_str!("../runtime/calls.rs")),
    ("probe.rs", include_str!("../runtime/probe.rs")),
    ("show.rs", include_str!("../runtime/show.rs")),
    ("steady.rs", include_str!("../runtime/steady.rs")),
    ("value.rs", include_str!("../runtime/value.rs")),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Lints {
    /// As the user has them.
    On,
    Off,
}

pub(super) fn variables(copy: &Scratch, lints: Lints) -> Result<Vec<(&'static str, OsString)>> {
    Ok(vec![
        ("RUSTC_WRAPPER", env::current_exe().context("cannot find this program")?.into()),
        (FOLDER, copy.folder.join("runtime").into()),
        (LINTS, if lints == Lints::On { "on" } else { "off" }.into()),
    ])
}

pub fn build_runtime(lab: &Lab) -> Result<()> {
    let folder = lab.copy.folder.join("runtime");
    RUNTIME.iter().try_for_each(|(name, text)| files::replace(&folder.join(name), text))?;
    let mut rustc = lab.workspace.config()?.tool("rustc").command();
    rustc.args(["--edition=2021", "--crate-type=rlib", "--crate-name=__squeeze", "--out-dir"]);
    rustc.arg(&folder).arg(folder.join("lib.rs")).current_dir(lab.root());
    let (ending, said) = Child::spawn(rustc, Streams::Merged)?.finish(None, &lab.stop)?;
    ensure!(ending.is_success(), "this compiler cannot build the tracer:\n{said}");
    Ok(())
}

/// `None` unless cargo has started this program as that wrapper.
pub fn stand_in() -> Option<ExitCode> {
    let (folder, mut arguments) = (env::var_os(FOLDER)?, env::args_os().skip(1));
    let (mut rustc, arguments) = (Command::new(arguments.next()?), Vec::from_iter(arguments));
    let library = Path::new(&folder).join(LIBRARY);
    rustc.args(&arguments).arg("-L").arg(&folder);
    // Cargo caps the lints of other people's crates.
    if !arguments.iter().any(|argument| argument == "--cap-lints") {
        rustc.arg("-Cdebuginfo=0");
        if env::var(LINTS).is_ok_and(|lints| lints == "off") {
            rustc.arg("--cap-lints=allow");
            rustc.args(
                library.exists().then(|| format!("--extern=__squeeze={}", library.display())),
            );
        }
    }
    let has_succeeded = rustc.status().is_ok_and(|status| status.success());
    Some(if has_succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
