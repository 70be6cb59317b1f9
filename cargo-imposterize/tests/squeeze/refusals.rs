use crate::support::Project;

const TESTS: &str = r#"
--- src/lib.rs
HELPERS
#[test] fn passes() {}
#[test] fn flaky() { let is_first = !is_told("notes.log"); note(1); assert!(!is_first) }
#[test] fn hangs() { note(std::process::id()); loop { std::thread::park() } }
mod a { #[test] fn fails() { panic!("always") } }
mod b { #[test] fn fails() { panic!("always") } }
"#;

#[test]
fn what_cannot_be_squeezed_is_named() {
    let project = Project::new(TESTS);
    project.run("squeeze a::fails --good HEAD").exits(1).says(&["no git repository"]);
    project.commit();
    project.run("squeeze passes").exits(1).says(&["`passes` passes"]);
    project.run("squeeze flaky").exits(1).says(&["is flaky", "it passed"]);
    project.run("squeeze fails").exits(4).says(&["ambiguous", "demo a::fails\n    demo b::fails"]);
    project.run("squeeze pases").exits(4).says(&["The nearest are:\n    demo passes"]);
    project.run("squeeze a::fails --good v9").exits(1).says(&["no revision `v9`"]);
    project.run("squeeze a::fails --good HEAD").exits(1).says(&["fails on `HEAD` too"]);
    project.edit("src/lib.rs", "fn passes() {}", "fn passes() { 1 }");
    project.run("squeeze a::fails").exits(101).says(&["do not build", "mismatched types"]);
}

#[test]
fn ctrl_c_leaves_nothing_behind() {
    let project = Project::new(TESTS);
    project.commit();
    let (before, scratch) = (project.snapshot(), tempfile::tempdir().unwrap());
    let running =
        project.start_with(project.command("squeeze hangs").env("TMPDIR", scratch.path()));
    let pid = project.wait_for_a_note();
    running.interrupt().exits(130);
    crate::support::assert_ends(&pid);
    assert!(project.snapshot() == before);
    assert_eq!(scratch.path().read_dir().unwrap().count(), 0);
}
