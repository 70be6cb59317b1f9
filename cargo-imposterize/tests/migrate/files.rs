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
    assert!(project.snapshot() == before);
}
