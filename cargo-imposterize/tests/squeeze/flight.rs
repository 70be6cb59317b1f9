//! The manual's example, in each of the three ways.

use std::fs::File;
use std::io::Write;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::support::{Project, assert_holds};

const MANUAL: &str = include_str!("../../../docs/squeeze.md");
const RIGHT: &str = "(self.x - other.x).abs()";
const WRONG: &str = "(self.x + other.x).abs()";

fn block(language: &str, index: usize) -> &'static str {
    MANUAL.split(&format!("```{language}\n")).nth(index + 1).unwrap().split("```").next().unwrap()
}

/// With the defect, which is not committed.
fn project() -> Project {
    let project = Project::new("");
    project.write("src/lib.rs", block("rust,test_harness", 0));
    project.commit();
    project.edit("src/lib.rs", RIGHT, WRONG);
    project
}

#[test]
fn the_manual_shows_what_the_command_prints_and_nothing_is_changed() {
    let project = project();
    let before = project.snapshot();
    let scratch = tempfile::tempdir().unwrap();
    let output = project.command("squeeze lands_nearby").env("TMPDIR", scratch.path()).output();
    let said = crate::support::Said::from(output.unwrap()).exits(0);
    assert_eq!(said.stdout.trim(), block("text", 0).trim());
    assert!(project.snapshot() == before && !project.root.join("target").exists());
    assert_eq!(scratch.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_named_revision_serves_and_the_test_may_be_newer_than_it() {
    let project = project();
    project.edit("src/lib.rs", "lands_nearby", "lands_close_by");
    project.commit();
    project
        .run("squeeze lands_close_by --good HEAD~1")
        .exits(0)
        .says(&["passes on HEAD~1", "fn distance_is_right"]);
}

#[test]
fn without_a_revision_or_a_terminal_it_shows_the_pruned_test_and_its_calls() {
    let project = project();
    project.commit();
    project
        .run("squeeze lands_nearby")
        .exits(0)
        .says(&[
            "the pruned test is the result",
            "fn lands_nearby_pruned",
            "Its calls",
            ".distance(",
        ])
        .never_says("assert_eq!(plan.fuel");
}

#[test]
fn the_user_is_asked_and_gives_the_right_value() {
    let project = project();
    project.commit();
    let keyboard = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&keyboard).and_then(|()| unlockpt(&keyboard)).unwrap();
    let terminal = File::open(ptsname(&keyboard, Vec::new()).unwrap().to_str().unwrap()).unwrap();
    let mut command = project.command("squeeze lands_nearby --write");
    let running = project.start_with(command.stdin(terminal));
    let mut keyboard = File::from(keyboard);
    for asked in 1.. {
        crate::support::wait_until("a question", || running.said().matches("? ").count() >= asked);
        let said = running.said();
        let question = said.rsplit("\n\n").next().unwrap();
        if question.contains("What is the right value") {
            assert!(asked <= 5, "{said}");
            assert_holds(question, &[".distance("]);
            let right = if question.contains("x: 12") { 3 } else { 20 };
            writeln!(keyboard, "\"no number\"\n{right}").unwrap();
            break;
        }
        writeln!(keyboard, "{}", if question.contains(".is_available(") { "r" } else { "wrong" })
            .unwrap();
    }
    running.wait().exits(0).says(&["does not compile, or it passes", "→ distance"]);
    project.cargo("test squeezed").exits(101).says(&["1 failed"]);
    project.edit("src/lib.rs", WRONG, RIGHT);
    project.cargo("test squeezed").exits(0).says(&["1 passed"]);
}

#[test]
fn a_panic_leads_to_its_innermost_call() {
    let project = project();
    project.edit("src/lib.rs", WRONG, "self.x / (other.x - 12)");
    project.commit();
    project.run("squeeze lands_nearby").exits(0).says(&[
        "fly_to → closest_available → distance",
        "fn distance_does_not_panic",
        "x: 12",
    ]);
}
