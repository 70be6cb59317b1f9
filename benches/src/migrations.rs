//! `cargo imposterize migrate` on published crates: the same tests, before and after.

use std::collections::BTreeSet;

use crate::defects::Defect;
use crate::scratch::{Scratch, attempt, files_in, median_seconds, succeed};
use crate::verdicts::{self, Verdicts, failures};

/// Each with the files whose code its mocks watch.
const CRATES: [(&str, &str, &[&str]); 4] = [
    ("git-mob-tool", "1.9.3", &["commands/", "repositories/"]),
    ("trippy-core", "0.13.0", &["net/ipv", "net/source"]),
    ("ltc681x", "0.6.2", &["monitor", "spi", "pec15"]),
    ("mcp2517", "0.4.1", &["can.rs"]),
];
const DEFECTS: usize = 12;
const LIBRARY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

struct State {
    verdicts: Verdicts,
    warnings: BTreeSet<String>,
    rebuild: f64,
    /// For each defect. `None` if it does not build, or hangs.
    with_defects: Vec<Option<Verdicts>>,
}

impl State {
    fn of(project: &Scratch, defects: &[Defect]) -> Self {
        let build = || succeed(&mut project.cargo(&["test", "--lib", "--no-run"]));
        let said = build();
        let is_warning = |line: &&str| line.starts_with("warning") && !line.contains("generated");
        let (root, edits) = (project.read("src/lib.rs"), std::cell::Cell::new(0));
        let rebuild = median_seconds(5, || {
            let number = edits.replace(edits.get() + 1);
            project.write(
                "src/lib.rs",
                &format!("{root}\n#[test] fn edited() {{ let _ = {number}; }}\n"),
            );
            build();
        });
        project.write("src/lib.rs", &root);
        let run = || verdicts::of(project, &["--lib"]);
        State {
            verdicts: run().expect("it builds"),
            warnings: said.lines().filter(is_warning).map(str::to_owned).collect(),
            with_defects: defects.iter().map(|defect| defect.planted(project, run)).collect(),
            rebuild,
        }
    }
}

pub fn measure() {
    println!(
        "\n| Crate | tests | same verdicts | new warnings | files that name mockall | defects caught \
         | failures lost | failures gained | rebuild before, s | after, s |\n{}|",
        "|---".repeat(10)
    );
    for (name, version, watched) in CRATES {
        let project = Scratch::published(name, version);
        // The move shifts the text of a file, but not the order of the defects in it.
        let defects = || {
            let all = Defect::all_in(&project).into_iter();
            all.filter(|own| watched.iter().any(|part| own.file.contains(part)))
                .take(DEFECTS)
                .collect::<Vec<_>>()
        };
        let before = State::of(&project, &defects());
        eprintln!("{}", attempt(&mut project.imposterize(&["migrate", "--path", LIBRARY])).1);
        let after = State::of(&project, &defects());

        let pairs = || {
            before
                .with_defects
                .iter()
                .zip(&after.with_defects)
                .filter_map(|(old, new)| old.as_ref().zip(new.as_ref()))
        };
        let only_in = |one: &Verdicts, other: &Verdicts| {
            failures(one)
                .filter(|test| other.get(*test) != Some(&false))
                .inspect(|test| eprintln!("differs: {test:?}"))
                .count()
        };
        let files = files_in(&project.folder.join("src"))
            .into_iter()
            .chain([project.folder.join("Cargo.toml")]);
        let naming = files.filter(|file| {
            std::fs::read_to_string(file).is_ok_and(|text| text.contains("mockall"))
        });
        println!(
            "| {name} {version} | {} | {} | {} | {} | {} | {} | {} | {:.2} | {:.2} |",
            before.verdicts.len(),
            if before.verdicts == after.verdicts { "yes" } else { "NO" },
            after.warnings.difference(&before.warnings).count(),
            naming.count(),
            pairs().filter(|(old, _)| failures(old).next().is_some()).count(),
            pairs().map(|(old, new)| only_in(old, new)).sum::<usize>(),
            pairs().map(|(old, new)| only_in(new, old)).sum::<usize>(),
            before.rebuild,
            after.rebuild,
        );
    }
}
