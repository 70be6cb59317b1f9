//! Exit code 0 means that every selected test has run, and has reported a pass.

use crate::support::Project;

const TESTS: &str = r#"
--- src/lib.rs
HELPERS
#[test] fn a_passes() {}
#[test] fn b_fails() { println!("b speaks"); assert!(!is_told("fail")) }
#[test] #[should_panic] fn c_panics() { panic!() }
#[test] fn d_exits() { if is_told("exit") { std::process::exit(0) } }
#[test] fn e_passes() {}
"#;

/// A harness that lists its tests, and takes no notice of `--ignored`.
const OWN_HARNESS: &str = r#"
--- Cargo.toml
[package]
name = "demo"
edition = "2024"
[[test]]
name = "own"
harness = false
--- tests/own.rs
HELPERS
fn main() {
    let words: Vec<_> = std::env::args().skip(1).collect();
    if words.contains(&"--list".to_owned()) {
        return println!("wrong: test\nresting: test\nlost: bench\nleaving: test");
    }
    note(words.join(" "));
    println!("running 1 test");
    match words.last().map_or("", String::as_str) {
        "wrong" => panic!("the output differs"),
        "resting" => println!("test result: ok. 0 passed; 0 failed; 1 ignored; 0 filtered out"),
        "lost" => println!("test result: ok. 0 passed; 0 failed; 0 ignored"),
        _ => {}
    }
}
"#;

#[test]
fn a_test_that_exits_with_0_has_not_passed() {
    let project = Project::new(TESTS);
    project.run("test").exits(0).says(&["5 passed"]);
    project.tell("exit", true);
    let why = "exited with 0 before the harness gave a verdict";
    project.run("test").exits(100).says(&["FAIL demo d_exits", why, "4 passed, 1 failed"]);
    let said = project.run("test --one-process --test-threads 1").exits(100);
    said.says(&[
        "FAIL demo (its process)",
        why,
        "test d_exits ...",
        "3 passed, 1 failed, 2 not run",
    ]);
}

#[test]
fn one_process_tells_each_verdict_and_teaches_the_history() {
    let project = Project::new(TESTS);
    project.tell("fail", true);
    let said = project.run("test --one-process --skip e_").exits(100);
    said.says(&["FAIL demo b_fails\n    b speaks", "3 passed, 1 failed, 1 skipped"]);
    project.run("test --list").says(&["b_fails  (failed last time", "e_passes  (new)"]);
}

#[test]
fn a_runner_that_loses_the_exit_code_hides_no_failure() {
    let project = Project::new(TESTS);
    project.add(
        "--- .cargo/config.toml\ntarget.'cfg(unix)'.runner = ['sh', '-c', '\"$0\" \"$@\"; true']",
    );
    project.tell("fail", true);
    for way in ["", "--one-process"] {
        project.run(&format!("test --lib {way}")).exits(100).says(&["4 passed, 1 failed"]);
    }
}

#[test]
fn a_harness_of_ones_own_is_taken_at_its_word() {
    let project = Project::new(OWN_HARNESS);
    project.run("test").exits(100).says(&[
        "the output differs",
        "listed it, and then not run it",
        "before the harness gave a verdict",
        "0 passed, 3 failed, 1 skipped",
    ]);
    project.run("test resting").exits(4);
    project.notes();
    project.run("test --ignored resting");
    project
        .run("test --one-process --skip x leaving")
        .exits(100)
        .says(&["before the harness gave"]);
    assert_eq!(project.notes(), ["--exact --nocapture --ignored resting", "--skip x leaving"]);
}
