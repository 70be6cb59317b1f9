//! What cannot be translated without a change of meaning.

use super::{migrated, project};
use crate::support::assert_holds;

const TESTS: &str = r#"
--- src/lib.rs
#![cfg(test)]
use mockall::{automock, predicate::*, Sequence};

#[automock] trait Moves { fn get(&self, n: u8) -> u8; }
#[automock] trait Older { fn get(&self, n: u8) -> u8; }
#[automock] trait Dead { fn get(&self, n: u8) -> u8; }
#[automock] trait Skips { fn get(&self, n: u8) -> u8; }
#[automock] trait Tied { fn get(&self, n: u8) -> u8; }
#[automock] trait Panics { fn get(&self, n: u8) -> u8; }
#[automock] trait Kept { fn get(&self, n: u8) -> u8; }
#[automock] trait Macro { fn get(&self, n: u8) -> u8; }
#[automock] trait Custom { fn get(&self, n: u8) -> u8; }
#[automock] pub trait Cloned { fn get(&self, n: u8) -> u8; }

impl Clone for MockCloned { fn clone(&self) -> Self { MockCloned::new() } }

#[test]
fn moves() {
    let mut order = Sequence::new();
    let mut m = MockMoves::new();
    m.expect_get().with(gt(1)).once().in_sequence(&mut order).return_const(1);
    assert_eq!(m.get(2), 1);
}

fn fixture() -> MockOlder {
    let mut m = MockOlder::new();
    m.expect_get().return_const(1);
    m
}

#[test]
fn older() {
    let mut m = fixture();
    m.expect_get().with(gt(1)).return_const(2);
    assert_eq!(m.get(2), 1);
}

#[test]
fn dead() {
    let mut m = MockDead::new();
    m.expect_get().return_const(1);
    m.expect_get().with(eq(1)).return_const(2);
    assert_eq!(m.get(1), 1);
}

#[test]
fn wrong_skips() {
    let mut order = Sequence::new();
    let mut tied = MockTied::new();
    let mut m = MockSkips::new();
    tied.expect_get().once().in_sequence(&mut order).return_const(0);
    m.expect_get().once().in_sequence(&mut order).return_const(1);
    m.expect_get().return_const(2);
    let _ = (m.get(0), tied.get(0), m.get(0));
}

#[test]
#[should_panic(expected = "No matching expectation found")]
fn panics() { MockPanics::new().get(1); }

#[test]
fn the_rest() {
    let mut kept = MockKept::new();
    let expectation = kept.expect_get();
    expectation.return_const(1);
    macro_rules! stub { ($m:expr) => { let m: &mut MockMacro = $m; m.expect_get().return_const(1); } }
    let mut by_macro = MockMacro::new();
    stub!(&mut by_macro);
    let (mut custom, small) = (MockCustom::new(), lt(3));
    custom.expect_get().with(small).return_const(1);
    assert_eq!(kept.get(1) + by_macro.get(1) + custom.get(1), 3);
}
"#;

#[test]
fn each_mock_that_stays_is_listed_and_the_rest_moves() {
    let project = project("staying", TESTS);
    migrated(&project).says(&[
        "Moves MockMoves, with 1 expectation",
        "MockOlder: src/lib.rs:27: mockall prefers this expectation, \
         where a later block would prefer the one at lib.rs:34",
        "MockDead: src/lib.rs:41: this expectation takes every call",
        "MockSkips: src/lib.rs:52: mockall panics if this expectation is called out of order",
        "it may share a sequence with `MockSkips`",
        "MockPanics: src/lib.rs:59: a test expects mockall's own panic text",
        "MockKept: src/lib.rs:64: an expectation is not a statement of its own",
        "an expectation stands in a macro",
        "the predicate `small` has no translation",
        "MockCloned: src/lib.rs:13: its translation does not compile: conflicting implementations",
        "1 mock moved and 9 stayed",
    ]);
    assert_holds(
        &project.read("src/lib.rs"),
        &["imposterize::gt(1)", "imposterize::Sequence::new"],
    );
    assert_holds(&project.read("Cargo.toml"), &["mockall = \"0.15\"\nimposterize = { path = "]);
}

#[test]
fn a_package_whose_mocks_all_stay_keeps_its_manifest() {
    let project = project(
        "unmoved",
        r#"
--- src/lib.rs
#![cfg(test)]
#[mockall::automock] trait Dead { fn get(&self, n: u8) -> u8; }

#[test]
fn dead() {
    let mut m = MockDead::new();
    m.expect_get().return_const(1);
    m.expect_get().withf(|n| *n == 1).return_const(2);
    assert_eq!(m.get(1), 1);
}
"#,
    );
    let manifest = project.read("Cargo.toml").replace("mockall_double = \"0.3\"\n", "")
        + "[dependencies]\nmockall = { version = \"0.15\", optional = true }\n";
    project.write("Cargo.toml", &manifest);
    migrated(&project).says(&["Stays MockDead"]);
    assert_eq!(project.read("Cargo.toml"), manifest);
}
