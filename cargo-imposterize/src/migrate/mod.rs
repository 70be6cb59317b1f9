//! `cargo imposterize migrate` moves a workspace's tests from mockall to imposterize.
//!
//! `read` surveys the source, `plan` decides which mocks move, and `rewrite` writes each statement
//! in one of its `forms`. `trial` repeats the last two steps until the compiler accepts the result.

mod forms;
mod manifest;
mod model;
mod plan;
mod project;
mod read;
mod rewrite;
mod summary;
mod trial;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use self::manifest::Supplier;
use self::project::{Changes, Project};
use crate::cargo::{Flags, Workspace};
use crate::console::{indented, plain_text};
use crate::files;
use crate::git::Repository;
use crate::process::{Exit, Stop};

#[derive(clap::Args)]
pub struct Options {
    /// Print the diff, and change nothing
    #[arg(long)]
    check: bool,
    /// Change files that have uncommitted changes
    #[arg(long)]
    allow_dirty: bool,
    /// Take imposterize from this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "git")]
    path: Option<PathBuf>,
    /// Take imposterize from this git repository
    #[arg(long, value_name = "URL")]
    git: Option<String>,
    /// Features to turn on for the check [default: all, and then the default ones]
    #[arg(short = 'F', long)]
    features: Vec<String>,
    /// Turn on every feature for the check
    #[arg(long)]
    all_features: bool,
    /// Leave the default features off for the check
    #[arg(long)]
    no_default_features: bool,
    /// Path of Cargo.toml
    #[arg(long, value_name = "PATH")]
    manifest_path: Option<PathBuf>,
}

pub fn run(options: &Options, stop: &Stop) -> Result<Exit> {
    let supplier = match (&options.path, &options.git) {
        (Some(folder), _) => Supplier::at(folder)?,
        (None, Some(url)) => Supplier::Git(url.clone()),
        (None, None) => Supplier::Registry,
    };
    let flags = Flags {
        features: options.features.clone(),
        all_features: options.all_features,
        no_default_features: options.no_default_features,
        manifest_path: options.manifest_path.clone(),
        ..Flags::default()
    };
    let workspace = Workspace::here(&flags, stop)?;
    let mut project = Project::read(&workspace, supplier, stop)?;
    let mut plan = project.plan();
    let mut changes = project.unmarked(&project.changes(&plan, stop)?);
    if !changes.is_empty() {
        if !options.check && !options.allow_dirty {
            refuse_uncommitted(&workspace)?;
        }
        (plan, changes) = trial::settle(&mut project, &changes, stop)?;
        project.format(&mut changes, stop)?;
    }
    stop.check()?;
    match options.check {
        true => summary::diff(&project, &changes),
        false => write(&project, &changes)?,
    }
    summary::show(&project, &plan, &changes, !options.check);
    Ok(Exit::SUCCESS)
}

fn refuse_uncommitted(workspace: &Workspace) -> Result<()> {
    let remedy = "Commit first, so that the change can be undone, or pass `--allow-dirty`";
    let git = Repository::around(workspace.root())
        .with_context(|| format!("the workspace is in no git repository. {remedy}"))?;
    let status = git.list(&[
        "status",
        "--porcelain",
        "--no-renames",
        "-z",
        "--",
        &workspace.root().to_string_lossy(),
    ]);
    let mut dirty = status.context("git cannot tell what is uncommitted")?;
    dirty.retain(|entry| {
        !(entry.starts_with("??") && (entry.ends_with("Cargo.lock") || entry.ends_with("target/")))
    });
    if !dirty.is_empty() {
        bail!(
            "the workspace has uncommitted changes. {remedy}:\n{}",
            indented(&plain_text(&dirty.join("\n")))
        );
    }
    Ok(())
}

/// Writes all the files or none. Ctrl-C only raises a flag, so it cannot interrupt this.
fn write(project: &Project<'_>, changes: &Changes) -> Result<()> {
    for path in changes.keys() {
        ensure!(
            files::read(path)? == project.original(path),
            "{} has changed meanwhile, so nothing was written",
            project.shown(path)
        );
    }
    for (done, (path, text)) in changes.iter().enumerate() {
        if let Err(error) = files::replace(path, text) {
            changes
                .keys()
                .take(done)
                .try_for_each(|path| files::replace(path, project.original(path)))?;
            return Err(error.context("nothing was changed"));
        }
    }
    Ok(())
}
