//! The shapes that real code has.

use super::{squeezed, squeezed_lib};
use crate::support::Project;

const SHAPES: &str = r#"
--- src/lib.rs
#![deny(warnings)]
#![forbid(unsafe_code)]
use std::fmt::Debug;
const fn size() -> usize { 3 }
const TABLE: [u32; size()] = [1, 2, 3];
const fn square(n: u32) -> u32 { n * n }
macro_rules! getter { ($name:ident) => { fn $name() -> u32 { TABLE[1] } } }
getter!(two);
fn factorial(n: u32) -> u32 { if n == 0 { return 1; } n * factorial(n - 1) }
fn parse(text: &str) -> Result<u32, std::num::ParseIntError> { let n: u32 = text.parse()?; Ok(n + 10) }
fn largest<T: Ord + Copy + Debug>(items: &[T]) -> T { *items.iter().max().unwrap() }
fn first_mut(items: &mut [u32]) -> &mut u32 { &mut items[0] }
fn evens(items: &[u32]) -> impl Iterator<Item = &u32> { items.iter().filter(|n| *n % 2 == 0) }
async fn fetch(id: u32) -> u32 { id + 100 }
trait Area { fn area(&self) -> u32; fn double(&self) -> u32 { self.area() * 2 } }
struct Square(u32);
impl Area for Square { fn area(&self) -> u32 { self.0.pow(2) } }
impl From<u8> for Square { fn from(side: u8) -> Self { Square(u32::from(side) + 1) } }
fn on_thread(n: u32) -> u32 { n + 1000 }
pub fn all() -> [u32; 8] {
    let mut items = [4, 9, 6];
    *first_mut(&mut items) += two();
    let context = &mut std::task::Context::from_waker(std::task::Waker::noop());
    let std::task::Poll::Ready(fetched) = std::pin::pin!(fetch(1)).poll(context) else { panic!() };
    let threaded = std::thread::spawn(|| on_thread(1)).join().unwrap();
    [square(3), factorial(4), parse("5").unwrap(), largest(&items), evens(&items).sum(), fetched,
     Square::from(2).double(), threaded]
}
#[test] fn big() { assert_eq!(all(), [9, 24, 15, 9, 12, 101, 18, 1001]) }
"#;

#[test]
fn functions_of_every_kind() {
    let project = Project::new(SHAPES);
    for (right, wrong, test) in [
        ("n * n }", "n + n }", "assert_eq!(square(3), 9)"),
        ("n * factorial", "n + factorial", "assert_eq!(factorial(1), 1)"),
        ("Ok(n + 10)", "Ok(n + 11)", "parse(\"5\")"),
        (".max()", ".min()", "fn largest_is_right"),
        ("id + 100", "id + 200", "fn fetch_is_right"),
    ] {
        squeezed_lib(&project, right, wrong).says(&[test]);
    }
}

#[test]
fn traits_threads_and_macros() {
    let project = Project::new(SHAPES);
    for (right, wrong, test) in [
        ("pow(2)", "pow(3)", "square.area()"),
        ("(side) + 1", "(side) + 2", "<Square as From<u8>>::from(2)"),
        ("n + 1000", "n + 2000", "all → on_thread"),
        ("TABLE[1]", "TABLE[2]", "fn all_is_right"),
    ] {
        squeezed_lib(&project, right, wrong).says(&[test]);
    }
}

#[test]
fn an_old_no_std_path_dependency_with_crlf_and_a_loop_of_a_million() {
    let project = Project::new(
        r#"
--- Cargo.toml
[package]
name = "demo"
edition = "2021"
[workspace]
[dependencies]
old.path = "old"
--- src/lib.rs
pub fn label(n: u32) -> u32 { old::digits::check(&[n, 1]) }
--- tests/all.rs
#[test]
fn big() {
    let unrelated = demo::label(0);
    assert_eq!(unrelated, 1);
    for n in 0..1_000_000 {
        assert_eq!(demo::label(n), n + 1);
    }
}
--- old/Cargo.toml
[package]
name = "old"
--- old/src/lib.rs
#![no_std]
pub mod digits;
"#,
    );
    let digits = "\u{feff}// é\npub fn check(n: &[u32]) -> u32 {\n    n[0] % 2_000_000 + n[1]\n}\n";
    project.write("old/src/digits.rs", &digits.replace('\n', "\r\n"));
    squeezed(&project, "old/src/digits.rs", "2_000_000", "900_000").says(&[
        "to 2 of its 4 statements",
        "the first and the last of very many",
        "[900000, 1]",
        "Added it to old/src/digits.rs",
    ]);
}

#[test]
fn a_statement_that_only_the_good_revision_needs_is_kept() {
    let project = Project::new(
        r#"
--- src/lib.rs
pub struct Counter(Box<dyn Fn() -> u8>, u8);
impl Counter { pub fn bump(&mut self) { self.1 += (self.0)() * 1 } }
#[test]
fn big() {
    let noise = 1;
    assert_eq!(noise, 1);
    let mut counter = Counter(Box::new(|| 1), 0);
    counter.bump();
    assert_eq!(counter.1, 1);
}
"#,
    );
    squeezed_lib(&project, "* 1", "* 0")
        .says(&["the pruned test is the result", "counter.bump();"])
        .never_says("noise");
}

#[test]
fn a_mock_s_report_is_a_failure() {
    let project = Project::with_library(
        "pays",
        r#"
--- src/lib.rs
#[cfg_attr(test, imposterize::imposter)]
pub trait Account { fn deposit(&self, cents: u64); }
fn with_tip(cents: u64) -> u64 { cents + cents / 10 }
pub fn pay(account: &dyn Account, cents: u64) { account.deposit(with_tip(cents)) }
#[test]
fn big() {
    let account = MockAccount::new();
    imposterize::expectations! { one(account).deposit(110); }
    pay(&account, 100);
}
"#,
    );
    squeezed_lib(&project, "/ 10", "/ 5")
        .says(&["unexpected call", "assert_eq!(with_tip(100), 110);"]);
}
