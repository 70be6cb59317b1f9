//! `cargo imposterize test` beside `cargo test` and nextest. The tests are built beforehand.

use std::io::{self, BufRead, BufReader};
use std::process::Command;
use std::time::Instant;

use crate::defects::Defect;
use crate::scratch::{Scratch, attempt, median, median_seconds, succeed};
use crate::verdicts;

const HEADER: &str = "| imposterize | `cargo test` | nextest |";
const DEFECTS: usize = 7;

/// Each with what marks a failure in its output.
fn runners(project: &Scratch) -> [(Command, &'static str); 3] {
    [
        (project.imposterize(&["test", "--tests", "--fail-fast"]), " FAIL "),
        (project.cargo(&["test", "--tests"]), "... FAILED"),
        (project.cargo(&["nextest", "run", "--tests"]), " FAIL ["),
    ]
}

fn to_first_failure(project: &Scratch) -> [f64; 3] {
    succeed(&mut project.cargo(&["test", "--tests", "--no-run"]));
    runners(project).map(|(mut command, mark)| {
        let (reader, writer) = io::pipe().expect("there are pipes");
        command.stderr(writer.try_clone().expect("there are pipes")).stdout(writer);
        let (start, mut child) = (Instant::now(), command.spawn().expect("it starts"));
        drop(command);
        let lines = BufReader::new(reader).lines().map_while(Result::ok);
        let times: Vec<_> =
            lines.filter(|line| line.contains(mark)).map(|_| start.elapsed()).collect();
        child.wait().expect("it ends");
        times.first().map_or(f64::NAN, |time| time.as_secs_f64())
    })
}

fn row(title: &str, times: &[[f64; 3]]) {
    let [ours, cargo, nextest] = [0, 1, 2].map(|at| median(times.iter().map(|each| each[at])));
    println!("| {title} | {ours:.3} | {cargo:.3} | {nextest:.3} |");
}

fn whole_run(project: &Scratch, rounds: usize) -> [f64; 3] {
    succeed(&mut project.cargo(&["test", "--no-run"]));
    let commands: [&dyn Fn() -> Command; 3] =
        [&|| project.imposterize(&["test"]), &|| project.cargo(&["test"]), &|| {
            project.cargo(&["nextest", "run"])
        }];
    commands.map(|command| median_seconds(rounds, || drop(succeed(&mut command()))))
}

fn tests(count: usize, body: &str) -> String {
    (0..count).map(|number| format!("#[test] fn t{number}() {{ {body} }}\n")).collect()
}

pub fn on_made_up_crates() {
    println!("\n| Seconds {HEADER}\n|---|---|---|---|");
    let project = Scratch::package("runs", "");
    project.write("src/lib.rs", "mod imports;\nmod parsing;\nmod prices;\n");
    let nap = "std::thread::sleep(std::time::Duration::from_millis(500))";
    project.write("src/imports.rs", &tests(20, nap));
    project.write("src/parsing.rs", &tests(100, ""));
    let prices =
        |total| format!("{}#[test] fn total() {{ assert_eq!(2 + 2, {total}) }}", tests(20, ""));
    project.write("src/prices.rs", &prices(4));
    row("20 slow tests and 121 fast ones, passing", &[whole_run(&project, 3)]);
    let after_an_edit = |_| {
        // Without a history, so that it cannot know which test has failed before.
        let _ = std::fs::remove_dir_all(project.folder.join("target/imposterize"));
        project.write("src/prices.rs", &prices(4));
        succeed(&mut project.imposterize(&["test"]));
        project.write("src/prices.rs", &prices(5));
        to_first_failure(&project)
    };
    row("the same, to the first failure after an edit", &[0, 1, 2].map(after_an_edit));
    for (count, rounds) in [(1_000, 3), (10_000, 1)] {
        project.write("src/lib.rs", &tests(count, ""));
        row(&format!("{count} trivial tests, passing"), &[whole_run(&project, rounds)]);
        let binary = project.test_binary();
        let alone =
            median_seconds(201, || drop(succeed(Command::new(&binary).args(["--exact", "t1"]))));
        println!("| one of them, started by hand | {alone:.4} | | |");
    }
    println!("\nFrom cargo's end to the first of 1000 tests: {:.0} ms", 1e3 * delay(&project));
}

/// A stand-in for cargo and each test leave a file, whose times tell.
fn delay(project: &Scratch) -> f64 {
    project.write("src/lib.rs", &tests(1000, "drop(std::fs::File::create_new(\"target/first\"))"));
    project.write(
        "target/cargo",
        &format!("#!/bin/sh\n'{}' \"$@\" && touch target/end", env!("CARGO")),
    );
    let path = |name: &str| project.folder.join("target").join(name);
    succeed(Command::new("chmod").arg("+x").arg(path("cargo")));
    let time = |name| path(name).metadata().and_then(|file| file.modified()).expect("it was left");
    median((0..5).map(|_| {
        let _ = std::fs::remove_file(path("first"));
        succeed(project.imposterize(&["test", "--lib"]).env("CARGO", path("cargo")));
        time("first").duration_since(time("end")).unwrap_or_default().as_secs_f64()
    }))
}

pub fn on_published_crates() {
    println!("\n| Seconds to the first failure {HEADER}\n|---|---|---|---|");
    for (name, version) in [("semver", "1.0.27"), ("textwrap", "0.16.2"), ("hexyl", "0.16.0")] {
        let project = Scratch::published(name, version);
        let agreed = || {
            let ours = verdicts::of(&project, &["--tests"])?;
            assert_eq!(ours, verdicts::under_nextest(&project), "the verdicts on {name} differ");
            Some(ours)
        };
        let good = agreed().expect("the crate builds");
        // What fails as published is no planted defect's failure.
        assert_eq!(verdicts::failures(&good).next(), None);
        let defects = Defect::all_in(&project);
        let caught = defects.iter().filter_map(|defect| {
            defect.planted(&project, || verdicts::failures(&agreed()?).next().map(drop))?;
            let _ = std::fs::remove_dir_all(project.folder.join("target/imposterize"));
            attempt(&mut project.imposterize(&["test", "--tests"]));
            Some(defect.planted(&project, || to_first_failure(&project)))
        });
        let times: Vec<_> = caught.take(DEFECTS).collect();
        row(&format!("{name} {version}, {} tests", good.len()), &times);
    }
}
