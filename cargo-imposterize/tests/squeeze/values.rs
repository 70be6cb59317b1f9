//! Arguments and results, written back as Rust.

use super::squeezed_lib;
use crate::support::Project;

#[test]
fn std_s_values_and_the_workspace_s_own() {
    let project = Project::new(
        r#"
--- src/lib.rs
#![deny(warnings)]
use std::collections::HashMap;
pub enum Shape { Dot, Line(i8, f64), Named { name: String } }
pub struct Holder<'a, T> { pub items: &'a [T], pub next: Option<Box<Shape>> }
fn weigh(text: &str, bytes: &[u8], (n, c): (i64, char), shapes: Vec<Shape>, held: &Holder<'_, u8>,
         result: Result<Option<&[u16]>, String>, map: &HashMap<String, f32>) -> usize {
    let _ = (c, result, map, &held.next);
    text.len() + bytes.len() + n.unsigned_abs() as usize + shapes.len() + held.items.len()
}
pub fn all() -> usize {
    let shapes = vec![Shape::Dot, Shape::Line(-1, f64::NAN), Shape::Named { name: "é".into() }];
    let held = Holder { items: &[1], next: Some(Box::new(Shape::Dot)) };
    let map = ["a", "b", "c"].map(|key| (key.to_owned(), 0.5)).into();
    weigh("a\"\n\u{1f}", b"\xff", (-3, '\''), shapes, &held, Ok(Some(&[7])), &map)
}
#[test] fn big() { assert_eq!(all(), 12) }
"#,
    );
    squeezed_lib(&project, "+ shapes.len()", "* shapes.len()").says(&[
        "fn weigh_is_right",
        r#""a\"\n\u{1f}""#,
        "Shape::Line(-1, f64::NAN)",
    ]);
}

const LEDGER: &str = r#"
--- src/lib.rs
mod money {
    pub struct Money(u32);
    impl Money {
        pub fn new(cents: u32) -> Money { Money(cents) }
        pub fn cents(&self) -> u32 { self.0 }
    }
}
use money::Money;
struct Entry { label: String, cents: u32 }
#[derive(Default)]
pub struct Ledger { entries: Vec<Entry> }
impl Ledger {
    fn add(&mut self, label: &str, money: Money) {
        self.entries.push(Entry { label: label.to_uppercase(), cents: money.cents() });
    }
}
fn double(values: &mut [u32]) { for value in values { *value *= 2 } }
struct Price(u32);
impl std::fmt::Display for Price {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { write!(f, "{}c", self.0) }
}
fn sum(values: &[u32]) -> u32 { values.iter().sum::<u32>() + 0 }
fn apply(f: impl Fn(u32) -> u32, n: u32) -> u32 { f(n) + 1 }
pub fn bill(cents: u32) -> String {
    let mut ledger = Ledger::default();
    ledger.add("tea", Money::new(cents));
    let mut values = [ledger.entries[0].cents, sum(&[1; 5000])];
    double(&mut values);
    format!("{} {}", ledger.entries[0].label, Price(apply(|n| n + values[0], values[1])))
}
#[test] fn big() { assert_eq!(bill(3), "TEA 10007c") }
"#;

#[test]
fn changes_to_arguments_and_types_without_any_trait() {
    let project = Project::new(LEDGER);
    squeezed_lib(&project, "to_uppercase", "to_lowercase").says(&[
        "ledger.add(",
        "Money::new(3)",
        "matches!",
    ]);
    squeezed_lib(&project, "*= 2", "*= 3")
        .says(&["double(&mut values);", "assert_eq!(values, [6, 10000]);"]);
    squeezed_lib(&project, "{}c\",", "{}p\",").says(&[r#"format!("{}", price), "10007c""#]);
}

#[test]
fn it_climbs_from_a_closure_and_from_a_value_that_was_cut_short() {
    let project = Project::new(LEDGER);
    squeezed_lib(&project, "f(n) + 1", "f(n) + 2").says(&["`apply` cannot be written", "bill(3)"]);
    squeezed_lib(&project, "() + 0", "() + 1").says(&["sum(&<too large>)", "fn bill_is_right"]);
}

#[test]
fn iterators_formatters_closures_dates_and_generic_values() {
    let project = Project::new(
        r#"
--- src/lib.rs
use std::fmt::{self, Debug, Display, Formatter};
use std::time::{Duration, SystemTime, UNIX_EPOCH};
pub mod shapes {
    mod hidden { #[derive(Debug)] pub struct Dot { pub x: u8 } }
    pub use hidden::Dot;
}
fn odd(items: &[u8]) -> impl Iterator<Item = &u8> { items.iter().filter(|n| *n % 2 == 1) }
fn twice(text: &str, gap: impl Fn(&mut Formatter) -> fmt::Result, f: &mut Formatter) -> fmt::Result {
    f.write_str(text).and(gap(f)).and(f.write_str(text))
}
struct Loud<T>(T);
impl<T: AsRef<str>> Display for Loud<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        twice(&self.0.as_ref().to_uppercase(), |f| write!(f, "-"), f)
    }
}
fn days(time: SystemTime) -> u64 { time.duration_since(UNIX_EPOCH).unwrap().as_secs() / 86400 }
fn count<T: Debug>(items: &[T]) -> usize { items.len() + 0 }
pub fn all() -> String {
    let (day, dots) = (days(UNIX_EPOCH + Duration::from_secs(90000)), count(&[shapes::Dot { x: 1 }]));
    format!("{} {} {day} {dots}", odd(&[1, 2, 3]).sum::<u8>(), Loud("a"))
}
#[test] fn big() { assert_eq!(all(), "4 A-A 1 1") }
"#,
    );
    for (right, wrong, test) in [
        ("% 2 == 1", "% 2 == 0", r#""[1, 3]""#),
        (".and(gap(f))", ".and(gap(f)).and(gap(f))", "fn twice_is_right"),
        ("to_uppercase", "to_lowercase", r#"let loud = Loud("a");"#),
        ("/ 86400", "/ 3600", "UNIX_EPOCH + std::time::Duration::new(90000, 0)"),
        ("len() + 0", "len() + 1", "[crate::shapes::Dot { x: 1 }]"),
    ] {
        squeezed_lib(&project, right, wrong).says(&[test]);
    }
}

#[test]
fn addresses_times_hash_order_and_harmless_changes_are_no_difference() {
    let project = Project::new(
        r#"
--- src/lib.rs
use std::collections::HashSet;
use std::time::{Instant, SystemTime};
fn address() -> usize { &*Box::new(1) as *const i32 as usize }
fn now() -> (Instant, SystemTime) { (Instant::now(), SystemTime::now()) }
fn shuffled() -> Vec<u8> { (0..9).collect::<HashSet<_>>().into_iter().collect() }
fn label(n: u8) -> String { format!("old {n}") }
fn twice(n: u8) -> u8 { n + n }
fn half(n: u8) -> u8 { n / 2 }
pub fn all() -> u8 {
    let _ = (address(), now(), shuffled(), label(1));
    half(twice(4))
}
#[test] fn big() { assert!(all() == 4, "at {:?} in {:?}", now(), (0..9).collect::<HashSet<_>>()) }
"#,
    );
    project.commit();
    for (old, new) in [("old {n}", "new {n}"), ("n + n", "n * 2"), ("n / 2", "n / 3")] {
        project.edit("src/lib.rs", old, new);
    }
    project.run("squeeze big").exits(0).says(&["all → half", "assert_eq!(half(8), 4);"]);
}
