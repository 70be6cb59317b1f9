//! Each matcher: what it accepts, how it describes itself, and how it explains a refusal.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::error::Error;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use imposterize::prelude::*;
use proptest::prelude::{any, prop, proptest};

use crate::support::*;

/// Also checks the negation, both ways.
macro_rules! matchers {
    ($($(#[$attribute:meta])* $name:ident: $matcher:expr, accepts $right:expr, refuses $wrong:expr, $expected:literal, $but:literal;)*) => {$(
        #[test]
        $(#[$attribute])*
        fn $name() {
            assert_that!($right, $matcher);
            assert_that!($wrong, not($matcher));
            let report = failure(|| assert_that!($wrong, $matcher));
            assert_eq!(report.split_once('\n').unwrap().1, concat!("Expected: ", $expected, "\n     but: ", $but));
            let negated = failure(|| assert_that!($right, not($matcher)));
            assert_holds(&negated, &["Expected: ", $expected.trim_start_matches("not ")]);
        }
    )*};
}

fn boxed(error: impl Error + 'static) -> Box<dyn Error> {
    Box::new(error)
}

impl User {
    fn initial(&self) -> char {
        self.name.chars().next().unwrap()
    }
}

matchers! {
    value: 3, accepts 3, refuses 4, "equal to 3", "4 is not equal to 3";
    equal: eq("a"), accepts String::from("a"), refuses "b", "equal to \"a\"", "\"b\" is not equal to \"a\"";
    unequal: ne(3), accepts 4, refuses 3, "not equal to 3", "3 is equal to 3";
    all: all_of!(gt(1), lt(5)), accepts 2, refuses 5, "(greater than 1 and less than 5)", "5 is not less than 5";
    and: gt(1).and(lt(5)), accepts 2, refuses 1, "(greater than 1 and less than 5)", "1 is not greater than 1";
    one_at_least: any_of!(0, gt(5)), accepts 0, refuses 1, "(equal to 0 or greater than 5)", "1 is not equal to 0, and is not greater than 5";
    or: lt(0).or(9), accepts 9, refuses 1, "(less than 0 or equal to 9)", "1 is not less than 0, and is not equal to 9";
    one_of: is_one_of(["a", "b"]), accepts "b", refuses "c", "one of [\"a\", \"b\"]", "\"c\" is not one of [\"a\", \"b\"]";
    closure: satisfies("even", |n| n % 2 == 0), accepts 2, refuses 3, "even", "3 is not even";
    patterned: pattern!(1 | 2), accepts 2, refuses 3, "like `1 | 2`", "3 is not like `1 | 2`";
    less: lt(5), accepts 4, refuses 5, "less than 5", "5 is not less than 5";
    at_most: le(5), accepts 5, refuses 6, "at most 5", "6 is not at most 5";
    greater: gt("b"), accepts "c", refuses "b", "greater than \"b\"", "\"b\" is not greater than \"b\"";
    at_least: ge(5.0), accepts 5.0, refuses f64::NAN, "at least 5.0", "NaN is not at least 5.0";
    range: in_range(1..5), accepts 1, refuses 5, "in the range 1..5", "5 is not in the range 1..5";
    closed_range: in_range(1..=5), accepts 5, refuses 0, "in the range 1..=5", "0 is not in the range 1..=5";
    close: close_to(1.0, 0.5), accepts 1.5, refuses 0.25, "within 0.5 of 1.0", "0.25 is 0.75 away from 1.0";
    nan: close_to(1.0, f64::INFINITY), accepts 9.0, refuses f64::NAN, "within inf of 1.0", "NaN is NaN away from 1.0";
    far_integers: close_to(i8::MAX, 1), accepts 126, refuses i8::MIN, "within 1 of 127", "-128 is very far from 127";
    durations: close_to(Duration::from_secs(2), Duration::from_secs(1)), accepts Duration::from_secs(1), refuses Duration::ZERO, "within 1s of 2s", "0ns is 2s away from 2s";
    containing: contains("b"), accepts "abc", refuses "ac", "text containing \"b\"", "\"ac\" does not contain \"b\"";
    starting: starts_with('a'), accepts "ab", refuses "ba", "text starting with \"a\"", "\"ba\" does not start with \"a\"";
    ending: ends_with("a"), accepts "ba", refuses "ab", "text ending with \"a\"", "\"ab\" does not end with \"a\"";
    any_case: eq_ignoring_case("ÄSS"), accepts "äß", refuses "ass", "text equal, ignoring case, to \"ÄSS\"", "\"ass\" differs in more than case from \"ÄSS\"";
    displayed: displays_as("1"), accepts 1, refuses 2, "a value whose Display text is equal to \"1\"", "2 has the Display text \"2\", which is not equal to \"1\"";
    debugged: debugs_as(contains("So")), accepts Some(1), refuses None::<u8>, "a value whose Debug text is text containing \"So\"", "None has the Debug text \"None\", which does not contain \"So\"";
    item: has_item("a"), accepts vec!["b", "a"], refuses [String::from("b")], "a collection with an item that is equal to \"a\"", "[\"b\"] has no item that is equal to \"a\"";
    items: has_items!(1, 2), accepts BTreeSet::from([2, 1, 3]), refuses [1], "(a collection with an item that is equal to 1 and a collection with an item that is equal to 2)", "[1] has no item that is equal to 2";
    every: each(lt(5)), accepts [1, 2], refuses [1, 7], "a collection whose every item is less than 5", "[1, 7] has at index 1 7, which is not less than 5";
    length: has_len(2), accepts HashMap::from([(1, 1), (2, 2)]), refuses "abc", "of a length that is equal to 2", "\"abc\" has the length 3, which is not equal to 2";
    empty: is_empty(), accepts String::new(), refuses [1], "empty", "[1] has 1 item";
    in_order: elements_are![1, gt(5)], accepts [1, 6], refuses [1, 5], "a collection whose items are [equal to 1, greater than 5]", "[1, 5] has at index 1 5, which is not greater than 5";
    too_long: elements_are![1], accepts [1], refuses [1, 1], "a collection whose items are [equal to 1]", "[1, 1] has 2 items, not 1";
    in_any_order: unordered_elements_are![gt(0), 1], accepts [1, 2], refuses [2, 3], "a collection whose items are, in any order, [greater than 0, equal to 1]", "[2, 3] has no item left that is equal to 1, and has 3 to spare at index 1";
    key: has_key(1), accepts HashMap::from([(1, ())]), refuses BTreeMap::from([(2, 0)]), "a map with a key that is equal to 1", "{2: 0} has no key that is equal to 1";
    entry: has_entry("a", gt(1)), accepts HashMap::from([("a", 2)]), refuses BTreeMap::from([("a", 1), ("b", 2)]), "a map with a key that is equal to \"a\", whose value is greater than 1", "{\"a\": 1, \"b\": 2} has under that key 1, which is not greater than 1";
    present: some(gt(1)), accepts Some(&2), refuses Some(1), "Some(greater than 1)", "Some(1) holds a value that is not greater than 1";
    present_slice: some(has_len(1)), accepts Some(&[1][..]), refuses None::<&str>, "Some(of a length that is equal to 1)", "None is not Some";
    absent: none(), accepts None::<Opaque>, refuses Some(1), "None", "Some(1) is not None";
    succeeded: ok(anything()), accepts Ok::<_, Opaque>(Opaque), refuses Err::<u8, u8>(1), "Ok(anything)", "Err(1) is not Ok";
    failed: err(1), accepts Err::<u8, u8>(1), refuses Ok::<u8, u8>(1), "Err(equal to 1)", "Ok(1) is not an Err";
    error_text: message(contains("frozen")), accepts BankError::Frozen, refuses BankError::Overdrawn { by: 1 }, "a value whose message is text containing \"frozen\"", "Overdrawn { by: 1 } has the message \"overdrawn by 1\", which does not contain \"frozen\"";
    cause: caused_by::<BankError>(BankError::Frozen), accepts anyhow::Error::new(io::Error::other(BankError::Frozen)).context("paying"), refuses std::fmt::Error, "caused by a `BankError` that is equal to Frozen", "Error has no `BankError` in its chain [\"an error occurred when formatting an argument\"]";
    other_cause: caused_by::<BankError>(ne(BankError::Frozen)), accepts BankError::Overdrawn { by: 1 }, refuses boxed(BankError::Frozen), "caused by a `BankError` that is not equal to Frozen", "Frozen is caused by Frozen, which is equal to Frozen";
    error_type: is_a::<BankError>(anything()), accepts boxed(BankError::Frozen), refuses boxed(std::fmt::Error), "a `BankError` that is anything", "Error is not a `BankError`";
    any_type: is_a::<u8>(1), accepts &1_u8 as &dyn Any, refuses Box::new(2_u8) as Box<dyn Any + Send>, "a `u8` that is equal to 1", "Any { .. } is a `u8` that is not equal to 1";
    fields: has!(User { id: 1, initial(): 'A' }), accepts ann(), refuses User { name: "Bob".into(), ..ann() }, "like `User { id: 1, initial(): 'A' }`", "`initial()`: 'B' is not equal to 'A'";
    nested_fields: some(has!(User { age: gt(17) })), accepts Some(ann()), refuses Some(User { age: 9, ..ann() }), "Some(like `User { age: gt(17) }`)", "Some(User { id: 1, name: \"Ann\", age: 9 }) holds a value that has `age` 9, which is not greater than 17";
    #[cfg(feature = "regex")]
    regex: matches_regex("^a+$"), accepts "aa", refuses "ab", "text matching /^a+$/", "\"ab\" does not match /^a+$/";
    #[cfg(feature = "predicates")]
    predicate: from_predicate(predicates::ord::gt(5)), accepts 6, refuses 5, "a value for which `var > 5` holds", "5 fails `var > 5`";
    #[cfg(feature = "predicates")]
    text_predicate: from_predicate(predicates::str::contains("a")), accepts String::from("a"), refuses "b", "a value for which `var.contains(a)` holds", "\"b\" fails `var.contains(a)`";
    #[cfg(feature = "googletest")]
    google: from_googletest(googletest::matchers::gt(5)), accepts 6, refuses 5, "a value that is greater than 5", "5 is a value which is less than or equal to 5";
    #[cfg(feature = "googletest")]
    google_text: from_googletest(googletest::matchers::starts_with("a")), accepts String::from("ab"), refuses "b", "a value that starts with prefix \"a\"", "\"b\" is a value which does not start with \"a\"";
}

#[test]
fn same_instance_tells_equal_objects_apart() {
    let (user, twin, counted) = (ann(), ann(), Rc::new(1));
    assert_that!(user, same_instance(&user));
    assert_that!(Some(Rc::clone(&counted)), some(same_instance(&counted)));
    fails_with(&["is another instance"], || assert_that!(twin, same_instance(&user)));
    fails_with(&["is another instance"], || assert_that!(Rc::new(1), same_instance(&counted)));
}

#[test]
#[should_panic(expected = "pass a clone of it")]
fn same_instance_refuses_the_address_of_a_counted_pointer() {
    same_instance(&Rc::new(1));
}

#[test]
#[cfg(feature = "regex")]
fn a_bad_regex_is_named() {
    fails_with(&["bad pattern", "unclosed group"], || matches_regex("("));
}

#[test]
fn assert_that_borrows_and_takes_a_message() {
    let (user, expected) = (ann(), User { age: 31, ..ann() });
    assert_that!(user, User { name: "Ann", .. });
    let report = failure(|| assert_that!(user, expected, "in round {}", 2));
    assert_holds(
        &report,
        &["assertion failed for `user`: in round 2", "-     age: 31,", "+     age: 30,"],
    );
    assert_ne!(user, expected);
}

#[test]
fn a_difference_deep_in_a_collection_is_shown() {
    let (users, other) = (vec![ann(), ann()], User { age: 31, ..ann() });
    let long = |user: &User| User { name: "A name that is rather long".into(), ..user.clone() };
    let users: Vec<_> = users.iter().map(long).collect();
    fails_with(&["at index 1", "-     age: 31,"], || {
        assert_that!(users, elements_are![anything(), long(&other)])
    });
}

fn has_pairing(accepts: &[[bool; 4]], taken: &mut Vec<usize>) -> bool {
    let Some(row) = accepts.get(taken.len()) else { return true };
    (0..4).any(|item| {
        let is_free = row[item] && !taken.contains(&item);
        taken.push(item);
        let is_found = is_free && has_pairing(accepts, taken);
        taken.pop();
        is_found
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_pairing_is_found_whenever_one_exists(accepts in prop::array::uniform4(any::<[bool; 4]>())) {
        let row = |row: usize| satisfies("listed", move |item: &usize| accepts[row][*item]);
        let matcher = unordered_elements_are![row(0), row(1), row(2), row(3)];
        assert_eq!(matcher.matches(&[0, 1, 2, 3]), has_pairing(&accepts, &mut Vec::new()));
    }
}

#[test]
fn a_borrowed_owner_serves_its_slice() {
    let (name, bytes) = (String::from("a"), Vec::from([1_u8]));
    assert_that!("a", any_of![&name, "z"]);
    assert_that!(bytes.as_slice(), eq(&bytes));
    fails_with(&["equal to \"a\""], || assert_that!("b", eq(&name)));
    fails_with(&["[2]"], || assert_that!([2_u8].as_slice(), eq(&bytes)));
}
