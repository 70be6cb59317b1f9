//! The flags and variables of `cargo test` and of its harness.

use crate::support::{Project, Said};

const CHATTY: &str = r#"
--- src/lib.rs
HELPERS
#[test] fn prints() { note("ran"); println!("the total is \x1b[31m{}\x1b[0m", 6 * 7) }
"#;

/// Two tests that fail if they overlap. A `static` lock keeps them apart only within one process.
const TAKING_TURNS: &str = r#"
--- src/lib.rs
#![cfg(test)]
HELPERS
static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
fn use_the_database() {
    let _turn = TURN.lock();
    std::fs::create_dir("lock").expect("the database is taken");
    while is_told("wait") && !is_told("notes.log") { std::thread::yield_now() }
    std::thread::sleep(std::time::Duration::from_millis(300));
    std::fs::remove_dir("lock").unwrap();
}
fn run() { if std::panic::catch_unwind(use_the_database).is_err() { note("clash"); panic!() } }
#[test] fn reads() { run() }
#[test] fn writes() { run() }
"#;

fn run_with(project: &Project, arguments: &str, name: &str, value: &str) -> Said {
    project.command(arguments).env(name, value).output().unwrap().into()
}

#[test]
fn a_passing_tests_output_is_shown_only_on_request() {
    let project = Project::new(CHATTY);
    project.run("test").exits(0).never_says("the total");
    for flags in ["--nocapture", "-- --no-capture", "-- --show-output"] {
        for way in ["", "--one-process", "--nextest"] {
            project.run(&format!("test --lib {way} {flags}")).exits(0).says(&["the total is "]);
        }
    }
    run_with(&project, "test", "RUST_TEST_NOCAPTURE", "1").says(&["the total is 42"]);
    run_with(&project, "test", "RUST_TEST_NOCAPTURE", "0").never_says("the total");
    project.run("test -- --show-output --color always").says(&["\u{1b}[31m42"]);
    project.run("test --show-output --config term.color='always'").says(&["\u{1b}[31m42"]);
}

#[test]
fn cargos_flags_reach_the_build() {
    let project = Project::new(CHATTY);
    project.run("test --no-run -v -j1").exits(0).says(&["--jobs 1", "rustc", "Executable demo"]);
    assert_eq!(project.notes(), [""; 0]);

    project.edit("src/lib.rs", "6 * 7", "{ let unused = 1; 42 }");
    let quiet = project.run("test -q --message-format short --timings -j -1").exits(0);
    quiet
        .says(&["warning: unused variable"])
        .never_says("-->")
        .never_says("ing demo")
        .never_says("Running");
    assert!(project.root.join("target/cargo-timings").exists());

    project.edit("Cargo.toml", "edition", "rust-version = \"1.999\"\nedition");
    project.run("test").exits(101);
    project.run("test --ignore-rust-version -- --test --format terse").exits(0).says(&["1 passed"]);
}

#[test]
fn what_is_not_supported_is_refused_by_name_with_a_remedy() {
    let project = Project::new(CHATTY);
    for (flags, remedy) in [
        ("--message-format json", "--junit"),
        ("--unit-graph", "cargo test"),
        ("-- --format json", "--junit"),
        ("-- --logfile", "--junit"),
        ("-- --bench", "cargo bench"),
        ("-- --force-run-in-process", "--one-process"),
        ("-- --exclude-should-panic", "--skip"),
        ("-- --report-time", "--list"),
        ("-- --ensure-time", "--timeout"),
        ("-- --shuffle", "cargo test"),
        ("-- -Z", "cargo test"),
    ] {
        let name = format!("`{}`", flags.trim_start_matches("-- "));
        project.run(&format!("test {flags}")).exits(2).says(&[&name, remedy]);
    }
    run_with(&project, "test", "RUST_TEST_THREADS", "none").exits(2).says(&["RUST_TEST_THREADS"]);
}

#[test]
fn tests_that_take_turns_can_be_kept_apart_in_each_way_that_cargo_has() {
    let project = Project::new(TAKING_TURNS);
    project.tell("wait", true);
    project.run("test --lib --test-threads 2").exits(100).says(&["the database is taken"]);
    project.tell("wait", false);
    project.run("test --lib --test-threads 2 --one-process").exits(0).says(&["2 passed"]);
    project.run("test --lib -j2 -- --test-threads=1").exits(0);
    project.run("test --lib -j2 --config env.RUST_TEST_THREADS='1'").exits(0);
    run_with(&project, "test --lib -j2", "RUST_TEST_THREADS", "1").exits(0);
    run_with(&project, "test --lib --nextest", "RUST_TEST_THREADS", "1").exits(0);
}
