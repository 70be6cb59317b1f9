//! What the report says first, how wide it is, and what `--verbose` adds.

use super::squeezed_lib;
use crate::support::Project;

const ORDERS: &str = r#"
--- src/lib.rs
#[derive(Debug, PartialEq, Clone)]
pub struct Item { pub name: String, pub price: u32 }
#[derive(Debug, PartialEq, Clone)]
pub struct Order { pub note: String, pub items: Vec<Item> }
fn raise(order: &mut Order) { order.items[17].price += 1 }
fn sign(note: &str) -> String { format!("{note} Thanks.") }
pub fn all() -> Order {
    let item = |price| Item { name: "a rather long name of an item".to_owned(), price };
    let mut order = Order { note: sign(&"長い note. ".repeat(40)), items: (0..20).map(item).collect() };
    raise(&mut order);
    order
}
#[test]
fn big() {
    let order = all();
    assert!(order.items[17].price == 18 && order.note.ends_with("Thanks."), "{order:?}");
}
"#;

#[test]
fn it_leads_with_the_part_that_differs_and_fits_a_screen() {
    let project = Project::new(ORDERS);
    for (right, wrong, opening) in [
        (
            "+= 1",
            "+= 2",
            "`raise` (src/lib.rs:5).\n    afterwards, `order.items[17].price` is 19, but on HEAD it is 18\n",
        ),
        ("{note} Thanks.", "{note} Bye.", "`sign` (src/lib.rs:6).\n    the result is …"),
    ] {
        let said = squeezed_lib(&project, right, wrong);
        let opening = format!("\nThe defect is in, or next to, {opening}");
        assert!(said.stdout.starts_with(&opening), "{}", said.stdout);
        for line in said.all.lines() {
            assert!(unicode_width::UnicodeWidthStr::width(line) <= 120, "{line}");
        }
    }
}

#[test]
fn verbose_shows_each_command_and_decision() {
    let project = Project::new(ORDERS);
    project.commit();
    project.edit("src/lib.rs", "+= 1", "+= 2");
    project.run("squeeze big").exits(0).never_says("Command");
    project.run("squeeze big --verbose").exits(0).says(&[
        "cargo test --no-run",
        "that, confined, it fails",
        "Trying the test with the good revision's `raise`",
        "Drafted number 0",
    ]);
}
