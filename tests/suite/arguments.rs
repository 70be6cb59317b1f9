//! Each form of argument, with a call that it takes and one that it refuses.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use imposterize::prelude::*;

use crate::support::*;

#[derive(PartialEq)]
struct Undebuggable(u8);

#[imposter]
trait Sink {
    fn number(&self, n: u64);
    fn text(&self, text: &str);
    fn string(&self, text: String);
    fn shared_text(&self, text: Arc<str>);
    fn cow(&self, text: Cow<'_, str>);
    fn path(&self, path: &Path);
    fn bytes(&self, bytes: &[u8]);
    fn list(&self, list: Vec<u32>);
    fn names(&self, names: &[&str]);
    fn strings(&self, strings: Vec<String>);
    fn map(&self, map: HashMap<u8, u8>);
    fn user(&self, user: &User);
    fn owned(&self, user: User);
    fn maybe_user(&self, user: Option<&User>);
    fn maybe_text(&self, text: Option<&str>);
    fn maybe_string(&self, text: Option<String>);
    fn maybe_opaque(&self, value: Option<Opaque>);
    fn outcome(&self, outcome: Result<u8, Opaque>);
    fn pair(&self, pair: (u32, Opaque));
    fn undebuggable(&self, value: Undebuggable);
    fn local(&self, value: Rc<u8>);
    fn boxed(&self, user: Box<User>);
    fn gated(&self, #[cfg(any())] absent: Missing, #[cfg(test)] present: u8);
    fn range(&self, low: u8, high: u8);
}

macro_rules! forms {
    ($($name:ident: $({ $($setup:tt)* })? $method:ident($($expected:tt)*) takes ($($right:tt)*) refuses ($($wrong:tt)*);)*) => {$(
        #[test]
        fn $name() {
            $($($setup)*)?
            let sink = MockSink::new();
            expectations! { one(sink).$method($($expected)*); }
            assert!(failure(|| sink.$method($($wrong)*)).starts_with("unexpected call"));
            assert_eq!(take_failures(&sink).len(), 1);
            sink.$method($($right)*);
        }
    )*};
}

impl User {
    fn ok(name: &str) -> Self {
        User { name: name.to_owned(), ..ann() }
    }
}

fn bob() -> User {
    User { id: 2, name: "Bob".into(), age: 17 }
}

forms! {
    number: number(1000) takes (1000) refuses (999);
    literal_for_str: text("ann") takes ("ann") refuses ("bob");
    literal_for_string: string("ann") takes ("ann".into()) refuses ("bob".into());
    literal_for_arc: shared_text("ann") takes ("ann".into()) refuses ("bob".into());
    literal_for_cow: cow("ann") takes ("ann".into()) refuses ("bob".into());
    string_for_str: text(format!("a{}", 1)) takes ("a1") refuses ("a2");
    into: string("x".into()) takes ("x".into()) refuses ("y".into());
    into_a_cow: cow("x".into()) takes (String::from("x").into()) refuses ("y".into());
    into_a_part: maybe_string(Some("x".into())) takes (Some("x".into())) refuses (None);
    into_items: strings(vec!["x".into()]) takes (vec!["x".into()]) refuses (vec![]);
    parsed: number("7".parse().unwrap()) takes (7) refuses (8);
    collected: list((1..3).collect()) takes (vec![1, 2]) refuses (vec![1]);
    default: number(Default::default()) takes (0) refuses (1);
    empty_vec: list(vec![]) takes (vec![]) refuses (vec![1]);
    empty_slice: bytes(&[]) takes (&[]) refuses (&[1]);
    empty_map: map(HashMap::new()) takes (HashMap::new()) refuses ([(1, 1)].into());
    vec: list(vec![1, 2]) takes (vec![1, 2]) refuses (vec![2, 1]);
    byte_string: bytes(b"ab") takes (b"ab") refuses (b"abc");
    array: bytes(&[1, 2]) takes (&[1, 2]) refuses (&[1]);
    names: names(&["a", "b"]) takes (&[&String::from("a"), "b"]) refuses (&["a"]);
    path: path(Path::new("/a")) takes (Path::new("/a")) refuses (Path::new("/b"));
    value_for_reference: user(ann()) takes (&ann()) refuses (&bob());
    temporary: user(&ann()) takes (&ann()) refuses (&bob());
    variable: { let user = ann(); } user(&user) takes (&user) refuses (&bob());
    variable_for_owned: { let user = ann(); } owned(&user) takes (user) refuses (bob());
    variable_in_some: { let user = ann(); } maybe_user(Some(&user)) takes (Some(&user)) refuses (Some(&bob()));
    variable_in_matcher: { let user = ann(); } user(not(&user)) takes (&bob()) refuses (&user);
    local_str: { let owned = String::from("ann"); let name = owned.as_str(); } text(name) takes (name) refuses ("bob");
    local_str_in_some: { let owned = String::from("a"); let name = &*owned; } maybe_text(Some(name)) takes (Some(name)) refuses (None);
    borrowing_option: { let name = Some(String::from("a")); } maybe_text(name.as_deref()) takes (Some("a")) refuses (None);
    borrowing_option_variable: { let users = Vec::from([ann()]); let first = users.first(); } maybe_user(first) takes (first) refuses (Some(&bob()));
    borrowing_list: { let text = String::from("a b"); let words: Vec<&str> = text.split(' ').collect(); } names(&words) takes (&["a", "b"]) refuses (&["a"]);
    borrowing_list_for_strings: { let text = String::from("a"); let words = [&*text]; let words = &words[..]; } strings(words) takes (vec!["a".into()]) refuses (vec![]);
    borrowing_item: { let name = String::from("a"); } names(&[name.as_str(), "b"]) takes (&["a", "b"]) refuses (&["b", "b"]);
    variable_in_a_list_of_matchers: { let owned = String::from("a"); let name = &*owned; } text(any_of![name, &owned, "z"]) takes ("a") refuses ("b");
    variable_in_or: { let user = ann(); } user(eq(bob()).or(&user)) takes (&user) refuses (&User { id: 9, ..ann() });
    variable_among_choices: { let owned = String::from("a"); let name = &*owned; } text(is_one_of([name, "z"])) takes ("a") refuses ("b");
    variable_of_choices: { let names = Vec::from([String::from("a")]); } text(is_one_of(&names)) takes ("a") refuses ("b");
    variable_as_a_bound: { let owned = String::from("b"); let name = &*owned; } text(ge(name)) takes ("b") refuses ("a");
    literal_as_a_bound: string(lt("b")) takes ("a".into()) refuses ("b".into());
    method_named_like_a_matcher: { let owned = String::from("Al"); let name = &*owned; } user(User::ok(name)) takes (&User::ok("Al")) refuses (&ann());
    slice_is_a_value: { let data = Vec::from([1, 2]); } bytes(&data[..]) takes (&data) refuses (&[1]);
    some_literal: maybe_text(Some("x")) takes (Some("x")) refuses (Some("y"));
    none_without_partial_eq: maybe_opaque(None) takes (None) refuses (Some(Opaque));
    some_hole: maybe_opaque(Some(_)) takes (Some(Opaque)) refuses (None);
    ok_without_partial_eq: outcome(Ok(gt(1))) takes (Ok(2)) refuses (Err(Opaque));
    tuple_compares_its_variable: { let id = 7; } pair((id, _)) takes ((id, Opaque)) refuses ((8, Opaque));
    struct_by_parts: { let id = 1; } user(User { id, age: gt(17), .. }) takes (&ann()) refuses (&User { id, ..bob() });
    nested_parts: maybe_user(Some(User { name: "Ann", .. })) takes (Some(&ann())) refuses (Some(&bob()));
    slice_by_parts: bytes([1, _, ..]) takes (&[1, 9, 9]) refuses (&[1]);
    no_debug: undebuggable(Undebuggable(1)) takes (Undebuggable(1)) refuses (Undebuggable(2));
    alternatives: number(pattern!(1 | 2)) takes (2) refuses (3);
    guard: maybe_text(pattern!(Some(text) if text.len() > 2)) takes (Some("abc")) refuses (Some("a"));
    matcher: number(gt(5)) takes (6) refuses (5);
    text_matcher: string(contains("x")) takes ("axb".into()) refuses ("ab".into());
    predicate: number(|n| n % 2 == 0) takes (2) refuses (3);
    predicate_on_borrow: text(|text| text.len() == 1) takes ("a") refuses ("ab");
    described_predicate: maybe_text(satisfies("present", |text| text.is_some())) takes (Some("")) refuses (None);
    fields: user(has!(User { name: "Ann" })) takes (&ann()) refuses (&bob());
    value_for_box: boxed(ann()) takes (Box::new(ann())) refuses (Box::new(bob()));
    under_cfg: gated(1) takes (1) refuses (2);
    mixed: range(_, gt(5)) takes (0, 6) refuses (6, 0);
}

#[test]
fn a_hole_asks_nothing_of_the_type() {
    let sink = MockSink::new();
    expectations! { one(sink).local(_); }
    sink.local(Rc::new(1));
}

#[test]
fn the_copy_is_taken_at_the_block() {
    let (sink, mut user) = (MockSink::new(), ann());
    expectations! { one(sink).user(&user); }
    user.age += 1;
    fails_with(&["age: 31"], || sink.user(&user));
    take_failures(&sink);
    sink.user(&ann());
}

#[test]
fn with_sees_all_arguments_once_each_has_matched() {
    let run = |low, high| {
        let sink = MockSink::new();
        expectations! { one(sink).range(ne(0), _).with(|low, high| high / low > 1); }
        sink.range(low, high);
    };
    run(1, 2);
    fails_with(&["the arguments do not satisfy `|low, high| high / low > 1`"], || run(2, 2));
    fails_with(&["low differs"], || run(0, 2));
}

#[test]
fn a_captor_copies_only_what_its_line_accepts() {
    let (sink, lows, texts) = (MockSink::new(), Captor::new(), Captor::new());
    expectations! {
        at_most(2).of(sink).range(lows.capture(), 9);
        allowing(sink).range(_, _);
        one(sink).maybe_text(Some(texts.capture()));
    }
    for (low, high) in [(1, 9), (2, 0), (3, 9), (4, 9)] {
        sink.range(low, high);
    }
    sink.maybe_text(Some("hello"));
    assert_eq!((lows.values(), lows.last()), (vec![1, 3], 3));
    assert_eq!(texts.values(), ["hello"]);
}

#[test]
#[should_panic(expected = "the captor is empty")]
fn an_empty_captor_has_no_last_value() {
    let _ = Captor::<u8>::new().last();
}

#[test]
fn a_local_line_may_compare_values_that_are_not_send() {
    let (sink, limit) = (MockSink::new(), Rc::new(5));
    expectations! {
        one(sink).local(Rc::new(1)).local();
        one(sink).number(|n| *n > *limit).local();
    }
    sink.local(Rc::new(1));
    sink.number(6);
}

#[derive(Debug)]
enum Event {
    Moved(i32),
    Joined { user: Box<User> },
}

#[imposter]
trait Feed {
    fn publish(&self, event: std::sync::Arc<Event>);
    fn greet(&self, user: std::rc::Rc<User>);
    fn show(&self, user: &User);
}

#[test]
fn a_variant_that_holds_only_matchers_is_taken_apart_also_behind_a_pointer() {
    let feed = MockFeed::new();
    expectations! {
        one(feed).publish(Event::Moved(gt(0).and(lt(9))));
        one(feed).publish(Event::Moved(|by| *by == -5));
        one(feed).publish(Event::Joined { user: User { age: 30, .. } });
        one(feed).greet(has!(User { name: "Ann" }));
    }
    fails_with(&["event.0", "greater than 0"], || feed.publish(Event::Moved(0).into()));
    let older = Event::Joined { user: Box::new(User { age: 31, ..ann() }) };
    fails_with(&["unexpected call"], || feed.publish(older.into()));
    assert_eq!(take_failures(&feed).len(), 2);

    feed.publish(Event::Moved(1).into());
    feed.publish(Event::Moved(-5).into());
    feed.publish(Event::Joined { user: Box::new(ann()) }.into());
    feed.greet(ann().into());
    assert_that!([Box::new(ann())], each(has!(User { age: 30 })));
}

#[test]
fn a_borrowed_pointer_serves_a_reference_as_it_does_in_a_call() {
    let (feed, user) = (MockFeed::new(), std::sync::Arc::new(ann()));
    expectations! { one(feed).show(&user); }
    fails_with(&["user differs"], || feed.show(&User { id: 2, ..ann() }));
    assert_eq!(take_failures(&feed).len(), 1);
    feed.show(&user);
}

#[test]
fn a_matcher_copies_what_a_method_lends_it() {
    #[imposter]
    trait Door {
        fn knock(&self, name: &str);
    }

    let (door, name) = (MockDoor::new(), String::from(" Ann "));
    expectations! { one(door).knock(eq(name.trim()).or(eq(name.as_str()))); }
    drop(name);
    door.knock("Ann");
}
