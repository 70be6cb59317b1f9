//! What each library adds to a build, in CPU time and memory.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::medians;
use crate::workload::Library;

const TRAITS: usize = 20;
const ROUNDS: usize = 3;
const LIBRARIES: [Library; 4] =
    [Library::Stubs, Library::Imposterize, Library::Unimock, Library::Mockall];

struct Project {
    library: Library,
    folder: PathBuf,
}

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

fn row(title: &str, projects: &[Project; 4], measure: impl Fn(&Project) -> f64) -> f64 {
    let [a, b, c, d] = projects.each_ref().map(|project| || measure(project));
    let [stubs, ours, unimock, mockall] = medians(ROUNDS, [&a, &b, &c, &d]);
    println!(
        "| {title} | {stubs:.2} | {ours:.2} | {unimock:.2} | {mockall:.2} | {:.2} | {:.2} |",
        ours / unimock,
        ours / mockall
    );
    ours
}

pub fn measure() {
    let projects = LIBRARIES.map(Project::new);
    println!(
        "\n| Build | stubs | imposterize | unimock | mockall | of unimock | of mockall |\n|---|---|---|---|---|---|---|"
    );
    let build = |project: &Project, traits| project.after_an_edit(traits, &["test", "--no-run"]);
    let small =
        row("`cargo test --no-run`, s", &projects, |project| build(project, TRAITS).seconds);
    row("`cargo check --tests`, s", &projects, |project| {
        project.after_an_edit(TRAITS, &["check", "--tests"]).seconds
    });
    row("peak memory, MB", &projects, |project| build(project, TRAITS).megabytes);
    row("cold build, s", &projects, |project| project.cold().seconds);
    let [large] = medians(ROUNDS, [&|| build(&projects[1], 10 * TRAITS).seconds]);
    println!(
        "\nTen times the traits take imposterize {large:.1} s, which is {:.1} times as long.",
        large / small
    );
}
