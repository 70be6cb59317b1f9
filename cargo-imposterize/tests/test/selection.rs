use crate::support::Project;

const TESTS: &str = r#"
--- src/lib.rs
//! ```
//! assert!(std::env::var("DOC_FAILS").is_err(), "the doc is wrong");
//! ```
HELPERS
#[test] fn add() { note("add") }
#[test] fn add_more() { note("add_more") }
#[test] #[ignore] fn resting() { note("resting") }
#[test] #[should_panic] fn panics() { note("panics"); panic!() }
mod category_slow { #[test] fn big() { crate::note("big") } }
mod subcategory_slow { #[test] fn small() { crate::note("small") } }
"#;

#[test]
fn each_filter_selects_the_same_tests_here_and_under_nextest() {
    let project = Project::new(TESTS);
    for (arguments, expected) in [
        ("", "add add_more big panics small"),
        ("add big", "add add_more big"),
        ("--exact add", "add"),
        ("-- --exact add", "add"),
        ("add -- --skip more", "add"),
        ("--ignored", "resting"),
        ("--include-ignored add_ rest", "add_more resting"),
        ("--category slow", "big"),
        ("--skip-category slow --skip add", "panics small"),
    ] {
        for runner in ["", "--nextest"] {
            project.run(&format!("test --lib {runner} {arguments}")).exits(0);
            let mut ran = project.notes();
            ran.sort();
            assert_eq!(ran.join(" "), expected, "{runner} {arguments}");
        }
    }
}

#[test]
fn no_match_is_an_error_of_its_own() {
    let project = Project::new(TESTS);
    project.run("test nothing").exits(4).says(&["no test matched; 6 skipped"]);
    project.run("test --list nothing").exits(4);
    project.run("test -- --bogus").exits(2).says(&["`--bogus` is not known"]);
    project.run("test --timeout soon").exits(2).says(&["--timeout"]);
}

#[test]
fn doc_tests_run_last_unless_targets_are_named() {
    let project = Project::new(TESTS);
    project.run("test").exits(0).says(&["6 passed, 1 skipped"]);
    project.run("test --lib").exits(0).says(&["5 passed"]);
    project.run("test --doc").exits(0).says(&["1 passed"]);
    crate::support::Said::from(project.command("test").env("DOC_FAILS", "1").output().unwrap())
        .exits(100)
        .says(&["FAIL (doc) src/lib.rs - (line 1)", "the doc is wrong", "5 passed, 1 failed"]);
}
