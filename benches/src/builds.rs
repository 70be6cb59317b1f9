//! What each library adds to a build, in CPU time and memory.

use std::cell::Cell;
use std::fs;
use std::process::Stdio;

use wait4::Wait4;

use crate::scratch::Scratch;
use crate::workload::Library;

const TRAITS: usize = 20;
const EDITS: u32 = 12;
const ROUNDS: u32 = 4;
const COLD_ROUNDS: u32 = 2;
const LARGE_ROUNDS: u32 = 2;
const LIBRARIES: [Library; 4] =
    [Library::Stubs, Library::Imposterize, Library::Unimock, Library::Mockall];
const TEST: &[&str] = &["test", "--no-run"];
const CHECK: &[&str] = &["check", "--tests"];

struct Project {
    library: Library,
    scratch: Scratch,
    edits: Cell<usize>,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    seconds: f64,
    megabytes: f64,
}

impl Project {
    fn new(library: Library) -> Self {
        Project::in_scratch(
            library,
            Scratch::package(&format!("{library:?}"), &library.dependency()),
        )
    }

    fn with_optimized_macros() -> Self {
        let library = Library::Imposterize;
        let manifest = library.dependency() + "\n[profile.dev.build-override]\nopt-level = 1";
        Project::in_scratch(library, Scratch::package("OptimizedMacros", &manifest))
    }

    fn in_scratch(library: Library, scratch: Scratch) -> Self {
        let project = Project { library, scratch, edits: Cell::new(0) };
        project.afresh(TRAITS, &["test"]);
        project.afresh(TRAITS, CHECK);
        project
    }

    fn cargo(&self, arguments: &[&str], is_incremental: bool) -> Usage {
        let mut command = self.scratch.cargo(arguments);
        command.arg("--quiet").stdout(Stdio::null());
        command.env("CARGO_INCREMENTAL", u8::from(is_incremental).to_string());
        let used = command.spawn().and_then(|mut child| child.wait4()).expect("cargo runs");
        assert!(used.status.success(), "{command:?} failed");
        Usage {
            seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
            megabytes: used.rusage.maxrss as f64 / 1e6,
        }
    }

    fn afresh(&self, traits: usize, arguments: &[&str]) -> Usage {
        self.library.files(traits).iter().for_each(|(file, text)| self.scratch.write(file, text));
        self.cargo(arguments, false)
    }

    /// It adds a statement to the first test.
    fn after_an_edit(&self, arguments: &[&str]) -> Usage {
        let (file, text) = self.library.files(1).swap_remove(1);
        let statement =
            format!("assert_ne!({}, -1);\nlet object", self.edits.replace(self.edits.get() + 1));
        self.scratch.write(&file, &text.replace("let object", &statement));
        self.cargo(arguments, true)
    }

    /// The library and its dependencies, with nothing to mock.
    fn cold(&self) -> Usage {
        let _ = fs::remove_dir_all(self.scratch.folder.join("cold"));
        self.afresh(0, &["test", "--no-run", "--offline", "--target-dir", "cold"])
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
    let each = |rounds, build: &dyn Fn(&Project) -> Usage| {
        means(rounds, projects.each_ref().map(|one| move || build(one)))
    };
    println!(
        "\n| Build | stubs | imposterize | unimock | mockall | of unimock | of mockall |\n\
         |---|---|---|---|---|---|---|"
    );
    for (title, arguments) in [("`cargo test --no-run`", TEST), ("`cargo check --tests`", CHECK)] {
        // The first two fill the compiler's cache.
        each(2, &|project| project.after_an_edit(arguments));
        let edits = each(EDITS, &|project| project.after_an_edit(arguments));
        row(&format!("{title} after an edit, s"), edits.map(|usage| usage.seconds));
    }
    let tests = each(ROUNDS, &|project| project.afresh(TRAITS, TEST));
    row("`cargo test --no-run` from scratch, s", tests.map(|usage| usage.seconds));
    let checks = each(ROUNDS, &|project| project.afresh(TRAITS, CHECK));
    row("`cargo check --tests` from scratch, s", checks.map(|usage| usage.seconds));
    row("peak memory, MB", tests.map(|usage| usage.megabytes));
    row("cold build, s", each(COLD_ROUNDS, &Project::cold).map(|usage| usage.seconds));

    let ours = &projects[1];
    let [small, large] =
        means(LARGE_ROUNDS, [TRAITS, 10 * TRAITS].map(|traits| move || ours.afresh(traits, TEST)));
    println!(
        "\nTen times the traits take imposterize {:.1} s, which is {:.1} times as long.",
        large.seconds,
        large.seconds / small.seconds
    );
    compare_with_optimized_macros(ours);
}

fn compare_with_optimized_macros(ours: &Project) {
    println!("\n| Build | as it is | with `opt-level = 1` for macros |\n|---|---|---|");
    let optimized = Project::with_optimized_macros();
    let each = |rounds, build: &dyn Fn(&Project) -> Usage| {
        means(rounds, [ours, &optimized].map(|project| move || build(project)))
    };
    let row = |title: &str, [plain, optimized]: [Usage; 2]| {
        println!("| {title} | {:.2} | {:.2} |", plain.seconds, optimized.seconds);
    };
    for (title, arguments) in [("`cargo test --no-run`", TEST), ("`cargo check --tests`", CHECK)] {
        each(1, &|project| project.afresh(TRAITS, arguments));
        each(2, &|project| project.after_an_edit(arguments));
        row(
            &format!("{title} after an edit, s"),
            each(EDITS, &|project| project.after_an_edit(arguments)),
        );
    }
    row("cold build, s", each(1, &Project::cold));
}
