//! Packages under the target folder, to measure on.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Instant;

pub const WRITABLE: &str = "the target folder is writable";

pub struct Scratch {
    pub folder: PathBuf,
}

impl Scratch {
    pub fn package(name: &str, dev_dependencies: &str) -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/workloads").join(name);
        let scratch = Scratch { folder };
        let package = "[package]\nname = \"workload\"\nedition = \"2024\"\n[workspace]";
        scratch
            .write("Cargo.toml", &format!("{package}\n[dev-dependencies]\n{dev_dependencies}\n"));
        scratch
    }

    /// A fresh copy of a published crate, in a git repository of its own.
    pub fn published(name: &str, version: &str) -> Self {
        let fetcher = Scratch::package("fetcher", &format!("{name} = \"={version}\""));
        fetcher.write("src/lib.rs", "");
        let mut metadata = cargo_metadata::MetadataCommand::new();
        let metadata = metadata.current_dir(&fetcher.folder).exec().expect("cargo fetches it");
        let package = metadata.packages.iter().find(|package| package.name == name);
        let source = package.expect("it was asked for").manifest_path.with_file_name("");
        let copy = Scratch { folder: std::env::temp_dir().join("imposterize-benches").join(name) };
        let _ = fs::remove_dir_all(copy.folder.join(".git"));
        for file in files_in(source.as_std_path()) {
            let path = copy.folder.join(file.strip_prefix(&source).expect("it is in there"));
            fs::create_dir_all(path.with_file_name("")).expect(WRITABLE);
            fs::write(path, fs::read(file).expect("cargo has written it")).expect(WRITABLE);
        }
        let _ = fs::remove_file(copy.folder.join("Cargo.lock"));
        copy.write(".gitignore", "/target\nCargo.lock\n");
        for step in ["init", "add --all", "commit --message=published"] {
            copy.git(step);
        }
        copy
    }

    pub fn git(&self, arguments: &str) -> String {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=bench", "-c", "user.email=bench@example.com"]);
        succeed(git.args(arguments.split(' ')).current_dir(&self.folder))
    }

    /// `cargo imposterize`, built as `cargo install` builds it.
    pub fn imposterize(&self, arguments: &[&str]) -> Command {
        static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
            let checkout = Scratch { folder: Path::new(env!("CARGO_MANIFEST_DIR")).join("..") };
            succeed(&mut checkout.cargo(&["build", "--release", "--package=cargo-imposterize"]));
            checkout.folder.join("target/release/cargo-imposterize")
        });
        let mut command = Command::new(&*PROGRAM);
        command.arg("imposterize").args(arguments).current_dir(&self.folder);
        command.env("RUST_BACKTRACE", "0").env_remove("CARGO_TARGET_DIR");
        command
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.folder.join(file)).unwrap_or_else(|error| panic!("{file}: {error}"))
    }

    pub fn write(&self, file: &str, text: &str) {
        let path = self.folder.join(file);
        fs::create_dir_all(path.parent().expect("it is in the folder")).expect(WRITABLE);
        fs::write(path, text).expect(WRITABLE);
    }

    pub fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).current_dir(&self.folder).env_remove("CARGO_TARGET_DIR");
        command.env("RUST_BACKTRACE", "0");
        command
    }

    pub fn test_binary(&self) -> PathBuf {
        let said = succeed(&mut self.cargo(&["test", "--lib", "--no-run"]));
        let (_, path) = said.rsplit_once('(').expect("cargo names the binary");
        self.folder.join(path.trim_end().trim_end_matches(')'))
    }
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).build().flatten();
    let mut files: Vec<_> = walk.map(|entry| entry.into_path()).filter(|p| p.is_file()).collect();
    files.sort();
    files
}

/// Whether it succeeded, and all that it printed.
pub fn attempt(command: &mut Command) -> (bool, String) {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    (output.status.success(), text)
}

pub fn succeed(command: &mut Command) -> String {
    let (has_succeeded, text) = attempt(command);
    assert!(has_succeeded, "{command:?} failed:\n{text}");
    text
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn median_seconds(rounds: usize, work: impl Fn()) -> f64 {
    median((0..rounds).map(|_| seconds(&work)))
}
