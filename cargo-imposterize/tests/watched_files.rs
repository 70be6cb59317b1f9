//! `watch` sees every file that the build reads, and nothing that a run writes keeps it running.

use std::fs::File;
use std::thread;
use std::time::Duration;

use crate::support::{Project, wait_until};

const WAITING: &str = "waiting for a save";

const OUTSIDE: &str = r#"
--- ../.gitignore
*
--- ../base/Cargo.toml
[package]
name = "base"
--- ../base/src/lib.rs
pub const TEXT: &str = "base 1";
--- ../middle/Cargo.toml
[package]
name = "middle"
[dependencies]
base.path = "../base"
--- ../middle/src/lib.rs
pub extern crate base;
--- ../texts/.included
included 1
--- ../texts/scripted
scripted 1
--- build.rs
fn main() {
    println!("cargo::rerun-if-changed=../texts/scripted");
    println!("cargo::rustc-env=TEXT={}", std::fs::read_to_string("../texts/scripted").unwrap());
}
--- data.txt
data 1
--- src/lib.rs
#[test]
fn shows() {
    let data = std::fs::read_to_string("data.txt").unwrap();
    panic!("{:?}", (include_str!("../../texts/.included"), env!("TEXT"), data, ()));
}
"#;

#[test]
fn a_save_is_seen_wherever_the_build_reads() {
    let project = Project::new(OUTSIDE);
    project.commit();
    let watch = project.start("watch --lib --verbose");
    let mut runs = 0;
    let mut wait_for = |text: &str| {
        watch.wait_for(text, 1);
        runs += 1;
        watch.wait_for(WAITING, runs);
    };
    wait_for("included 1");
    for (file, text) in [
        ("../texts/.included", "included"),
        ("../texts/scripted", "scripted"),
        ("data.txt", "data"),
    ] {
        project.edit(file, "1", "2");
        wait_for(&format!("{text} 2"));
    }

    // The new dependency is broken, so only cargo's list of packages can tell where it lies.
    project.edit("../base/src/lib.rs", "&str", "u8");
    project.edit("Cargo.toml", "[package]", "dependencies.middle.path = '../middle'\n[package]");
    wait_for("mismatched types");
    project.edit("../base/src/lib.rs", "u8", "&str");
    wait_for("Compiling middle");
    project.edit("src/lib.rs", "data, ()", "data, middle::base::TEXT");
    wait_for("base 1");
    project.edit("../base/src/lib.rs", "1", "2");
    wait_for("base 2");
    watch.interrupt().says(&["texts/.included, which the build reads", "it changed between runs"]);
}

#[test]
fn an_included_file_that_is_saved_during_a_run_makes_it_stale() {
    let project = Project::new(
        r#"
--- src/query.sql
hang
--- src/lib.rs
HELPERS
#[test] fn query() { note("started"); while include_str!("query.sql") == "hang\n" { std::thread::park() } }
"#,
    );
    let watch = project.start("watch --lib");
    project.wait_for_a_note();
    project.write("src/query.sql", "select 1");
    watch.wait_for("1 passed", 1);
    watch.interrupt().says(&["a save has made stale", "Saved src/query.sql"]);
}

#[test]
fn so_does_one_that_is_saved_before_the_first_build_has_named_it() {
    let project = Project::new(
        r#"
--- src/query.sql
--- build.rs
HELPERS
fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    note("building");
    while !is_told("go") { std::thread::yield_now() }
}
--- src/lib.rs
#[test] fn query() { let _ = include_str!("query.sql"); }
"#,
    );
    let watch = project.start("watch --lib --verbose");
    project.wait_for_a_note();
    project.write("src/query.sql", "select 1");
    watch.wait_for("query.sql was not saved", 1);
    project.tell("go", true);
    watch.wait_for(WAITING, 1);
    watch.interrupt().says(&["a save has made stale", "Saved src/query.sql"]);
}

#[test]
fn the_save_that_mends_a_build_is_seen_in_a_file_that_no_build_has_yet_read() {
    let project = Project::new(
        r#"
--- ../outside/limit
none
--- ../outside/module.rs
fn (
--- build.rs
fn main() {
    println!("cargo::rerun-if-changed=../outside/limit");
    std::fs::read_to_string("../outside/limit").unwrap().trim().parse::<u8>().unwrap();
}
--- src/lib.rs
#[path = "../../outside/module.rs"] mod module;
"#,
    );
    let watch = project.start("watch --lib");
    let test = "#[test] fn reads() { let _ = include_str!(\"missing\"); }";
    for (runs, (file, text)) in (1..).zip([("limit", "1"), ("module.rs", test), ("missing", "")]) {
        watch.wait_for("do not build; waiting", runs);
        project.write(&format!("../outside/{file}"), text);
    }
    watch.wait_for("1 passed", 1);
    watch.interrupt();
}

#[test]
fn its_own_log_is_no_save() {
    let project = Project::new("--- src/lib.rs\nHELPERS #[test] fn runs() { note(1) }");
    let log = File::create(project.root.join("watch.txt")).unwrap();
    let mut watch = project.command("watch --lib --verbose --color always");
    let mut watch = watch.stdout(log.try_clone().unwrap()).stderr(log).spawn().unwrap();
    wait_until("a decision", || project.read("watch.txt").contains("is a log of this command"));
    thread::sleep(Duration::from_secs(1));
    watch.kill().and_then(|()| watch.wait()).unwrap();
    assert_eq!(project.notes(), ["1"]);
}

#[test]
fn a_test_that_rewrites_its_own_source_gets_a_verdict_and_a_warning() {
    let project = Project::new(
        r#"
--- src/stamp.rs
--- src/lib.rs
mod stamp;
#[test] fn stamps() { std::fs::write("src/stamp.rs", format!("// {}", std::process::id())).unwrap() }
"#,
    );
    let watch = project.start("watch --lib");
    watch.wait_for("1 passed", 1);
    thread::sleep(Duration::from_secs(1));
    let said = watch.interrupt().says(&["src/stamp.rs changes during each run"]);
    assert_eq!(said.all.matches("Saved").count(), 4, "{}", said.all);
}
