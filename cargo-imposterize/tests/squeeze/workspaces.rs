//! What `cargo test` can build and run, the squeeze can too.

use super::{squeezed, squeezed_lib};
use crate::support::{Project, Said};

#[test]
fn a_feature_that_another_member_turns_on_stays_on() {
    let project = Project::new(
        r#"
--- Cargo.toml
[workspace]
members = ["app", "prices"]
resolver = "3"
--- app/Cargo.toml
[package]
name = "app"
[dependencies]
prices = { path = "../prices", features = ["tax"] }
--- app/src/lib.rs
--- prices/Cargo.toml
[package]
name = "prices"
edition = "2024"
[features]
tax = []
--- prices/src/lib.rs
#[cfg(feature = "tax")] fn tax_on(net: u32) -> u32 { net / 5 }
#[cfg(feature = "tax")] pub fn gross(net: u32) -> u32 { net + tax_on(net) }
#[test] fn big() { assert_eq!(gross(100), 120) }
"#,
    );
    squeezed(&project, "prices/src/lib.rs", "/ 5", "/ 4").says(&["tax_on(100), 20"]);
}

#[test]
fn a_build_script_can_ask_git_also_in_a_linked_work_tree_and_changes_nothing_there() {
    let project = Project::new(
        r#"
--- build.rs
fn main() {
    for arguments in ["describe --always --dirty", "tag --force built"] {
        assert!(std::process::Command::new("git").args(arguments.split(' ')).status().unwrap().success());
    }
}
--- src/lib.rs
pub fn double(number: u32) -> u32 { number * 2 }
#[test] fn big() { assert_eq!(double(3) + 1, 7) }
"#,
    );
    project.commit();
    let git = project.program("git").args(["worktree", "add", "../linked"]).output();
    Said::from(git.unwrap()).exits(0);
    for folder in [".", "../linked"] {
        project.edit(&format!("{folder}/src/lib.rs"), "* 2", "* 3");
        let before = project.snapshot();
        let squeeze =
            project.command("squeeze big").current_dir(project.root.join(folder)).output();
        Said::from(squeeze.unwrap()).exits(0).says(&["double(3), 6"]);
        assert!(project.snapshot() == before);
    }
}

#[test]
fn a_fresh_id_in_the_message_is_no_flakiness() {
    let project = Project::new(
        r#"
--- src/lib.rs
use std::hash::{BuildHasher, RandomState};
fn total(price: u32) -> u32 { price * 3 }
pub fn order(price: u32) -> (String, u32) { (format!("{:x}", RandomState::new().hash_one(0)), total(price)) }
#[test]
fn big() {
    let noise = 1;
    assert_eq!(noise, 1);
    let (id, total) = order(5);
    assert!(total == 15, "the order {id} comes to {total}");
}
"#,
    );
    squeezed_lib(&project, "* 3", "+ 3").says(&["to 2 of its 4 statements", "total(5), 15"]);
}
