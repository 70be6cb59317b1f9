//! Tests that change files.

use super::*;

const SIZE: &str = r#"
--- src/lib.rs
use std::fs;
pub fn size(path: &str) -> usize { fs::read(path).map_or(0, |bytes| bytes.len() * 1) }
"#;

#[test]
fn no_run_meets_the_files_that_another_has_made_changed_or_removed() {
    let project = Project::new(&format!(
        r#"{SIZE}
#[test]
fn big() {{
    fs::create_dir("made").unwrap();
    fs::write("made/copy", fs::read("data/changed").unwrap()).unwrap();
    fs::write("data/changed", fs::read("removed/file").unwrap()).unwrap();
    fs::remove_dir_all("removed").unwrap();
    assert_eq!(size("made/copy"), 4);
}}
--- data/changed
old
--- removed/file
a longer text
"#
    ));
    project.commit();
    project.edit("src/lib.rs", "* 1", "* 2");
    project
        .run("squeeze big")
        .exits(0)
        .says(&["it passes on HEAD", "the pruned test is the result", r#"create_dir("made")"#])
        .never_says("remove_dir_all");
}

#[test]
fn pruning_keeps_what_makes_a_file_and_what_keeps_it_out_of_the_workspace() {
    let project = Project::new(&format!(
        r#"{SIZE}
#[test]
fn big() {{
    std::env::set_current_dir(std::env::temp_dir()).unwrap();
    fs::write("made", "text").unwrap();
    assert_eq!(size("made"), 4);
}}
"#
    ));
    project.commit();
    project.edit("src/lib.rs", "* 1", "* 2");
    project.run("squeeze big").exits(0).says(&["is the result", "set_current_dir", "fs::write("]);
}
