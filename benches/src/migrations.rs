//! `cargo imposterize migrate`: whether published crates keep their verdicts, and how long it takes.

use std::collections::BTreeSet;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::migrated_crates::{CRATES, Crate};
use crate::scratch::{Scratch, attempt, files_in, median_seconds, succeed};
use crate::verdicts::{self, Verdicts};

const DEFECTS: usize = 5;
const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
/// A failure whose output has one of these comes from an expectation of mockall's.
const MOCKALLS_WORDS: [&str; 5] = [
    "No matching expectation",
    "fewer than expected",
    "more than the expected",
    "should not have been called",
    "sequence violation",
];

/// Holds the measurements of a crate, which are taken before the move and again after it.
struct State {
    verdicts: Verdicts,
    warnings: BTreeSet<String>,
    is_formatted: bool,
    rebuild: f64,
}

impl State {
    fn of(project: &Scratch, subject: &Crate) -> Self {
        let build = || {
            succeed(&mut project.cargo(&[
                "test",
                "--lib",
                "--no-run",
                "--features",
                subject.features,
            ]))
        };
        let said = build();
        let is_warning = |line: &&str| line.starts_with("warning") && !line.contains("generated");
        let root = project.read("src/lib.rs");
        let edits = std::cell::Cell::new(0);
        let rebuild = median_seconds(5, || {
            let number = edits.replace(edits.get() + 1);
            project.write(
                "src/lib.rs",
                &format!("{root}\n#[test] fn edited() {{ let _ = {number}; }}\n"),
            );
            build();
        });
        project.write("src/lib.rs", &root);
        State {
            verdicts: run_tests(project, subject).expect("it builds"),
            warnings: said.lines().filter(is_warning).map(str::to_owned).collect(),
            is_formatted: attempt(&mut project.cargo(&["fmt", "--check"])).0,
            rebuild,
        }
    }
}

fn run_tests(project: &Scratch, subject: &Crate) -> Option<Verdicts> {
    verdicts::of(project, &["--lib", "--features", subject.features])
}

/// Finds the first defects that mockall catches. Each is its position, and the verdicts that it gives.
fn caught_by_mockall(project: &Scratch, subject: &Crate) -> Vec<(usize, Verdicts)> {
    let caught =
        subject.defects(project).into_iter().enumerate().filter_map(|(position, defect)| {
            let verdicts = defect.planted(project, || run_tests(project, subject))?;
            let report = project.read("target/ours.xml");
            MOCKALLS_WORDS
                .iter()
                .any(|words| report.contains(words))
                .then_some((position, verdicts))
        });
    caught.take(DEFECTS).collect()
}

pub fn on_published_crates() {
    println!(
        "\n| Crate | tests | same verdicts | new warnings | still formatted | files that name mockall \
         | defects | that fail the same tests | rebuild before, s | after, s |\n{}|",
        "|---".repeat(10)
    );
    let yes_or_no = |is_so| if is_so { "yes" } else { "NO" };
    for subject in &CRATES {
        let project = Scratch::published(subject.name, subject.version);
        let before = State::of(&project, subject);
        let caught = caught_by_mockall(&project, subject);
        eprintln!("{}", attempt(&mut project.imposterize(&["migrate", "--path", LIBRARY])).1);
        let after = State::of(&project, subject);

        let defects = subject.defects(&project);
        let fails_alike = |(position, verdicts): &&(usize, Verdicts)| {
            defects[*position].planted(&project, || run_tests(&project, subject)).as_ref()
                == Some(verdicts)
        };
        let files = files_in(&project.folder.join("src"))
            .into_iter()
            .chain([project.folder.join("Cargo.toml")]);
        let naming = files.filter(|file| {
            std::fs::read_to_string(file).is_ok_and(|text| text.contains("mockall"))
        });
        println!(
            "| {} {} | {} | {} | {} | {} | {} | {} | {} | {:.2} | {:.2} |",
            subject.name,
            subject.version,
            before.verdicts.len(),
            yes_or_no(before.verdicts == after.verdicts),
            after.warnings.difference(&before.warnings).count(),
            if before.is_formatted { yes_or_no(after.is_formatted) } else { "it was not" },
            naming.count(),
            caught.len(),
            caught.iter().filter(fails_alike).count(),
            before.rebuild,
            after.rebuild,
        );
    }
}

/// All tests stand in one file, and each ten have a module, a mock and a helper of the same names.
pub fn on_many_tests() {
    const MODULE: &str = "use mockall::predicate::eq;
        #[mockall::automock] pub trait Store { fn get(&self, key: u32) -> u32; }
        fn store() -> MockStore {
            let mut store = MockStore::new();
            store.expect_get().with(eq(0)).return_const(0u32);
            store
        }";
    const TEST: &str = "let mut store = store();
        store.expect_get().with(eq(1)).once().returning(|key| key + 1);
        assert_eq!(store.get(1), 2);";
    println!("\n| Tests | processor time without cargo's, s |\n|---|---|");
    for count in [300, 3000] {
        let project = Scratch::package("migrated", "mockall = \"0.15\"");
        let tests = String::from_iter(
            (0..10).map(|number| format!("#[test] fn test_{number}() {{\n{TEST}\n}}\n")),
        );
        let modules = (0..count / 10)
            .map(|number| format!("#[cfg(test)] mod part_{number} {{\n{MODULE}\n{tests}}}\n"));
        project.write("src/lib.rs", &String::from_iter(modules));
        let seconds =
            own_seconds(&mut project.imposterize(&["migrate", "--allow-dirty", "--path", LIBRARY]));
        assert!(!project.read("src/lib.rs").contains("mockall"), "a mock has stayed");
        println!("| {count} | {seconds:.2} |");
    }
}

/// The processor time of a program without that of its children, which Linux shows until it is reaped.
fn own_seconds(command: &mut Command) -> f64 {
    const TICKS_A_SECOND: f64 = 100.0;
    let mut child = command.stdout(Stdio::null()).spawn().expect("the command starts");
    let ticks = loop {
        let status =
            std::fs::read_to_string(format!("/proc/{}/stat", child.id())).expect("this is Linux");
        let fields = Vec::from_iter(status.rsplit(") ").next().unwrap_or_default().split(' '));
        if fields[0] == "Z" {
            break fields[11..13]
                .iter()
                .map(|ticks| ticks.parse::<f64>().expect("a count"))
                .sum::<f64>();
        }
        std::thread::sleep(Duration::from_millis(50));
    };
    assert!(child.wait().expect("it has ended").success());
    ticks / TICKS_A_SECOND
}
