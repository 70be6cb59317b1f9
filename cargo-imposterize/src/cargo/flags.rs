//! The flags that are cargo's.

use std::ffi::OsString;
use std::path::PathBuf;

use cargo_metadata::Target;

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
}

impl Flags {
    /// For the tests of one target alone.
    pub fn narrowed(&self, package: &str, target: &Target) -> Flags {
        let named = |is_it: bool| Vec::from_iter(is_it.then(|| target.name.clone()));
        let mut flags = Flags {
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
        };
        // Features may be those of the other packages.
        if self.features.is_empty() {
            (flags.package, flags.workspace, flags.exclude) =
                (vec![package.to_owned()], false, Vec::new());
        }
        flags
    }

    /// Those that `cargo metadata` takes too.
    pub fn for_workspace(&self) -> Vec<OsString> {
        let switches =
            [("--locked", self.locked), ("--offline", self.offline), ("--frozen", self.frozen)];
        [valued("--manifest-path", &self.manifest_path), switched(&switches)].concat()
    }

    /// All but those that choose targets.
    pub fn for_packages(&self) -> Vec<OsString> {
        [
            self.for_workspace(),
            valued("--package", &self.package),
            valued("--exclude", &self.exclude),
            valued("--features", &self.features),
            valued("--profile", &self.profile),
            valued("--target", &self.target),
            valued("--target-dir", &self.target_dir),
            switched(&[
                ("--workspace", self.workspace),
                ("--all-features", self.all_features),
                ("--no-default-features", self.no_default_features),
                ("--release", self.release),
            ]),
        ]
        .concat()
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
