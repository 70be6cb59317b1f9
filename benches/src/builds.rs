//! What each library adds to a build, in CPU time and memory.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::workload::Library;

const TRAITS: usize = 20;
const ROUNDS: u32 = 8;
const LARGE_ROUNDS: u32 = 3;
const LIBRARIES: [Library; 4] =
    [Library::Stubs, Library::Imposterize, Library::Unimock, Library::Mockall];

struct Project {
    library: Library,
    folder: PathBuf,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    seconds: f64,
    megabytes: f64,
}

impl Project {
    fn new(library: Library) -> Self {
        let folder =
            PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(format!("target/workloads/{library:?}"));
        fs::create_dir_all(folder.join("src")).expect("the target folder is writable");
        let manifest = format!(
            "[package]\nname = \"workload\"\nedition = \"2024\"\n[workspace]\n[dev-dependencies]\n{}\n",
            library.dependency()
        );
        fs::write(folder.join("Cargo.toml"), manifest).expect("the target folder is writable");
        let project = Project { library, folder };
        project.after_an_edit(TRAITS, &["test"]);
        project.after_an_edit(TRAITS, &["check", "--tests"]);
        project
    }

    fn cargo(&self, arguments: &[&str]) -> Usage {
        let mut command = Command::new(env!("CARGO"));
        command.args(arguments).arg("--quiet").current_dir(&self.folder).stdout(Stdio::null());
        command.env("CARGO_INCREMENTAL", "0").env_remove("CARGO_TARGET_DIR");
        let used = command.spawn().and_then(|mut child| child.wait4()).expect("cargo runs");
        assert!(
            used.status.success(),
            "`cargo {}` failed for {:?}",
            arguments.join(" "),
            self.library
        );
        Usage {
            seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
        }
    }

    fn after_an_edit(&self, traits: usize, arguments: &[&str]) -> Usage {
        fs::write(self.folder.join("src/lib.rs"), self.library.source(traits))
            .expect("the target folder is writable");
        self.cargo(arguments)
    }

    /// The library and its dependencies, with nothing to mock.
    fn cold(&self) -> Usage {
        let _ = fs::remove_dir_all(self.folder.join("cold"));
        self.after_an_edit(0, &["test", "--no-run", "--offline", "--target-dir", "cold"])
    }
}

/// The mean of each subject's builds. They take turns, so that a slow spell hits all alike. A
/// median would be unfair, since a long build evens such spells out and a short one does not.
fn means<const N: usize>(rounds: u32, subjects: [impl Fn() -> Usage; N]) -> [Usage; N] {
    let mut means = [Usage::default(); N];
    for _ in 0..rounds {
        for (mean, subject) in means.iter_mut().zip(&subjects) {
            let Usage { seconds, megabytes } = subject();
            mean.seconds += seconds / f64::from(rounds);
            mean.megabytes += megabytes / f64::from(rounds);
        }
    }
    means
}

fn row(title: &str, [stubs, ours, unimock, mockall]: [f64; 4]) {
    println!(
        "| {title} | {stubs:.2} | {ours:.2} | {unimock:.2} | {mockall:.2} | {:.3} | {:.3} |",
        ours / unimock,
        ours / mockall
    );
}

pub fn measure() {
    let projects = LIBRARIES.map(Project::new);
    let each = |build: fn(&Project) -> Usage| {
        means(ROUNDS, projects.each_ref().map(|one| move || build(one)))
    };
    println!(
        "\n| Build | stubs | imposterize | unimock | mockall | of unimock | of mockall |\n\
         |---|---|---|---|---|---|---|"
    );
    let tests = each(|project| project.after_an_edit(TRAITS, &["test", "--no-run"]));
    row("`cargo test --no-run`, s", tests.map(|usage| usage.seconds));
    let checks = each(|project| project.after_an_edit(TRAITS, &["check", "--tests"]));
    row("`cargo check --tests`, s", checks.map(|usage| usage.seconds));
    row("peak memory, MB", tests.map(|usage| usage.megabytes));
    row("cold build, s", each(Project::cold).map(|usage| usage.seconds));

    let ours = &projects[1];
    let [small, large] = means(
        LARGE_ROUNDS,
        [TRAITS, 10 * TRAITS]
            .map(|traits| move || ours.after_an_edit(traits, &["test", "--no-run"])),
    );
    println!(
        "\nTen times the traits take imposterize {:.1} s, which is {:.1} times as long.",
        large.seconds,
        large.seconds / small.seconds
    );
}
