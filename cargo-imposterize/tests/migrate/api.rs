//! mockall's API, part by part.

use super::{project, wholly_migrated};
use crate::support::assert_holds;

const MANUAL: &str = include_str!("../../../docs/from-mockall.md");

#[test]
fn the_manual_shows_what_the_command_writes() {
    let block = |index: usize| {
        MANUAL
            .split("```rust,")
            .nth(index)
            .unwrap()
            .split_once('\n')
            .unwrap()
            .1
            .split("```")
            .next()
            .unwrap()
    };
    let project = project("manual", "");
    project.write("src/lib.rs", block(1));
    wholly_migrated(&project);
    assert_eq!(project.read("src/lib.rs"), block(2));
}

#[test]
fn counts_predicates_and_answers() {
    let project =
        project("clauses", &format!("--- src/lib.rs\n{}", include_str!("subjects/clauses.rs")));
    wholly_migrated(&project);
    assert_holds(
        &project.read("src/lib.rs"),
        &[
            "between(2, 3).of(m).get(_).returns(1);",
            "imposterize::contains(\"b\")",
            "// Why seven.\n    expectations!({\n        // Still seven.\n        one(m).get(7)",
            "for key in 1..3 {\n        expectations!({\n            allowing(m).get(key)",
            "\"two\nlines\"",
        ],
    );
}

#[test]
fn declarations_generics_statics_and_doubles() {
    let project = project(
        "declarations",
        &format!("--- src/lib.rs\n{}", include_str!("subjects/declarations.rs")),
    );
    wholly_migrated(&project);
    assert_holds(
        &project.read("src/lib.rs"),
        &["impl std::fmt::Debug for MockSocket", "as_dyn(AsRef)"],
    );
}

#[test]
fn helpers_sequences_checkpoints_and_provided_methods() {
    let project =
        project("order", &format!("--- src/lib.rs\n{}", include_str!("subjects/order.rs")));
    wholly_migrated(&project);
    assert_holds(
        &project.read("src/lib.rs"),
        &["one(self.door).close().in_sequence(order)", "Sequence::new(\"order\")"],
    );
}

#[test]
fn answers_are_translated_by_the_signature() {
    let project =
        project("answers", &format!("--- src/lib.rs\n{}", include_str!("subjects/answers.rs")));
    wholly_migrated(&project);
    assert_holds(
        &project.read("src/lib.rs"),
        &["allowing(users).age(\"\").returns(0);", "one(watch).now()"],
    );
}

#[test]
fn a_statement_is_translated_wherever_it_stands() {
    let project = project(
        "statements",
        &format!("--- src/lib.rs\n{}", include_str!("subjects/statements.rs")),
    );
    wholly_migrated(&project).says(&["Moves MockFar, with 5 expectations"]);
    assert_holds(
        &project.read("src/lib.rs"),
        &[
            "use predicates::prelude::predicate::*;",
            "from_predicate(large)",
            "// For the traits.",
            "/* So far. */",
        ],
    );
    assert_holds(
        &project.read("Cargo.toml"),
        &["features = [\"predicates\"] }\npredicates = \"3\"\n"],
    );
}
