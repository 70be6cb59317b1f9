use std::time::Duration;
use std::{fs, thread};

use crate::support::{Project, assert_ends};

const WAITING: &str = "waiting for a save";

/// Its test writes into the tree, as some do.
const TESTS: &str = r#"
--- src/lib.rs
HELPERS
#[test]
fn adds() {
    let now = format!("{:?}", std::time::SystemTime::now());
    std::fs::write("written.txt", &now).unwrap();
    std::fs::write("generated.rs", "// the same").unwrap();
    if is_told("hang") {
        note(std::process::id());
        loop { std::thread::park() }
    }
    assert_eq!(1 + 1, 2);
}
--- generated.rs
--- .gitignore
/target
*.log
"#;

fn project() -> Project {
    let project = Project::new(TESTS);
    project.write("generated.rs", "// the same");
    project
}

#[test]
fn each_save_runs_the_tests_and_nothing_else_does() {
    let project = project();
    let watch = project.start("watch --lib --junit report.xml");
    watch.wait_for(WAITING, 1);

    project.edit("src/lib.rs", "1 + 1", "1 + 2");
    watch.wait_for("0 passed, 1 failed", 1);

    project.write("src/.lib.rs.swp", &project.read("src/lib.rs").replace("1 + 2", "1 +"));
    fs::rename(project.root.join("src/.lib.rs.swp"), project.root.join("src/lib.rs")).unwrap();
    watch.wait_for("the tests do not build; waiting", 1);

    project.edit("src/lib.rs", "1 +,", "1 + 1,");
    watch.wait_for(WAITING, 4);

    project.write("data/new/file.txt", "one");
    watch.wait_for(WAITING, 5);
    project.write("data/new/file.txt", "two");
    watch.wait_for(WAITING, 6);

    project.write("ignored.log", "");
    thread::sleep(Duration::from_secs(1));
    let said = watch.interrupt().exits(130).says(&["expected expression", "Saved src/lib.rs"]);
    assert_eq!(said.never_says("stale").all.matches("Saved").count(), 5);
}

#[test]
fn a_save_drops_the_run_that_it_makes_stale() {
    let project = project();
    project.tell("hang", true);
    let watch = project.start("watch --lib");
    let pid = project.wait_for_a_note();
    project.edit("src/lib.rs", "is_told(\"hang\")", "false");
    watch.wait_for("1 passed", 1);
    assert_ends(&pid);
    watch.interrupt().exits(130).says(&["a save has made stale"]);
}
