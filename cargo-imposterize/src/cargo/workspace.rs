//! The workspace, as cargo describes it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::{Metadata, MetadataCommand, Target};

use super::Flags;
use super::config::Config;
use crate::console::color_flag;
use crate::process::{Child, Exit, Stop, Streams};

/// The cargo that has started this program.
pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder);
    command
}

#[derive(Clone)]
pub struct Workspace {
    /// Where cargo is run, which decides the default package and the configuration.
    pub folder: PathBuf,
    pub flags: Flags,
    /// Of its members only.
    pub metadata: Metadata,
    /// For its builds.
    pub variables: Vec<(&'static str, OsString)>,
}

impl Workspace {
    pub fn here(flags: &Flags, stop: &Stop) -> Result<Self> {
        let folder = std::env::current_dir().context("cannot tell the current folder")?;
        Workspace::at(folder, flags.clone(), stop)
    }

    pub fn at(folder: PathBuf, flags: Flags, stop: &Stop) -> Result<Self> {
        let metadata = describe(&folder, &flags, "--no-deps", stop)?;
        Ok(Workspace { folder, flags, metadata, variables: Vec::new() })
    }

    pub fn with_dependencies(&self, stop: &Stop) -> Result<Metadata> {
        describe(&self.folder, &self.flags, "--all-features", stop)
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    pub fn target_folder(&self) -> PathBuf {
        let usual = || self.metadata.target_directory.clone().into();
        self.flags.target_dir.as_ref().map_or_else(usual, |given| self.folder.join(given))
    }

    /// The folder of the test binaries and the dependencies, which `build.build-dir` can set apart.
    pub fn build_folder(&self) -> PathBuf {
        self.metadata.build_directory.clone().map_or_else(|| self.target_folder(), Into::into)
    }

    pub fn config(&self) -> Result<Config> {
        Config::read(&self.folder, &self.flags.config)
    }

    /// The flags that build the tests of one target of `package`. The packages that the user has
    /// selected stay selected, because one of them may turn on a feature of another.
    pub fn flags_for(&self, package: &str, target: &Target) -> Flags {
        let mut flags = self.flags.narrowed(target);
        let defaults = self.metadata.workspace_default_packages().into_iter();
        let defaults: Vec<_> = defaults.map(|member| member.name.to_string()).collect();
        if self.metadata.packages.iter().all(|member| member.name != package) {
            // cargo takes no feature flags for a package outside the workspace.
            flags = Flags {
                package: vec![package.to_owned()],
                workspace: false,
                exclude: Vec::new(),
                features: Vec::new(),
                all_features: false,
                no_default_features: false,
                ..flags
            };
        } else if flags.workspace {
            flags.exclude.retain(|excluded| excluded != package);
        } else if !flags.package.is_empty() {
            flags.package.push(package.to_owned());
        } else if !defaults.iter().any(|default| default == package) {
            flags.package = [defaults, vec![package.to_owned()]].concat();
        }
        flags
    }

    /// Where this program keeps what it can do without.
    pub fn cache(&self) -> PathBuf {
        self.target_folder().join("imposterize")
    }

    /// The folders of the packages that its members depend on by path.
    pub fn path_dependencies(&self) -> impl Iterator<Item = &Path> {
        let all = self.metadata.packages.iter().flat_map(|package| &package.dependencies);
        all.filter_map(|dependency| Some(dependency.path.as_ref()?.as_std_path()))
    }
}

fn describe(folder: &Path, flags: &Flags, extent: &str, stop: &Stop) -> Result<Metadata> {
    let mut command = cargo(folder);
    command.args(["metadata", "--format-version=1", extent, color_flag()]);
    command.args(flags.for_workspace());
    // `cargo metadata` has no `--target-dir`, yet the build folder may depend on it.
    command.envs(flags.target_dir.as_ref().map(|folder| ("CARGO_TARGET_DIR", folder)));
    match Child::spawn(command, Streams::ErrorsShown)?.finish(None, stop)? {
        (ending, json) if ending.is_success() => {
            MetadataCommand::parse(json).context("cannot understand `cargo metadata`")
        }
        _ => Err(Exit::BUILD_FAILED.because("cargo cannot read the workspace")),
    }
}
