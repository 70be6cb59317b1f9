//! The flags that are cargo's.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use cargo_metadata::Target;
use clap::{ArgAction, ValueEnum};

use super::config::Config;
use crate::console::{self, Color};
use crate::process::Exit;

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "As for `cargo test`")]
pub struct Flags {
    /// Package to test
    #[arg(short, long, value_name = "SPEC")]
    pub package: Vec<String>,
    /// Test every package of the workspace
    #[arg(long, alias = "all")]
    pub workspace: bool,
    /// Leave a package out
    #[arg(long, value_name = "SPEC")]
    pub exclude: Vec<String>,
    /// Test the library
    #[arg(long)]
    pub lib: bool,
    /// Test this binary
    #[arg(long, value_name = "NAME")]
    pub bin: Vec<String>,
    /// Test all binaries
    #[arg(long)]
    pub bins: bool,
    /// Test this example
    #[arg(long, value_name = "NAME")]
    pub example: Vec<String>,
    /// Test all examples
    #[arg(long)]
    pub examples: bool,
    /// Test this test target
    #[arg(long, value_name = "NAME")]
    pub test: Vec<String>,
    /// Test all targets with `test = true`
    #[arg(long)]
    pub tests: bool,
    /// Test this benchmark
    #[arg(long, value_name = "NAME")]
    pub bench: Vec<String>,
    /// Test all targets with `bench = true`
    #[arg(long)]
    pub benches: bool,
    /// Test all targets, but not the doc tests
    #[arg(long)]
    pub all_targets: bool,
    /// Features to turn on
    #[arg(short = 'F', long)]
    pub features: Vec<String>,
    /// Turn on every feature
    #[arg(long)]
    pub all_features: bool,
    /// Leave the default features off
    #[arg(long)]
    pub no_default_features: bool,
    /// Build with the release profile
    #[arg(short, long)]
    pub release: bool,
    /// Build with this profile
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Build for this platform
    #[arg(long, value_name = "TRIPLE")]
    pub target: Vec<String>,
    /// Folder for what is built
    #[arg(long, value_name = "FOLDER")]
    pub target_dir: Option<PathBuf>,
    /// Path of Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
    /// Leave Cargo.lock as it is
    #[arg(long)]
    pub locked: bool,
    /// Use no network
    #[arg(long)]
    pub offline: bool,
    /// Both of these
    #[arg(long)]
    pub frozen: bool,
    /// Override a value of cargo's configuration
    #[arg(long, value_name = "KEY=VALUE|PATH")]
    pub config: Vec<String>,
    /// An unstable flag of cargo
    #[arg(short = 'Z', value_name = "FLAG")]
    pub unstable: Vec<String>,
    /// Ignore the packages' `rust-version`
    #[arg(long)]
    pub ignore_rust_version: bool,
    /// Report the build's future incompatibilities
    #[arg(long)]
    pub future_incompat_report: bool,
    /// Report the build's timings
    #[arg(long)]
    pub timings: bool,
    /// The form of the compiler's messages: human or short
    #[arg(long, value_name = "FORMAT")]
    pub message_format: Option<String>,
    #[arg(long, hide = true)]
    pub unit_graph: bool,
    /// Show neither cargo's progress nor this command's
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Show each command that is run and each decision, and make cargo verbose
    #[arg(short, long, action = ArgAction::Count)]
    pub verbose: u8,
    /// The value of `-j`, which `test` and `watch` declare since it also limits their tests.
    #[arg(skip)]
    pub jobs: Option<NonZeroUsize>,
}

impl Flags {
    /// Refuses what cannot be supported, and applies the flags that concern this program's output.
    pub fn apply(&self) -> Result<()> {
        let format = self.message_format.as_deref().unwrap_or("human");
        if self.unit_graph {
            return Err(Exit::USAGE.because("`--unit-graph` is not supported: use `cargo test`"));
        } else if !["human", "short"].contains(&format) {
            return Err(Exit::USAGE.because(format!(
                "`--message-format {format}` is not supported: use `--junit FILE` for the verdicts, \
                 and `cargo test --no-run` for the compiler's messages"
            )));
        }
        if self.verbose > 0 {
            console::be_verbose();
        }
        // cargo will soon complain of a configuration that cannot be read.
        let folder = std::path::absolute(Path::new("."))?;
        let colors =
            Config::read(&folder, &self.config).map(|config| config.words(&["term", "color"]));
        if let Ok(color) = Color::from_str(&colors.unwrap_or_default().concat(), false) {
            color.apply_as_default();
        }
        Ok(())
    }

    /// Copies these flags, and selects only `target` in each of their packages.
    pub fn narrowed(&self, target: &Target) -> Flags {
        let named = |is_it: bool| Vec::from_iter(is_it.then(|| target.name.clone()));
        Flags {
            bin: named(target.is_bin()),
            example: named(target.is_example()),
            test: named(target.is_test()),
            bench: named(target.is_bench()),
            lib: !(target.is_bin() || target.is_example() || target.is_test() || target.is_bench()),
            bins: false,
            examples: false,
            tests: false,
            benches: false,
            all_targets: false,
            ..self.clone()
        }
    }

    /// The flags that `cargo metadata` takes too.
    pub fn for_workspace(&self) -> Vec<OsString> {
        [
            valued("--manifest-path", &self.manifest_path),
            valued("--config", &self.config),
            valued("-Z", &self.unstable),
            switched(&[
                ("--locked", self.locked),
                ("--offline", self.offline),
                ("--frozen", self.frozen),
            ]),
        ]
        .concat()
    }

    /// The flags that decide which packages are a part of the build, and with which features.
    pub fn for_selection(&self) -> Vec<OsString> {
        [
            self.for_workspace(),
            valued("--package", &self.package),
            valued("--exclude", &self.exclude),
            valued("--features", &self.features),
            valued("--target", &self.target),
            switched(&[
                ("--workspace", self.workspace),
                ("--all-features", self.all_features),
                ("--no-default-features", self.no_default_features),
            ]),
        ]
        .concat()
    }

    /// The flags that decide what is built, apart from those that choose targets.
    pub fn for_packages(&self) -> Vec<OsString> {
        [
            self.for_selection(),
            valued("--profile", &self.profile),
            valued("--target-dir", &self.target_dir),
            switched(&[
                ("--release", self.release),
                ("--ignore-rust-version", self.ignore_rust_version),
            ]),
        ]
        .concat()
    }

    /// The flags for a build that the user sees.
    pub fn for_output(&self) -> Vec<OsString> {
        let is_short = self.message_format.as_deref() == Some("short");
        switched(&[
            ("--quiet", self.quiet),
            ("--verbose", self.verbose > 0),
            ("--verbose", self.verbose > 1),
            ("--timings", self.timings),
            ("--future-incompat-report", self.future_incompat_report),
            ("--message-format=json-diagnostic-short", is_short),
        ])
    }

    pub fn for_jobs(&self) -> Vec<OsString> {
        valued("--jobs", self.jobs.map(|jobs| jobs.to_string()))
    }

    pub fn for_targets(&self) -> Vec<OsString> {
        [
            valued("--bin", &self.bin),
            valued("--example", &self.example),
            valued("--test", &self.test),
            valued("--bench", &self.bench),
            switched(&[
                ("--lib", self.lib),
                ("--bins", self.bins),
                ("--examples", self.examples),
                ("--tests", self.tests),
                ("--benches", self.benches),
                ("--all-targets", self.all_targets),
            ]),
        ]
        .concat()
    }
}

fn valued(flag: &str, values: impl IntoIterator<Item = impl Into<OsString>>) -> Vec<OsString> {
    values.into_iter().flat_map(|value| [flag.into(), value.into()]).collect()
}

fn switched(switches: &[(&str, bool)]) -> Vec<OsString> {
    switches.iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.into()).collect()
}
