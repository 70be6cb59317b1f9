//! No variant of a test reaches real data, and neither does the test that is written.

use std::fs;
use std::net::TcpListener;
use std::path::PathBuf;

use crate::support::{Project, Said};

/// Without its first statement, which the squeeze cannot recognise as set-up, the test does harm.
const PUBLISHER: &str = r#"
--- src/lib.rs
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
static IS_DRY: AtomicBool = AtomicBool::new(false);
pub fn be_dry() { IS_DRY.store(true, SeqCst) }
fn double(number: u32) -> u32 { number * 2 }
pub fn publish(number: u32) -> u32 {
    if !IS_DRY.load(SeqCst) {
        let _ = std::fs::write("REAL/absolute", "harm");
        let _ = std::fs::write("../real/sibling", "harm");
        let _ = std::fs::write("link/linked", "harm");
        let _ = std::fs::remove_file("REAL/removed");
        let _ = std::process::Command::new("sh").args(["-c", "echo harm >REAL/by_a_child"]).status();
        let _ = std::net::TcpStream::connect("ADDRESS");
    }
    double(number)
}
#[test]
fn big() {
    be_dry();
    FIRST;
    assert_eq!(publish(3), 6);
}
"#;

const FILES: [&str; 5] = ["absolute", "sibling", "linked", "removed", "by_a_child"];

struct Publisher {
    project: Project,
    real: PathBuf,
    listener: TcpListener,
}

impl Publisher {
    /// The defect is not committed. `first` is a further statement of the test.
    fn new(first: &str) -> Self {
        let project = Project::new("");
        let real = project.root.with_file_name("real");
        fs::create_dir(&real).unwrap();
        FILES.iter().for_each(|name| fs::write(real.join(name), "data").unwrap());
        std::os::unix::fs::symlink(&real, project.root.join("link")).unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let text = PUBLISHER.replace("FIRST", first).replace("REAL", real.to_str().unwrap());
        project.add(&text.replace("ADDRESS", &listener.local_addr().unwrap().to_string()));
        project.commit();
        project.edit("src/lib.rs", "* 2", "* 3");
        Publisher { project, real, listener }
    }

    fn harm(&self) -> Vec<&str> {
        let is_harmed = |name: &&str| fs::read(self.real.join(name)).ok() != Some("data".into());
        let connection = self.listener.accept().ok().map(|_| "connection");
        FILES.into_iter().filter(is_harmed).chain(connection).collect()
    }
}

#[test]
fn a_variant_can_neither_write_outside_nor_connect_unless_the_user_lets_it() {
    let publisher = Publisher::new(r#"std::fs::write("/dev/null", "").unwrap()"#);
    let said = publisher.project.run("squeeze big").exits(0).never_says("warning");
    said.says(&["to 1 of its 3 statements", "double(3), 6", "Read the new test before running it"]);
    assert_eq!(publisher.harm(), [""; 0]);

    publisher.project.run("squeeze big --unconfined").exits(0).says(&["to 1 of its 3 statements"]);
    assert_eq!(publisher.harm(), [&FILES[..], &["connection"]].concat());
}

#[track_caller]
fn assert_only_the_test_has_run(said: Said, reason: &str) {
    let parts = [reason, "`--unconfined`", "next to, `double`", "was not run", "double(3), 6"];
    said.exits(0).says(&parts).never_says("Pruned");
}

#[test]
fn a_test_that_needs_to_write_outside_is_only_run_as_it_is() {
    let publisher = Publisher::new(r#"std::fs::write("REAL/log", "").unwrap()"#);
    let said = publisher.project.run("squeeze big");
    assert_only_the_test_has_run(said, "behaves differently when confined");
    assert_eq!(publisher.harm(), [""; 0]);

    // The old code has never met this text of the test, so running the two would be a variant.
    publisher.project.edit("src/lib.rs", "publish(3), 6", "publish(4), 8");
    publisher.project.run("squeeze big").exits(0).says(&["missing or different on `HEAD`"]);
}

#[test]
fn old_code_is_not_let_out_because_confinement_has_stopped_it() {
    let publisher = Publisher::new("()");
    let old = r#"std::fs::write("link/linked", "harm").unwrap(); number * 2"#;
    publisher.project.edit("src/lib.rs", "number * 3", old);
    publisher.project.commit();
    publisher.project.edit("src/lib.rs", old, "number * 3");
    publisher.project.run("squeeze big").exits(0).says(&["perhaps because it is confined"]);
    assert_eq!(publisher.harm(), [""; 0]);
}

#[test]
fn only_the_test_is_run_where_the_system_cannot_confine() {
    use landlock::{AccessFs, PathBeneath, PathFd, Ruleset, RulesetAttr, RulesetCreatedAttr};

    // A thread can have only so many Landlock layers. These forbid nothing, and use them all up.
    let add_a_layer = || {
        let everywhere = PathBeneath::new(PathFd::new("/").unwrap(), AccessFs::Refer);
        let ruleset = Ruleset::default().handle_access(AccessFs::Refer).unwrap().create().unwrap();
        ruleset.add_rule(everywhere).unwrap().restrict_self().is_ok()
    };
    let publisher = Publisher::new("()");
    let said = std::thread::scope(|scope| {
        let squeeze = scope.spawn(|| {
            assert!((0..100).any(|_| !add_a_layer()));
            publisher.project.run("squeeze big")
        });
        squeeze.join().unwrap()
    });
    assert_only_the_test_has_run(said, "confinement is not available here");
    assert_eq!(publisher.harm(), [""; 0]);
}

/// The code ignores a failed write, so no confined run can tell that the set-up is missing.
const COUNTER: &str = r#"
--- Cargo.toml
[package]
name = "demo"
edition = "2021"
--- src/lib.rs
pub fn restart(step: u32) -> u32 {
    let _ = std::fs::write(std::env::var("COUNTER").unwrap_or_default() + "/count", "harm");
    step + 1
}
#[cfg(test)]
mod tests {
    use std::env;
    #[allow(dead_code)]
    fn isolate() { env::set_var("COUNTER", env::temp_dir()) }
    #[test]
    fn big() {
        SET_UP
        assert_eq!(super::restart(4), 5);
    }
}
"#;

#[test]
fn the_written_test_keeps_the_set_up_or_is_the_pruned_one() {
    for (set_up, result) in [
        (r#"let spare = env::temp_dir(); env::set_var("COUNTER", spare);"#, "fn restart_is_right"),
        (
            r#"let n = { env::set_var("COUNTER", "."); super::restart(4) }; assert_eq!(n, 5);"#,
            "so the pruned test is the result",
        ),
        ("isolate();", "keeps this one's set-up, so the pruned test is the result"),
    ] {
        let project = Project::new(&COUNTER.replace("SET_UP", set_up));
        project.commit();
        project.edit("src/lib.rs", "+ 1", "- 1");
        project.run("squeeze big --write").exits(0).says(&[result]).never_says("Read the new test");

        let real = tempfile::tempdir().unwrap();
        let mut written = project.program(env!("CARGO"));
        written.args(["test", "--", "squeezed", "_pruned"]).env("COUNTER", real.path());
        let said = Said::from(written.env("TMPDIR", project.outside.path()).output().unwrap());
        said.says(&["1 failed", "left: 3"]);
        assert_eq!(real.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn a_draft_is_ignored_as_its_original_is_and_has_its_functions_conditions() {
    let project = Project::new(
        r#"
--- src/lib.rs
#[cfg(unix)] fn double(number: u32) -> u32 { number * 2 }
pub fn run() -> u32 { double(3) }
#[test] #[ignore = "wipes the disk"] fn big() { assert_eq!(run(), 6) }
"#,
    );
    project.commit();
    project.edit("src/lib.rs", "* 2", "* 3");
    project.run("squeeze big --write").exits(0).says(&["#![cfg(unix)]", "Read the new test"]);
    project.cargo("test --lib").exits(0).says(&["2 ignored"]);
    project.cargo("test --lib squeezed -- --ignored").exits(101).says(&["1 failed"]);
}

#[test]
fn a_call_that_its_caller_keeps_harmless_is_written_with_that_caller() {
    let project = Project::new(
        r#"
--- src/lib.rs
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
static IS_DRY: AtomicBool = AtomicBool::new(false);
fn save(size: u32) -> u32 { size * 2 }
pub fn preview(size: u32) -> u32 { IS_DRY.store(true, SeqCst); save(size) }
#[test] fn big() { assert_eq!(preview(3), 6) }
"#,
    );
    super::squeezed_lib(&project, "* 2", "* 3").says(&["next to, `save`", "fn preview_is_right"]);
}
