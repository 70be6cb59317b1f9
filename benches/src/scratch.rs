//! Packages under the target folder, to measure on.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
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

    pub fn write(&self, file: &str, text: &str) {
        let path = self.folder.join(file);
        fs::create_dir_all(path.parent().expect("it is in the folder")).expect(WRITABLE);
        fs::write(path, text).expect(WRITABLE);
    }

    pub fn cargo(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).current_dir(&self.folder).env_remove("CARGO_TARGET_DIR");
        command
    }

    pub fn test_binary(&self) -> PathBuf {
        let said = succeed(&mut self.cargo(&["test", "--lib", "--no-run"]));
        let (_, path) = said.rsplit_once('(').expect("cargo names the binary");
        self.folder.join(path.trim_end().trim_end_matches(')'))
    }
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
