//! Manifests, git, and the bytes of files.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use super::{migrate, migrated, project};
use crate::support::{assert_holds, library};

const SMALL: &str = "\
#[cfg_attr(test, mockall::automock)]
pub trait Bell { fn ring(&self, text: &str); }

#[test]
fn rings() {
\tlet mut bell = MockBell::new();
\tbell.expect_ring().withf(|text| text == \"é\").return_const(());
\tbell.expect_ring().never();
\tbell.ring(\"é\");
}
";

#[test]
fn a_workspace_keeps_its_comments_and_order_and_shares_a_mock() {
    let project = project(
        "unused",
        r#"
--- Cargo.toml
[workspace]
members = ["ports", "app"]
resolver = "2"

[workspace.dependencies]
async-trait = "0.1"
# For tests.
mockall = "0.15" # Pinned.
syn = "2"
--- ports/Cargo.toml
[package]
name = "moved-ports"
edition = "2021"

[dependencies]
mockall = { workspace = true, optional = true }

[features]
mocks = ["dep:mockall"]
--- ports/src/lib.rs
#[cfg_attr(feature = "mocks", mockall::automock)]
pub trait Clock { fn now(&self) -> u64; }
--- app/Cargo.toml
[package]
name = "moved-app"
edition = "2021"

[dev-dependencies]
moved-ports = { path = "../ports", features = ["mocks"] }
--- app/tests/time.rs
use moved_ports::{Clock, MockClock};

#[test]
fn tells() {
    let mut clock = MockClock::new();
    clock.expect_now().return_const(7u64);
    assert_eq!(clock.now(), 7);
}
"#,
    );
    migrated(&project).never_says("Stays");
    let new = format!("imposterize = {{ path = {:?} }}", library());
    assert_holds(
        &project.read("Cargo.toml"),
        &[&format!("\"0.1\"\n# For tests.\n{new} # Pinned.\nsyn")],
    );
    assert_holds(
        &project.read("ports/Cargo.toml"),
        &["imposterize = { workspace = true, optional = true }", "mocks = [\"dep:imposterize\"]"],
    );
    assert_holds(&project.read("app/Cargo.toml"), &[&new]);
}

#[test]
fn line_ends_permissions_and_a_file_that_does_not_parse_are_kept() {
    let project = project("bytes", "--- src/draft.rs\nfn half(");
    project.write("src/lib.rs", &format!("\u{feff}{SMALL}").replace('\n', "\r\n"));
    project.write("Cargo.toml", &project.read("Cargo.toml").replace('\n', "\r\n"));
    let path = project.root.join("src/lib.rs");
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    migrated(&project).says(&["Leaves src/draft.rs, which does not parse"]);
    for text in ["src/lib.rs", "Cargo.toml"].map(|file| project.read(file)) {
        assert_eq!(text.matches('\n').count(), text.matches("\r\n").count());
    }
    assert_holds(
        &project.read("src/lib.rs"),
        &["\u{feff}#[cfg_attr", "\r\n\t\tnever(bell).ring(_);"],
    );
    assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn nothing_is_changed_by_a_check_or_a_refusal() {
    let project = project("refusals", &format!("--- src/lib.rs\n{SMALL}"));
    migrate(&project, "").exits(1).says(&["in no git repository", "--allow-dirty"]);
    project.commit();
    project.edit("src/lib.rs", "rings", "chimes");
    fs::set_permissions(project.root.join("src/lib.rs"), Permissions::from_mode(0o444)).unwrap();
    let before = project.snapshot();
    migrate(&project, "").exits(1).says(&["uncommitted changes", "src/lib.rs"]);
    migrate(&project, "--check").exits(0).says(&[
        "+++ b/src/lib.rs",
        "-\tlet mut bell",
        "+\tlet bell",
        "would move",
    ]);
    migrate(&project, "--allow-dirty").exits(1).says(&["nothing was changed", "cannot write"]);
    project.run("migrate --path src").exits(1).says(&["does not hold the crate"]);
    project
        .run("migrate --allow-dirty --git file:///nowhere")
        .exits(1)
        .says(&["cargo cannot check"]);
    let interrupted =
        project.start_with(project.command("migrate --allow-dirty --path").arg(library()));
    interrupted.wait_for("Checking", 2);
    interrupted.interrupt().exits(130);
    assert!(project.snapshot() == before);
}

#[test]
fn a_workspace_that_does_not_build_is_refused_unless_the_move_is_apart_from_its_error() {
    let project =
        project("broken", &format!("--- src/lib.rs\n{SMALL}\n#[test] fn odd() {{ missing() }}"));
    let before = project.snapshot();
    migrate(&project, "--allow-dirty")
        .exits(1)
        .says(&["`broken` does not build as it is", "`missing`"]);
    assert!(project.snapshot() == before);

    project.write("src/lib.rs", SMALL);
    project.write("examples/draft.rs", "fn main() { missing() }");
    migrate(&project, "--allow-dirty")
        .exits(0)
        .says(&["`draft` does not build as it is", "1 mock moved"]);
}

#[test]
fn the_check_takes_features_and_the_summary_points_out_what_others_will_notice() {
    let project = project(
        "unused",
        r#"
--- Cargo.toml
[package]
name = "featured"
edition = "2021"
rust-version = "1.80"

[dependencies]
mockall = "0.15"

[features]
blocking = []
polling = ["mockall/nightly"]
--- src/lib.rs
#![deny(warnings)]

#[cfg(feature = "polling")]
compile_error!("not on this platform");

#[mockall::automock]
pub trait Disk {
    fn free(&self, on_the_drive_with_this_name: &str) -> u64;
}

#[cfg(feature = "blocking")]
#[test]
fn is_full() {
    let mut disk = MockDisk::new();
    disk.expect_free()
        .withf(|drive| drive.starts_with("/dev"))
        .returning(|drive| drive.len() as u64);
    assert_eq!(disk.free("/dev"), 4);
}
"#,
    );
    project.cargo("fmt --check").exits(0);
    migrate(&project, "--check").exits(0).says(&["only the default ones are checked"]);
    migrate(&project, "--allow-dirty --features blocking").exits(0).says(&[
        "The public API of `featured` has MockDisk",
        "has rust-version 1.80.0, but its mocks now need Rust 1.85.0",
        "`#[imposterize::rules]`",
    ]);
    assert_holds(&project.read("Cargo.toml"), &["polling = []"]);
    project.cargo("fmt --check").exits(0);
    project.cargo("test --lib --features blocking").exits(0).says(&["1 passed"]);
}

#[test]
fn a_library_of_test_helpers_gets_a_regular_dependency_and_a_doc_test_keeps_its_mock() {
    let project = project(
        "unused",
        r#"
--- Cargo.toml
[workspace]
members = ["docks", "kit"]
resolver = "2"
--- docks/Cargo.toml
[package]
name = "moved-docks"
edition = "2021"

[dependencies]
mockall = "0.15"
--- docks/README.md
```rust
moved_docks::MockCrane::new().expect_lift().return_const(());
```
--- docks/src/lib.rs
#![doc = include_str!("../README.md")]
#[mockall::automock]
pub trait Dock { fn moor(&self) -> bool; }
#[mockall::automock]
pub trait Crane { fn lift(&self); }
--- kit/Cargo.toml
[package]
name = "moved-kit"
edition = "2021"

[dependencies]
moved-docks = { path = "../docks" }
--- kit/src/lib.rs
pub fn empty_dock() -> moved_docks::MockDock {
    let mut dock = moved_docks::MockDock::new();
    dock.expect_moor().returning(|| true);
    dock
}

#[test]
fn has_room() { assert!(moved_docks::Dock::moor(&empty_dock())); }
"#,
    );
    migrated(&project).says(&[
        "Moves MockDock",
        "MockCrane: docks/src/lib.rs:1: an expectation stands in a doc test",
    ]);
    assert_holds(&project.read("kit/Cargo.toml"), &["\"../docks\" }\nimposterize = { path = "]);
}
