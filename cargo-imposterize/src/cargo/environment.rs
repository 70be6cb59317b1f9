//! The runner, folder and variables that `cargo test` gives a test binary.

use std::collections::BTreeMap;
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use cargo_metadata::cargo_platform::Cfg;
use cargo_metadata::{Artifact, Package};

use super::config::{Config, Program};
use super::{Build, Workspace};

const LIBRARY_PATH: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

pub(super) struct Environment {
    /// The host is last.
    platforms: Vec<Platform>,
    configured: BTreeMap<String, OsString>,
    target_folder: PathBuf,
}

struct Platform {
    name: String,
    runner: Option<Program>,
    standard_library: PathBuf,
}

pub(super) struct Launcher {
    pub path: PathBuf,
    /// That of `--target`, if it is one of several.
    pub platform: Option<String>,
    runner: Option<Program>,
    folder: PathBuf,
    variables: BTreeMap<String, OsString>,
}

impl Launcher {
    pub fn command(&self) -> Command {
        let mut command =
            self.runner.as_ref().map_or_else(|| Command::new(&self.path), Program::command);
        command.args(self.runner.as_ref().map(|_| &self.path));
        command.current_dir(&self.folder).envs(&self.variables);
        command
    }

    /// The value that a variable has in the tests.
    pub fn variable(&self, name: &str) -> Option<OsString> {
        self.variables.get(name).cloned().or_else(|| env::var_os(name))
    }
}

impl Platform {
    /// `triple` is the platform's name, or the path of a file that describes it.
    fn named(triple: &str, config: &Config, folder: &Path) -> Result<Self> {
        let flags =
            env::var("RUSTFLAGS").map(|flags| flags.split_whitespace().map(Into::into).collect());
        let flags = flags.unwrap_or_else(|_| config.words(&["build", "rustflags"]));
        let mut rustc = config.tool("rustc").command();
        rustc.args(["--print=target-libdir", "--print=cfg", "--target", triple]).args(flags);
        let said = said_by(rustc.current_dir(folder))?;
        let mut lines = said.lines();
        let standard_library = lines.next().unwrap_or_default().into();
        let cfgs: Vec<Cfg> = lines.filter_map(|line| line.parse().ok()).collect();
        let name = triple.rsplit('/').next().unwrap_or(triple).replace(".json", "");
        Ok(Platform { runner: config.runner(&name, &cfgs), name, standard_library })
    }
}

fn said_by(rustc: &mut Command) -> Result<String> {
    Ok(String::from_utf8_lossy(&rustc.output().context("cannot start rustc")?.stdout).into_owned())
}

impl Environment {
    pub fn of(workspace: &Workspace) -> Result<Self> {
        let config = workspace.config()?;
        let version =
            said_by(config.tool("rustc").command().arg("-vV").current_dir(&workspace.folder))?;
        let host = version.lines().find_map(|line| line.strip_prefix("host: "));
        let host = host.context("rustc does not name its own platform")?;
        let mut triples = workspace.flags.target.clone();
        if triples.is_empty() {
            triples = config.words(&["build", "target"]);
        }
        let triples =
            triples.iter().map(|triple| if triple == "host-tuple" { host } else { triple });
        let platforms =
            triples.chain([host]).map(|triple| Platform::named(triple, &config, &workspace.folder));
        Ok(Environment {
            platforms: platforms.collect::<Result<_>>()?,
            configured: config.variables(),
            target_folder: workspace.target_folder(),
        })
    }

    pub fn launcher(&self, package: &Package, test: &Artifact, build: &Build) -> Result<Launcher> {
        let path = PathBuf::from(test.executable.as_ref().context("a test has no program")?);
        // This is the profile's folder in the build folder, such as `target/debug`.
        let output = path.ancestors().nth(2).unwrap_or(&path);
        let (host, chosen) = self.platforms.split_last().expect("the host is one");
        let is_its = |each: &&Platform| output.parent().is_some_and(|up| up.ends_with(&each.name));
        let chosen = chosen.iter().find(is_its);
        let platform = chosen.unwrap_or(host);
        // This is the same folder in the target folder, where cargo puts the package's programs.
        let products = self.target_folder.join(chosen.map_or("", |platform| &platform.name));
        let products = products.join(output.file_name().unwrap_or_default());

        let mut variables = self.configured.clone();
        let scripts = || build.scripts.iter().filter(|script| script.out_dir.starts_with(output));
        for script in scripts().filter(|script| script.package_id == package.id) {
            variables.insert("OUT_DIR".to_owned(), script.out_dir.clone().into());
            variables.extend(script.env.iter().map(|(name, value)| (name.clone(), value.into())));
        }
        variables.extend(of_package(package).map(|(name, value)| (name.to_owned(), value.into())));
        if test.target.is_test() || test.target.is_bench() {
            let own = build.programs.iter().filter(|program| program.package_id == package.id);
            variables.extend(
                own.filter(|own| own.target.is_bin() && !own.profile.test).filter_map(|bin| {
                    let path = bin.executable.clone().filter(|path| path.starts_with(&products))?;
                    Some((format!("CARGO_BIN_EXE_{}", bin.target.name), path.into()))
                }),
            );
        }

        let linked = scripts().flat_map(|script| &script.linked_paths).map(|path| {
            Path::new(path.as_str().split_once('=').map_or(path.as_str(), |(_kind, path)| path))
        });
        let own = linked.filter(|path| path.starts_with(output)).map(Path::to_owned);
        let usual = [products, output.join("deps"), platform.standard_library.clone()];
        let inherited = env::var_os(LIBRARY_PATH);
        let all = own.chain(usual).chain(inherited.iter().flat_map(env::split_paths));
        variables.insert(LIBRARY_PATH.to_owned(), env::join_paths(all)?);
        Ok(Launcher {
            platform: (self.platforms.len() > 2).then(|| platform.name.clone()),
            runner: platform.runner.clone(),
            folder: package.manifest_path.with_file_name("").into(),
            variables,
            path,
        })
    }
}

fn of_package(package: &Package) -> impl Iterator<Item = (&'static str, String)> {
    fn or_empty(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let Package { version, manifest_path, .. } = package;
    // The metadata has made `1.85.0` of `1.85`.
    let rust_version = or_empty(package.rust_version.as_ref());
    let manifest = std::fs::read_to_string(manifest_path).unwrap_or_default();
    let short = rust_version.strip_suffix(".0").filter(|_| !manifest.contains(&rust_version));
    [
        ("CARGO_MANIFEST_DIR", or_empty(manifest_path.parent())),
        ("CARGO_MANIFEST_PATH", manifest_path.to_string()),
        ("CARGO_PKG_NAME", package.name.to_string()),
        ("CARGO_PKG_VERSION", version.to_string()),
        ("CARGO_PKG_VERSION_MAJOR", version.major.to_string()),
        ("CARGO_PKG_VERSION_MINOR", version.minor.to_string()),
        ("CARGO_PKG_VERSION_PATCH", version.patch.to_string()),
        ("CARGO_PKG_VERSION_PRE", version.pre.to_string()),
        ("CARGO_PKG_AUTHORS", package.authors.join(":")),
        ("CARGO_PKG_DESCRIPTION", or_empty(package.description.as_ref())),
        ("CARGO_PKG_HOMEPAGE", or_empty(package.homepage.as_ref())),
        ("CARGO_PKG_REPOSITORY", or_empty(package.repository.as_ref())),
        ("CARGO_PKG_LICENSE", or_empty(package.license.as_ref())),
        ("CARGO_PKG_LICENSE_FILE", or_empty(package.license_file.as_ref())),
        ("CARGO_PKG_README", or_empty(package.readme.as_ref())),
        ("CARGO_PKG_RUST_VERSION", short.unwrap_or(&rust_version).to_owned()),
    ]
    .into_iter()
}
