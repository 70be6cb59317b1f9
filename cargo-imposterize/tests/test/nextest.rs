//! Under `--nextest`, nextest's own flags, profiles and handling of Ctrl-C apply.

use crate::support::Project;

const TESTS: &str = r#"
--- src/lib.rs
//! ```
//! assert!(std::env::args().count() > 0);
//! ```
HELPERS
#[test] fn a_quick() { note("a_quick"); assert!(!is_told("fail")) }
#[test] fn b_quick() { note("b_quick") }
#[test] fn live() { note("live") }
#[test] #[ignore] fn resting() { note("resting") }
"#;

#[test]
fn a_filterset_narrows_what_the_filters_select() {
    let project = Project::new(TESTS);
    for (arguments, expected) in [
        ("-- -E test(live)", "live"),
        ("quick -- -Etest(a_) --filterset=test(live)", "a_quick"),
        ("-- --retries 1 --no-fail-fast live", "live"),
        ("-- --run-ignored only", "resting"),
        ("rest -- --run-ignored all", "resting"),
    ] {
        project
            .run(&format!("test --nextest {arguments}"))
            .exits(0)
            .says(&["Passed 1 passed, 3 skipped"]);
        assert_eq!(project.notes().join(" "), expected);
    }
    for arguments in ["-E none()", "-P default typo"] {
        project.run(&format!("test --nextest -- {arguments}")).exits(4).says(&["no test matched"]);
    }
}

#[test]
fn a_profile_decides_when_to_stop_and_its_own_report_is_read() {
    let project = Project::new(TESTS);
    let profiles =
        "[profile.ci]\nfail-fast = true\njunit.path = 'ci.xml'\n[profile.night]\ninherits = 'ci'";
    project.write(".config/nextest.toml", profiles);
    project.tell("fail", true);
    for (flags, counts) in [
        ("--no-fail-fast", "2 passed, 1 failed"),
        ("--profile ci", "0 passed, 1 failed"),
        ("-Pnight --max-fail 2", "2 passed, 1 failed"),
    ] {
        let said = project.run(&format!("test --lib --nextest -j1 -- {flags}")).exits(100);
        said.says(&[&format!("Failed {counts}")]);
    }
}

#[test]
fn ctrl_c_leaves_a_test_the_time_to_tidy_up() {
    let project = Project::new(
        r#"
--- src/lib.rs
HELPERS
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
extern "C" fn interrupted(_: i32) { IS_INTERRUPTED.store(true, SeqCst) }
unsafe extern "C" { safe fn signal(number: i32, handler: extern "C" fn(i32)) -> usize; }
#[test]
fn serves() {
    signal(2, interrupted);
    note("serving");
    while !IS_INTERRUPTED.load(SeqCst) { std::thread::yield_now() }
    std::thread::sleep(std::time::Duration::from_secs(3));
    note("tidied");
}
"#,
    );
    let running = project.start("test --nextest");
    project.wait_for_a_note();
    running.interrupt().exits(130);
    assert_eq!(project.notes(), ["tidied"]);
}
