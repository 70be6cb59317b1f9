use crate::support::Project;

const SUITE: &str = r#"
--- src/lib.rs
#![cfg(test)]
HELPERS
#[imposterize::suite]
mod store {
    use super::*;
    struct Db;
    impl Drop for Db {
        fn drop(&mut self) { note("down"); assert!(!is_told("teardown"), "stuck") }
    }
    #[shared] fn db() -> Db { note("up"); Db }
    #[test] fn a(db: &Db) { let _ = db; note("a"); println!("a speaks"); assert!(!is_told("a")) }
    #[test] fn b(db: &Db) {
        let _ = db;
        note("b");
        if is_told("abort") { std::process::abort() }
        while is_told("hang") { std::thread::park() }
    }
    #[test] #[only_if_passing(a)] fn c() { note("c") }
}
"#;

#[test]
fn tests_that_share_a_value_share_a_process() {
    let project = Project::with_library("shares", SUITE);
    let run = |told: &str, options: &str| {
        project.tell(told, true);
        let said = project.run(&format!("test --lib {options}"));
        project.tell(told, false);
        (said, project.notes().join(" "))
    };
    let (said, notes) = run("nothing", "-j4");
    said.exits(0).says(&["3 passed"]);
    assert_eq!(notes, "up a b down c");

    let (said, _) = run("a", "");
    said.exits(100).says(&["a speaks", "BLOCKED shares store::c", "1 passed, 1 failed, 1 blocked"]);

    let (said, _) = run("teardown", "");
    said.exits(100).says(&["the teardown of the shared value `db` failed", "2 passed, 1 failed"]);

    let (said, notes) = run("abort", "-j1");
    said.exits(100).says(&["2 unfinished tests will run alone", "SIGABRT", "2 passed, 1 failed"]);
    assert_eq!(notes, "up a b up b up a down c");

    let (said, _) = run("hang", "--timeout 3");
    said.exits(100).says(&["TIMEOUT shares store::b", "2 passed, 1 failed"]);
}
