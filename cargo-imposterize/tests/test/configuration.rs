//! The keys of the manifest and of cargo's configuration.

use std::collections::BTreeSet;

use crate::support::Project;

#[test]
fn a_test_gets_what_cargo_gives_it_from_each_layer_of_the_configuration() {
    let project = Project::new(
        r#"
--- src/main.rs
fn main() {}
--- tests/tells.rs
HELPERS
#[test]
fn tells() {
    let variables = std::env::vars().filter(|(name, _)| name != "LD_LIBRARY_PATH");
    variables.for_each(|pair| note(format!("{pair:?}")));
    let libraries = std::env::var("LD_LIBRARY_PATH").unwrap_or_default();
    libraries.split(':').for_each(note);
}
--- .cargo/config.toml
include = ["first.toml", { path = "second.toml" }, { path = "missing.toml", optional = true }]
build.build-dir = "../build"
env.OF_THE_FILE = "file"
env.RUST_BACKTRACE = { value = "full", force = true }
env.NOTES = "not forced"
--- .cargo/first.toml
env = { OF_THE_FILE = "first", INCLUDED.value = "first", GIVEN = "first" }
target.'cfg(unix)'.runner = ['env', 'RUNNER=included']
--- .cargo/second.toml
env.INCLUDED = { value = "second", relative = true }
--- more/settings.toml
env.GIVEN = "by a path"
"#,
    );
    for flags in [
        "",
        "--config env.GIVEN='early' --config more/settings.toml --target-dir ../elsewhere",
        "--config target.'cfg(unix)'.runner=['env','RUNNER=given'] --release",
        "--config build.target='host-tuple'",
    ] {
        project.cargo(&format!("test --test tells {flags}")).exits(0);
        let under_cargo = BTreeSet::from_iter(project.notes());
        project.run(&format!("test --test tells {flags}")).exits(0);
        let ours = BTreeSet::from_iter(project.notes());
        assert!(ours.iter().any(|line| line.contains("CARGO_BIN_EXE_demo")), "{ours:?}");
        assert_eq!(Vec::from_iter(ours.symmetric_difference(&under_cargo)), [""; 0], "{flags}");
    }
}

#[test]
fn doctest_false_is_heeded_and_costs_the_other_packages_no_feature() {
    let project = Project::new(
        r#"
--- Cargo.toml
[workspace]
members = ["base", "bindings"]
resolver = "3"
--- base/Cargo.toml
[package]
name = "base"
edition = "2024"
[features]
extra = []
--- base/src/lib.rs
//! ```
//! base::extra();
//! ```
#[cfg(feature = "extra")] pub fn extra() {}
--- bindings/Cargo.toml
[package]
name = "bindings"
[lib]
doctest = false
[dependencies]
base = { path = "../base", features = ["extra"] }
--- bindings/src/lib.rs
//! ```
//! int handle = open_device(0);
//! ```
"#,
    );
    project.run("test").exits(0).says(&["1 passed"]);
    project.run("test --config term.quiet=true").exits(0).says(&["1 passed"]);
    project.cargo("test --doc").exits(101);
    project.run("test --doc").exits(100).says(&["1 passed, 1 failed"]);
}
