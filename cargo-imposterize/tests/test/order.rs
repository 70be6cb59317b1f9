use crate::support::Project;

const TESTS: &str = r#"
--- src/lib.rs
#![cfg(test)]
HELPERS
fn run(name: &str) {
    note(name);
    assert!(!is_told(name), "told to fail");
}
#[path = "else/where.rs"]
mod moved;
#[test] fn a_slow() { std::thread::sleep(std::time::Duration::from_secs(1)); run("a_slow") }
#[test] fn b() { run("b") }
#[test] fn c() { run("c") }
#[test] fn d() { run("d") }
--- src/else/where.rs
mod inner { #[test] fn e() { crate::run("e") } }
"#;

fn fail_once(project: &Project, test: &str) {
    project.tell(test, true);
    project.run("test --lib").exits(100);
    project.tell(test, false);
}

#[test]
fn failed_then_new_then_changed_then_lately_failed_then_the_rest() {
    let project = Project::new(TESTS);
    ["b", "c", "d"].iter().for_each(|test| fail_once(&project, test));
    project.edit(
        "src/else/where.rs",
        "mod inner",
        "#[test] fn f() { crate::run(\"f\") } mod inner",
    );
    project.run("test --list").exits(0).says(&[
        "demo d  (failed last time, ",
        "demo moved::f  (new)",
        "demo moved::inner::e  (src/else/where.rs changed, ",
        "demo c  (failed ",
        "demo a_slow  (never failed, ",
    ]);
    project.notes();
    project.run("test -j1").exits(0).says(&["6 passed"]);
    assert_eq!(project.notes(), ["d", "f", "e", "c", "b", "a_slow"]);
}

#[test]
fn fast_goes_before_slow() {
    let project = Project::new(TESTS);
    project.run("test --lib -j1").exits(0);
    assert_eq!(project.notes()[0], "a_slow");
    project.run("test --lib -j1").exits(0);
    assert_eq!(project.notes()[4], "a_slow");
}

#[test]
fn fail_fast_stops_at_the_first_failure_and_a_filtered_run_forgets_nothing() {
    let project = Project::new(TESTS);
    project.tell("d", true);
    project.run("test --lib").exits(100).says(&[
        "FAIL demo d",
        "told to fail",
        "4 passed, 1 failed",
    ]);
    project.run("test --lib b").exits(0);
    project.notes();
    project.run("test -j1 --fail-fast").exits(100).says(&["0 passed, 1 failed, 4 not run"]);
    assert_eq!(project.notes(), ["d"]);
}

#[test]
fn nextest_is_given_the_order_and_teaches_the_history() {
    let project = Project::new(TESTS);
    for (test, config) in [("d", ""), ("c", "[profile.default.junit]\npath = 'own.xml'")] {
        project.write(".config/nextest.toml", config);
        project.tell(test, true);
        project.run("test --nextest").exits(100).says(&["4 passed, 1 failed"]);
        project.tell(test, false);
        project.notes();
        project.run("test --nextest -j1 -- --retries 1").exits(0);
        assert_eq!(project.notes()[0], test);
    }
    project.run("test --nextest -- --no-such-flag").exits(2).says(&["nextest failed"]);
}
