use std::collections::BTreeSet;

use crate::support::{Project, Said};

const WORKSPACE: &str = r#"
--- Cargo.toml
[workspace]
members = ["app", "macros"]
resolver = "3"
--- macros/Cargo.toml
[package]
name = "macros"
edition = "2024"
[lib]
proc-macro = true
--- macros/src/lib.rs
HELPERS
#[test] fn in_macros() { note("in_macros") }
--- app/Cargo.toml
[package]
name = "app"
version = "1.2.3-rc.1"
edition = "2024"
rust-version = "1.85"
authors = ["one", "two"]
[features]
extra = []
[[test]]
name = "plain"
harness = false
--- app/build.rs
fn main() { println!("cargo::rustc-env=FROM_SCRIPT=a b") }
--- app/src/main.rs
HELPERS
fn main() {}
#[cfg(feature = "extra")] #[test] fn extra() { note("extra") }
--- app/tests/plain.rs
HELPERS
fn main() { note("plain"); std::process::exit(is_told("plain").into()) }
--- app/tests/surroundings.rs
HELPERS
#[test]
fn tells() {
    note(std::env::current_dir().unwrap().display());
    let variables = std::env::vars().filter(|(name, _)| name != "LD_LIBRARY_PATH");
    variables.for_each(|pair| note(format!("{pair:?}")));
}
--- .cargo/config.toml
[env]
CONFIGURED = { value = "data", relative = true }
"#;

#[test]
fn a_test_has_the_folder_and_the_variables_that_cargo_gives_it() {
    let project = Project::new(WORKSPACE);
    project.cargo("test --test surroundings").exits(0);
    let under_cargo = BTreeSet::from_iter(project.notes());
    project.run("test --test surroundings").exits(0);
    let ours = BTreeSet::from_iter(project.notes());
    assert!(ours.contains(r#"("FROM_SCRIPT", "a b")"#));
    assert_eq!(Vec::from_iter(ours.symmetric_difference(&under_cargo)), [""; 0]);
}

#[test]
fn packages_and_features_are_chosen_as_cargo_chooses_them() {
    let project = Project::new(WORKSPACE);
    project.run("test --skip tells -j1").exits(0);
    assert_eq!(project.notes(), ["plain", "in_macros"]);
    project.run("test -p app --bins -F extra --release").exits(0);
    assert_eq!(project.notes(), ["extra"]);
    let from_below = project.command("test").current_dir(project.root.join("macros/src")).output();
    Said::from(from_below.unwrap()).exits(0);
    assert_eq!(project.notes(), ["in_macros"]);
}

#[test]
fn a_main_that_cannot_list_is_one_test_and_runs_once() {
    let project = Project::new(WORKSPACE);
    project.tell("plain", true);
    project.run("test -p app plain").exits(100).says(&["FAIL app::plain plain", "exit status: 1"]);
    assert_eq!(project.notes(), ["plain"]);
}

#[test]
fn a_configured_runner_starts_the_tests() {
    let project = Project::new(
        r#"
--- src/lib.rs
#[test] fn is_wrapped() { assert_eq!(std::env::var("WRAPPED").unwrap(), "so it is") }
--- .cargo/config.toml
[target.'cfg(unix)']
runner = ["env", "WRAPPED=so it is"]
"#,
    );
    project.run("test").exits(0).says(&["1 passed"]);
}
