//! `cargo check` of every target, and what the compiler has said.

use anyhow::Result;
use cargo_metadata::diagnostic::DiagnosticLevel;
use cargo_metadata::{CompilerMessage, Message};

use super::{Workspace, cargo};
use crate::process::{Child, Stop, Streams};

pub struct Check {
    pub has_succeeded: bool,
    pub errors: Vec<CompilerMessage>,
    /// Also those that are denied.
    pub lints: Vec<CompilerMessage>,
    /// Cargo's own words.
    pub remarks: String,
}

pub fn check(workspace: &Workspace, stop: &Stop) -> Result<Check> {
    let mut command = cargo(&workspace.folder);
    command.args(["check", "--workspace", "--all-targets", "--keep-going", "--quiet"]);
    command.args(["--message-format=json", "--color=never"]).args(workspace.flags.for_packages());
    command.envs(workspace.variables.iter().cloned());
    let (ending, said) = Child::spawn(command, Streams::Merged)?.finish(None, stop)?;
    let (errors, lints, remarks) = Default::default();
    let mut check = Check { has_succeeded: ending.is_success(), errors, lints, remarks };
    for line in said.lines() {
        match serde_json::from_str(line) {
            Ok(Message::CompilerMessage(said)) if !said.message.spans.is_empty() => {
                let is_lint =
                    said.message.code.as_ref().is_some_and(|own| !own.code.starts_with('E'));
                match said.message.level {
                    DiagnosticLevel::Error if !is_lint => check.errors.push(said),
                    _ => check.lints.push(said),
                }
            }
            Ok(_) => {}
            Err(_) => check.remarks.extend([line, "\n"]),
        }
    }
    Ok(check)
}
