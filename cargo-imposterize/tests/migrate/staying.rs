//! What cannot be translated without a change of meaning.

use super::{migrated, project};
use crate::support::assert_holds;

const TESTS: &str = r#"
--- src/lib.rs
#![cfg(test)]
use mockall::{automock, predicate::*, Sequence};

#[automock] pub trait Moves { fn get(&self, n: u8) -> u8; }
#[automock] trait Tied { fn get(&self, n: u8) -> u8; }
#[automock] trait Panics { fn get(&self, n: u8) -> u8; }
#[automock] trait Kept { fn get(&self, n: u8) -> u8; }
#[automock] trait Macro { fn repeat(&self) -> u8; }
#[automock] pub trait Hidden { fn get(&self, n: u8) -> u8; }
#[automock] pub trait Cloned { fn get(&self, n: u8) -> u8; }
#[automock] pub trait Lends { fn shared(&self) -> &dyn Sync; fn inner(&mut self) -> &mut MockMoves; }
#[automock] mod ffi { extern "C" { #[allow(dead_code)] pub fn abs(n: i32) -> i32; } }

impl Clone for MockCloned { fn clone(&self) -> Self { MockCloned::new() } }

#[test]
fn moves() {
    let mut order = Sequence::new();
    let mut m = MockMoves::new();
    m.expect_get().with(gt(1)).once().in_sequence(&mut order).return_const(1);
    assert_eq!(m.get(2), 1);
}

#[test]
#[should_panic(expected = "MockPanics::get")]
fn panics() {
    let mut m = MockPanics::new();
    let mut order = Sequence::new();
    m.expect_get().with(eq(0)).once().in_sequence(&mut order).return_const(0);
    m.expect_get().once().in_sequence(&mut order).return_const(0);
    m.get(1);
}

#[test]
fn tied() {
    let mut order = Sequence::new();
    let (mut tied, mut kept) = (MockTied::new(), MockKept::new());
    tied.expect_get().once().in_sequence(&mut order).return_const(0);
    kept.expect_get().once().in_sequence(&mut order).return_const(1);
    assert_eq!(tied.get(0) + kept.get(0), 1);
}

#[test]
fn the_rest() {
    let mut kept = MockKept::new();
    let expectation = kept.expect_get();
    if true { expectation.return_const(1); }
    std::hint::black_box(kept.expect_get().never());
    macro_rules! stub { ($m:ident $($n:expr)*) => { $($m.expect_repeat().return_const($n);)* } }
    let mut by_macro = MockMacro::new();
    stub!(by_macro 1);
    let mut lends = MockLends::new();
    lends.expect_shared().return_const(Box::new(1) as Box<dyn Sync>);
    let _: unsafe extern "C-unwind" fn(i32) -> i32 = mock_ffi::abs;
    assert_eq!(kept.get(1) + by_macro.repeat(), 2);
}

type Alias = MockHidden;

#[test]
fn only_the_compiler_knows_the_mock() {
    let mut m = <Alias>::default();
    std::hint::black_box(m.expect_get().never());
}

#[test]
fn side_effects() {
    let mut keys = vec![1, 2];
    let mut kept = MockKept::new();
    kept.expect_get().with(eq(keys.pop().unwrap())).times(keys.len()).return_const(0);
    MockLends::new().expect_inner().returning(MockMoves::new);
    kept.get(2);
}
"#;

#[test]
fn each_mock_that_stays_is_listed_with_every_reason_and_the_rest_moves() {
    let project = project("staying", TESTS);
    migrated(&project).says(&[
        "Moves MockMoves, with 1 expectation",
        "Moves MockCloned",
        "MockPanics: src/lib.rs:26: a test expects mockall's own panic text",
        "MockTied: src/lib.rs:38: it may share a sequence with `MockKept`, which stays",
        "MockKept: src/lib.rs:46: an expectation is kept in `expectation`, and is changed later",
        "MockKept: src/lib.rs:48: an expectation is used as a value",
        "MockMacro: src/lib.rs:49: an expectation stands in a macro",
        "MockLends: src/lib.rs:53: no translation of this compiles: this value",
        "mock_ffi: src/lib.rs:44: its translation does not compile: mismatched types",
        "MockHidden: src/lib.rs:63: an expectation is used as a value",
        "MockKept: src/lib.rs:70: two clauses use the mutable `keys`",
        "MockLends: src/lib.rs:71: no translation of this compiles: mismatched types (expected `&mut",
        "2 mocks moved and 7 stayed",
    ]);
    assert_holds(
        &project.read("src/lib.rs"),
        &["imposterize::gt(1)", "imposterize::Sequence::new", "migrated(by_hand(Clone))"],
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
#[should_panic(expected = "No matching expectation")]
fn dead() { MockDead::new().get(1); }
"#,
    );
    let manifest = project.read("Cargo.toml").replace("mockall_double = \"0.3\"\n", "")
        + "[dependencies]\nmockall = { version = \"0.15\", optional = true }\n";
    project.write("Cargo.toml", &manifest);
    migrated(&project).says(&["Stays MockDead"]);
    assert_eq!(project.read("Cargo.toml"), manifest);
}
