//! The whole text of a report for each cause. `REPORTS=overwrite` writes the files afresh.

use std::cell::Cell;
use std::fmt::{self, Debug, Formatter};
use std::fs;

use imposterize::prelude::*;

use crate::support::*;

#[derive(Debug, Clone, PartialEq)]
struct Address {
    street: String,
    zip: u32,
}

#[derive(Debug, Clone, PartialEq)]
struct Order {
    id: u32,
    sku: String,
    quantity: u32,
    to: Address,
}

fn order(zip: u32) -> Order {
    Order { id: 7, sku: "X-1".into(), quantity: 2, to: Address { street: "High St".into(), zip } }
}

#[imposter]
trait Shop {
    fn place(&self, order: &Order);
    fn print(&self, text: &str);
    fn upload(&self, bytes: &[u8]);
    fn store(&self, item: &dyn Debug, count: u32);
    fn hand_over(&self, item: Opaque) -> Opaque;
}

#[imposter]
trait Stock {
    fn level(&self, sku: &str) -> u32;
}

/// Line numbers are left out of the files; `places_are_in_the_users_code` checks them.
#[track_caller]
fn pinned<T>(name: &str, test: impl FnOnce() -> T) {
    let report = failure(test);
    let pieces = report
        .split(".rs:")
        .map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':'));
    let report = pieces.collect::<Vec<_>>().join(".rs:N") + "\n";
    let path = format!("tests/reports/{name}.txt");
    if std::env::var("REPORTS").is_ok_and(|mode| mode == "overwrite") {
        fs::write(&path, &report).unwrap();
    }
    assert_eq!(report, fs::read_to_string(path).unwrap());
}

#[test]
fn wrong_field() {
    pinned("wrong_field", || {
        let (shop, stock, expected) = (MockShop::new(), MockStock::new(), order(1000));
        expectations! {
            one(shop).place(&expected);
            allowing(stock).level("X-1").returns(5);
        }
        stock.level("X-1");
        stock.level("X-1");
        shop.place(&order(1001));
    });
}

#[test]
fn wrong_text() {
    pinned("wrong_text", || {
        let (shop, letter) = (MockShop::new(), "Dear Ann,\n\nthank you.\nTotal: 20\nRegards");
        expectations! { one(shop).print(letter); }
        shop.print(&letter.replace("20", "21"));
    });
}

#[test]
fn wrong_bytes() {
    pinned("wrong_bytes", || {
        let (shop, mut bytes) = (MockShop::new(), Vec::from_iter(0..20));
        expectations! { one(shop).upload(&bytes); }
        bytes[10] = 99;
        shop.upload(&bytes[..19]);
    });
}

#[test]
fn wrong_parts() {
    pinned("wrong_parts", || {
        let shop = MockShop::new();
        expectations! { one(shop).place(Order { quantity: gt(2), sku: starts_with("Y"), .. }); }
        shop.place(&order(1));
    });
}

#[test]
fn no_line() {
    pinned("no_line", || MockShop::named("corner shop").hand_over(Opaque));
}

#[test]
fn too_many() {
    pinned("too_many", || {
        let stock = MockStock::new();
        expectations! { at_most(2).of(stock).level(_); }
        ["a", "b", "c"].map(|sku| stock.level(sku))
    });
}

#[test]
fn too_few() {
    pinned("too_few", || {
        let (stock, sku) = (MockStock::new(), "X-1");
        expectations! { between(2, 3).of(stock).level(sku); }
        stock.level(sku);
        drop(stock);
    });
}

#[test]
fn forbidden() {
    pinned("forbidden", || {
        let stock = MockStock::new();
        expectations! { never(stock).level(""); allowing(stock).level(_); }
        stock.level("")
    });
}

#[test]
fn out_of_order() {
    pinned("out_of_order", || {
        let (shop, stock) = (MockShop::new(), MockStock::new());
        expectations! { in_order! { at_least(1).of(stock).level(_); one(shop).print(_); } }
        shop.print("receipt");
    });
}

#[test]
fn wrong_state() {
    pinned("wrong_state", || {
        let (shop, door) = (MockShop::new(), States::new("door", "shut"));
        expectations! { allowing(shop).print(_).when(door.is("open")); }
        shop.print("welcome");
    });
}

#[test]
fn starved() {
    pinned("starved", || {
        let stock = MockStock::new();
        expectations! { allowing(stock).level(starts_with("X")); one(stock).level("X-1").returns(5); }
        stock.level("X-1");
        drop(stock);
    });
}

#[test]
fn no_default() {
    pinned("no_default", || {
        let shop = MockShop::new();
        expectations! { ignoring(shop); }
        shop.hand_over(Opaque)
    });
}

#[test]
fn ended_in_a_helper() {
    fn stocked() -> MockStock {
        let stock = MockStock::new();
        expectations! { one(stock).level(_); }
        stock
    }
    pinned("ended_in_a_helper", || stocked().level("X-1"));
}

#[test]
#[ignore = "a part of `places_are_in_the_users_code`"]
fn failing_twice() {
    let stock = MockStock::new();
    println!("line {}", line!() + 2);
    expectations! {
        one(stock).level("a");
    }
    swallow(|| stock.level("b"));
    take_failures(&stock);
}

#[test]
fn places_are_in_the_users_code() {
    let (_, output) = child("reports::failing_twice", &[]);
    let line: u32 = output.split("line ").nth(1).unwrap().lines().next().unwrap().parse().unwrap();
    let at = |before: &str, line: u32| format!("{before}{}:{line}", file!());
    let (call, block) = (at("panicked at ", line + 2), at("panicked at ", line - 1));
    assert_holds(
        &output,
        &[&call, &block, &at("called at ", line + 2), &at("level(\"a\")    ", line)],
    );
}

#[test]
fn the_closest_line_is_the_one_that_differs_least() {
    fails_with(&["closest: one(shop).place(&near)"], || {
        let (shop, near) = (MockShop::new(), order(1));
        let far = Order { id: 1, quantity: 1, ..order(1) };
        expectations! { never(shop).place(&far); one(shop).place(&far); one(shop).place(&near); }
        shop.place(&order(2));
    });
}

#[test]
fn a_difference_in_a_megabyte_stays_in_view() {
    let bytes = vec![7; 1 << 20];
    let report = failure(|| {
        let (shop, mut actual) = (MockShop::new(), bytes.clone());
        expectations! { one(shop).upload(&bytes); }
        actual[900_000] = 8;
        shop.upload(&actual);
    });
    assert_holds(
        &report,
        &["first at index 900000", "[.., 7, 7, 7, 7, 8, 7, 7, 7, 7, ..]   (1048576 items)"],
    );
    assert!(report.len() < 20_000);

    for separator in ["", "\n"] {
        let text = format!("some wörds{separator}").repeat(100_000);
        let report = failure(|| {
            let shop = MockShop::new();
            expectations! { one(shop).print(format!("{text}expected end{text}")); }
            shop.print(&format!("{text}actual end{text}"));
        });
        assert_holds(&report, &["expected end", "actual end", "more bytes"]);
        assert!(report.len() < 20_000);
    }
}

#[test]
fn a_difference_among_many_lines_stays_in_view() {
    let report = failure(|| {
        let shop = MockShop::new();
        expectations! { for n in 0..10_000 { one(shop).store(debugs_as(n.to_string()), n); } }
        (0..300).for_each(|n| shop.store(&n, n));
        shop.store(&7000, 10_001);
    });
    assert_holds(
        &report,
        &[
            "expected: 7000\n",
            "actual: 10001",
            "and 9980 more lines",
            "181 earlier calls",
            "shop.store(..)   (100 times)",
        ],
    );
    assert!(report.len() < 20_000);

    let report = failure(|| {
        let stock = MockStock::new();
        expectations! { for _ in 0..10_000 { one(stock).level("a"); } }
    });
    assert_holds(&report, &["and 9995 more unmet lines"]);
    assert!(report.len() < 20_000);
}

struct Shown<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Debug for Shown<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        (self.0)(f)
    }
}

fn report_of(debug: impl Fn(&mut Formatter<'_>) -> fmt::Result) -> String {
    failure(|| MockShop::new().store(&Shown(debug), 1))
}

#[test]
fn no_debug_impl_loses_the_report() {
    assert_holds(&report_of(|_| panic!("broken")), &["MockShop.store(<its Debug panicked>, 1)"]);
    assert_holds(
        &report_of(|f| {
            loop {
                f.write_str("x")?
            }
        }),
        &["xxx... (over"],
    );
    assert_holds(&report_of(|f| f.write_str("\x1b[31mred\n")), &["store(\\u{1b}[31mred\\n, 1)"]);
}

#[test]
fn calls_from_a_debug_impl_are_not_the_tests() {
    let report = failure(|| {
        let (shop, stock) = (MockShop::new(), MockStock::new());
        expectations! { allowing(shop).store(_, _); one(stock).level(_); }
        shop.store(&Shown(|f: &mut Formatter<'_>| stock.level("a").fmt(f)), 1);
        shop.store(
            &Shown(|_: &mut Formatter<'_>| {
                shop.hand_over(Opaque);
                Ok(())
            }),
            2,
        );
    });
    assert!(report.starts_with("unmet expectation: one(stock).level(_)"));
    assert_holds(
        &report,
        &["store(<its Debug calls an impostor>, 1)", "store(<its Debug calls an impostor>, 2)"],
    );
}

#[test]
fn a_debug_impl_gets_the_default_answer_and_runs_to_its_end() {
    let (stock, level) = (MockStock::new(), Cell::new(None));
    report_of(|_| {
        level.set(Some(stock.level("a")));
        Ok(())
    });
    assert_eq!(level.get(), Some(0));
}

#[test]
fn a_mismatch_shows_whichever_side_has_debug() {
    #[derive(PartialEq)]
    struct Secret(u8);

    impl PartialEq<u8> for Secret {
        fn eq(&self, other: &u8) -> bool {
            self.0 == *other
        }
    }

    impl PartialEq<Secret> for u8 {
        fn eq(&self, other: &Secret) -> bool {
            *self == other.0
        }
    }

    #[imposter]
    trait Vault {
        fn hide(&self, secret: Secret);
        fn show(&self, number: u8);
    }

    let vault = MockVault::new();
    let refused = |parts: &[&str], call: &dyn Fn()| {
        fails_with(parts, call);
        assert_eq!(take_failures(&vault).len(), 1);
    };
    expectations! { allowing(vault).hide(7_u8); allowing(vault).show(Secret(7)); }
    vault.hide(Secret(7));
    vault.show(7);
    refused(&["expected: equal to 7", "actual: <Secret>"], &|| vault.hide(Secret(8)));
    refused(&["expected: <Secret>", "actual: 8"], &|| vault.show(8));
}
