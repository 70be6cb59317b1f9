use crate::support::{Project, Said, assert_holds};

const NAME: &str = "-a) | all(\\ <b>&\"\u{1b}]0;x\u{7}";

/// A harness of its own, since only that can give a test any name.
const HOSTILE: &str = r#"
--- Cargo.toml
[package]
name = "demo"
edition = "2024"
[[test]]
name = "own"
harness = false
--- tests/own.rs
use std::io::Write;
HELPERS
fn main() {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    match (has("--list"), has("--ignored")) {
        (true, false) => println!("\x20first: test\n{}: test", NAME),
        (true, true) => {}
        _ if has(" first") => note("first"),
        _ => {
            note("hostile");
            let output = b"\xff\xfe ]]> </failure> \0 \x1b[31mred\x1b[0m \x1b[2J \xef\xbf\xbf end";
            std::io::stdout().write_all(output).unwrap();
            std::process::exit(101)
        }
    }
}
"#;

fn hostile() -> Project {
    Project::new(&HOSTILE.replace("NAME", &format!("{NAME:?}")))
}

#[test]
fn names_and_output_are_only_ever_text() {
    let project = hostile();
    let shown = r"]]> </failure> \u{0} red \u{1b}[2J \u{ffff} end";
    project.run("test --junit out/report.xml").exits(100).never_says("\u{1b}").says(&[shown]);

    let report = project.read("out/report.xml");
    let report = roxmltree::Document::parse(&report).unwrap();
    let failure = report.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_holds(failure.text().unwrap(), &[shown]);
    assert_holds(failure.parent().unwrap().attribute("name").unwrap(), &["<b>&\"\\u{1b}]0"]);
    assert_eq!(report.root_element().attribute("tests"), Some("2"));
}

#[test]
fn so_they_are_in_a_filter_for_nextest() {
    let project = hostile();
    project.run("test").exits(100);
    project.notes();
    project.run("test --nextest -j1").exits(100);
    assert_eq!(project.notes(), ["hostile", "first"]);
    project.run("test --nextest a)").exits(100);
    assert_eq!(project.notes(), ["hostile"]);
}

#[test]
fn colour_is_as_asked() {
    let project = hostile();
    project.run("test first --color always").says(&["\u{1b}[32m"]);
    let mut command = project.command("test first");
    Said::from(command.env("CLICOLOR_FORCE", "1").output().unwrap()).says(&["\u{1b}[32m"]);
    Said::from(command.env("NO_COLOR", "1").output().unwrap()).exits(0).never_says("\u{1b}");
}

#[test]
fn a_report_that_cannot_be_written_is_an_error() {
    hostile().run("test first --junit Cargo.toml/report.xml").exits(1).says(&["cannot write"]);
}
