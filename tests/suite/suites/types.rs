//! Errors that show only in a build of tests, which trybuild does not make.

use std::path::Path;
use std::process::Command;

use crate::support::assert_holds;

const SOURCE: &str = "\
#[imposterize::suite]
mod wrong_type {
    #[shared] fn database() -> u8 { 1 }
    #[test] fn saves(database: &String) { assert!(database.is_empty()) }
}
#[imposterize::suite]
mod not_for_threads {
    #[shared] fn counter() -> std::rc::Rc<u8> { 1.into() }
}
";

#[test]
fn a_wrong_type_is_refused_where_it_was_written() {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
    let manifest = format!(
        "[package]\nname = 'subject'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n\
         [dependencies]\nimposterize.path = {:?}\n",
        root.join("mock-core")
    );
    std::fs::write(folder.path().join("Cargo.toml"), manifest).unwrap();
    std::fs::write(folder.path().join("lib.rs"), SOURCE).unwrap();
    std::fs::copy(root.join("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["check", "--tests", "--offline", "--color=never"]).current_dir(&folder);
    let output = cargo.env("CARGO_TARGET_DIR", env!("CARGO_TARGET_TMPDIR")).output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    assert_holds(&text, &["lib.rs:4:32", "expected `&String`, found `&u8`"]);
    assert_holds(
        &text,
        &["lib.rs:8:31", "a shared value must be `Send + Sync`, and `Rc<u8>` is not"],
    );
    assert_holds(&text, &["due to 2 previous errors"]);
}
