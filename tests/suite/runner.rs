//! `Runner`, through the program in `tests/runners.rs`.

use std::process::Command;

use crate::support::assert_holds;

fn run(variables: &[(&str, &str)], arguments: &[&str]) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_runners"));
    command.args(arguments).envs(variables.iter().copied()).env("RUST_BACKTRACE", "0");
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn mixed(arguments: &[&str]) -> (Option<i32>, String) {
    run(&[("SUBJECT", "mixed")], arguments)
}

#[test]
fn tests_run_as_under_rules() {
    let (code, text) = mixed(&[]);
    assert_eq!(code, Some(101));
    assert_holds(
        &text,
        &["1 passed; 4 failed", "InvalidDigit", "unexpected call: MockBell.ring()"],
    );
    assert_holds(&text, &["not equal to 2", "not equal to 4", "expected once, never called"]);
    assert_holds(&text, &["heard: runners starts", "heard: 1 passed, 4 failed"]);
}

#[test]
fn it_takes_the_flags_that_nextest_passes() {
    let (_, listed) = mixed(&["--list", "--format", "terse"]);
    assert_eq!(listed, "passes: test\nerrs: test\nchecks: test\nswallows: test\nleaks: test\n");
    let (code, text) = mixed(&["--exact", "passes", "--nocapture"]);
    assert_eq!(code, Some(0));
    assert_holds(&text, &["heard: passes Passed", "heard: 1 passed, 0 failed"]);
}

#[test]
fn a_rule_wraps_the_tests_that_came_before_it() {
    let (code, text) = run(&[("SUBJECT", "hangs")], &[]);
    assert_eq!(code, Some(101));
    assert_holds(&text, &["timed out"]);
}

#[test]
fn names_that_cannot_be_selected_are_refused() {
    for (subject, why) in [
        ("twice", "two tests are named \"a\""),
        ("control", "\"a\\nb\" has a control character"),
        ("blank", "test number 1 has no name"),
        ("empty", "the runner has no test"),
    ] {
        let (code, text) = run(&[("SUBJECT", subject)], &[]);
        assert_eq!(code, Some(101));
        assert_holds(&text, &[why]);
    }
}

#[test]
fn the_spreadsheet_example_names_the_row_that_fails() {
    let (code, text) = run(&[("SUBJECT", "prices")], &[]);
    assert_eq!(code, Some(0));
    assert_holds(&text, &["4 passed", "row 5: 2 crème, fraîche", "row 7: 0 apple"]);

    let file = tempfile::NamedTempFile::new().unwrap();
    let rows = "\u{feff}item,count,total\r\n,,\r\n\r\napple,3,120\r\napple,1,40\r\napple,x,1\r\n";
    std::fs::write(&file, rows).unwrap();
    let (code, text) =
        run(&[("SUBJECT", "prices"), ("PRICES", file.path().to_str().unwrap())], &[]);
    assert_eq!(code, Some(101));
    assert_holds(&text, &["---- row 4: 3 apple", "---- row 6: x apple", "1 passed"]);
}
