//! This program as cargo's rustdoc, so that the libraries with `doctest = false` are passed over.
//!
//! `cargo test --doc` ignores that key. Leaving those packages out of the command would change the
//! features of the others, and cargo has no other way to run only the doc tests.

use std::env;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::cargo::Workspace;
use crate::process::Exit;

const REAL: &str = "IMPOSTERIZE_RUSTDOC";
/// The folders of the packages to pass over, as a JSON list.
const PASSED_OVER: &str = "IMPOSTERIZE_WITHOUT_DOC_TESTS";

/// Makes `cargo` heed `doctest = false`, if any library of the workspace has it.
pub fn heed_manifests(cargo: &mut Command, workspace: &Workspace) -> Result<()> {
    let packages = workspace.metadata.packages.iter().filter(|package| {
        let mut libraries = package
            .targets
            .iter()
            .filter(|target| target.is_lib() || target.is_rlib() || target.is_proc_macro());
        libraries.any(|library| !library.doctest)
    });
    let folders: Vec<_> = packages.filter_map(|package| package.manifest_path.parent()).collect();
    if !folders.is_empty() {
        cargo.env("RUSTDOC", env::current_exe().context("cannot find this program")?);
        cargo.env(REAL, workspace.config()?.tool("rustdoc").path);
        cargo.env(PASSED_OVER, serde_json::to_string(&folders)?);
    }
    Ok(())
}

/// `None` unless cargo has started this program in place of rustdoc.
pub fn stand_in() -> Option<ExitCode> {
    let real = env::var_os(REAL)?;
    let folders: Vec<String> = serde_json::from_str(&env::var(PASSED_OVER).ok()?).ok()?;
    let package = env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    if folders.iter().any(|folder| Path::new(folder) == package) {
        return Some(ExitCode::SUCCESS);
    }
    let mut rustdoc = Command::new(&real);
    rustdoc
        .args(env::args_os().skip(1))
        .env("RUSTDOC", &real)
        .env_remove(REAL)
        .env_remove(PASSED_OVER);
    let exit = match rustdoc.status().with_context(|| format!("cannot start {}", real.display())) {
        Ok(status) if status.success() => Exit::SUCCESS,
        Ok(_) => Exit::ERROR,
        Err(error) => Exit::after(error),
    };
    Some(exit.into())
}
