use std::fs;
use std::process::Stdio;

use crate::support::{Project, assert_ends};

const TESTS: &str = r#"
--- src/lib.rs
#![cfg(test)]
use std::io::Write;
use std::process::Command;
HELPERS
#[test] fn aborts() { std::process::abort() }
#[test] fn fine() {}
#[test] fn floods() {
    let block = vec![b'x'; 1 << 20];
    (0..2048).for_each(|_| std::io::stdout().write_all(&block).unwrap());
    panic!("the last word");
}
#[test] fn hangs() {
    let child = Command::new("sh").args(["-c", "trap '' TERM; sleep 600"]).spawn().unwrap();
    note(child.id());
    loop { std::thread::park() }
}
#[test] fn leaves() {
    note(Command::new("sleep").arg("600").spawn().unwrap().id());
    if cfg!(target_os = "linux") {
        use std::os::unix::process::CommandExt;
        note(Command::new("sleep").arg("600").process_group(0).spawn().unwrap().id());
    }
}
"#;

#[test]
fn a_compile_error_is_shown() {
    let project = Project::new("--- src/lib.rs\nfn f() -> u8 { \"\" }");
    project.run("test").exits(101).says(&["mismatched types", "the tests do not build"]);
    project.write("Cargo.toml", "[package");
    project.run("test").exits(101).says(&["cargo cannot read the workspace"]);
}

#[test]
fn a_crash_or_a_hang_costs_one_test() {
    let project = Project::new(TESTS);
    project.run("test --lib aborts").exits(100).says(&["FAIL demo aborts", "SIGABRT"]);
    project
        .run("test --lib hangs fine --timeout 3")
        .exits(100)
        .says(&["TIMEOUT demo hangs", "1 passed, 1 failed"]);
    assert_ends(&project.wait_for_a_note());
}

#[test]
fn of_gigabytes_the_start_and_the_end_are_shown() {
    let said = Project::new(TESTS).run("test --lib floods").exits(100);
    assert!(said.says(&["bytes left out", "the last word"]).all.len() < 200_000);
}

#[test]
fn a_child_that_holds_the_pipe_is_ended() {
    let project = Project::new(TESTS);
    project.run("test --lib leaves").exits(0).says(&["1 passed"]);
    project.notes().iter().for_each(|pid| assert_ends(pid));
}

#[test]
fn ctrl_c_ends_every_child_and_keeps_the_history() {
    let project = Project::new(TESTS);
    let running = project.start("test -j1 aborts hangs");
    let pid = project.wait_for_a_note();
    running.interrupt().exits(130).says(&["Interrupted 0 passed, 1 failed, 1 not run"]);
    assert_ends(&pid);
    project.run("test --list").says(&["aborts  (failed last time", "hangs  (new)"]);
}

#[test]
fn ctrl_c_ends_a_build_too() {
    let project = Project::new(TESTS);
    project.add("--- build.rs\nHELPERS fn main() { note(std::process::id()); loop {} }");
    let running = project.start("test");
    let pid = project.wait_for_a_note();
    running.interrupt().exits(130).says(&["interrupted"]);
    assert_ends(&pid);
}

#[test]
fn a_closed_pipe_leaves_the_verdict_as_it_is() {
    let project = Project::new(TESTS);
    for (test, code) in [("fine", 0), ("aborts", 100), ("--list", 0)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = project.command(&format!("test --lib {test}"));
        let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        crate::support::Said::from(output).exits(code).never_says("error");
    }
}

#[test]
fn a_history_that_cannot_be_used_costs_a_warning() {
    let project = Project::new(TESTS);
    project.write("target/imposterize/history.json", "{\"demo\": [");
    project.run("test --lib fine").exits(0).says(&["warning: cannot read the history", "afresh"]);
    project.run("test --lib fine").exits(0).never_says("warning");

    let path = project.root.join("target/imposterize/history.json");
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(path, permissions).unwrap();
    project.run("test --lib fine").exits(0).says(&["warning: the history is not kept"]);
}

#[test]
fn two_runs_at_once_both_count() {
    let project = Project::new(
        r#"
--- src/lib.rs
HELPERS
#[test] fn first() { note("waits"); while !is_told("go") { std::thread::yield_now() } panic!() }
#[test] fn second() { panic!() }
"#,
    );
    let first = project.start("test --lib first");
    project.wait_for_a_note();
    project.run("test --lib second").exits(100);
    project.tell("go", true);
    first.wait().exits(100);
    project.run("test --list").says(&["first  (failed last time", "second  (failed last time"]);
}
