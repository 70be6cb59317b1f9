#![cfg(test)]
use mockall::predicate::*;
use mockall::{automock, predicate, PredicateBooleanExt};
use std::path::Path;
use std::rc::Rc;

#[derive(Debug, PartialEq)]
pub enum Fault { Gone }

#[automock]
pub trait Store {
    fn get(&self, key: u32) -> u64;
    fn put(&mut self, key: &str, value: String) -> Result<(), Fault>;
    fn name(&self) -> &str;
    fn items(&self) -> &Vec<u8>;
    fn count(&mut self) -> &mut u32;
    fn share(&self, value: Rc<u8>) -> Rc<u8>;
    fn open(&self, path: &Path, bytes: &[u8], limit: Option<u8>);
    fn take(&self) -> Fault;
    fn r#type(&self) -> &'static str;
}

fn contains(text: &str) -> bool { text.is_empty() }
fn is_even(n: &u32) -> bool { n % 2 == 0 }

#[test]
fn counts() {
    let mut m = MockStore::new();
    m.expect_get().times(2..4).returning(|_| 1);
    m.expect_put().times(1..).returning(|_, _| Err(Fault::Gone));
    m.expect_take().times(..=1).return_once(|| Fault::Gone);
    m.expect_name().never();
    m.expect_type().return_const("two
lines");
    assert_eq!(m.get(1) + m.get(2), 2);
    assert_eq!([m.put("", String::new()), m.put("", String::new())], [Err(Fault::Gone), Err(Fault::Gone)]);
    assert_eq!(m.r#type(), "two\nlines");
}

#[test]
fn wrong_too_few() {
    let mut m = MockStore::new();
    m.expect_get().times(2..4).returning(|_| 1);
    m.get(1);
}

#[test]
fn wrong_too_many() {
    let mut m = MockStore::new();
    m.expect_get().times(..2).returning(|_| 1);
    m.get(1);
    m.get(1);
}

#[test]
fn wrong_without_an_answer() {
    let mut m = MockStore::new();
    m.expect_get().once();
    m.get(1);
}

#[test]
fn wrong_without_an_answer_though_it_is_a_unit() {
    let mut m = MockStore::new();
    m.expect_open().once();
    m.open(Path::new(""), &[], None);
}

#[test]
fn wrong_once_twice() {
    let mut m = MockStore::new();
    m.expect_get().return_once(|_| 1);
    m.get(1);
    m.get(1);
}

#[test]
fn never_lets_a_call_pass_on() {
    let mut m = MockStore::new();
    m.expect_get().with(eq(1)).never();
    m.expect_get().return_const(2u8);
    assert_eq!(m.get(1), 2);
}

#[test]
fn predicates() {
    let mut m = MockStore::new();
    // Why seven.
    m.expect_get()
        .with(eq(7)) // Still seven.
        .times(1)
        .return_const(70u64);
    m.expect_get().with(gt(100).and(le(200)).or(in_iter([11, 13]))).return_const(1u64);
    m.expect_get().with(function(is_even)).return_const(2u64);
    m.expect_get().with(function(|n: &u32| *n == 5).not()).return_const(3u64);
    m.expect_get().with(never()).return_const(4u64);
    m.expect_put().with(predicate::str::contains("b"), eq("v".to_owned())).returning(|_, _| Ok(()));
    m.expect_put().with(predicate::str::is_empty(), ne("v".to_owned())).returning(|_, _| Ok(()));
    m.expect_open().with(predicate::path::is_dir(), eq(&[1u8][..]), eq(None)).return_const(());
    m.expect_open().withf(|_, bytes, limit| bytes.len() == 2 && limit.is_some()).return_const(());
    assert_eq!([7, 101, 13, 4, 9].map(|key| m.get(key)), [70, 1, 1, 2, 3]);
    assert!(m.put("abc", "v".into()).and(m.put("", "w".into())).is_ok() && contains(""));
    m.open(Path::new("/"), &[1], None);
    m.open(Path::new("/"), &[1, 2], Some(1));
}

#[test]
fn wrong_argument() {
    let mut m = MockStore::new();
    m.expect_put().with(always(), eq("v".to_owned())).returning(|_, _| Ok(()));
    let _ = m.put("", "w".into());
}

#[test]
fn answers() {
    let (mut m, shared, mut calls) = (MockStore::new(), Rc::new(1), 0);
    m.expect_name().return_const("main".to_owned());
    m.expect_items().return_const(vec![1]);
    m.expect_count().return_var(5);
    m.expect_share().withf_st(move |own| *own == shared).returning_st(|own| own);
    m.expect_get().returning(move |_| {
        calls += 1;
        calls
    });
    *m.count() += 1;
    assert_eq!((m.name(), &m.items()[..], *m.share(Rc::new(1))), ("main", &[1][..], 1));
    assert_eq!((*m.count(), m.get(0), m.get(0)), (6, 1, 2));
}

#[test]
fn the_older_expectation_goes_first() {
    let mut m = MockStore::new();
    for key in 1..3 {
        m.expect_get().with(eq(key)).return_const(u64::from(key));
    }
    let otherwise = 9;
    m.expect_get().returning(move |_| otherwise);
    assert_eq!([1, 2, 3].map(|key| m.get(key)), [1, 2, 9]);
}

#[derive(Debug)]
pub struct Name(&'static [u8]);

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool { self.0.eq_ignore_ascii_case(other.0) }
}

#[automock]
pub trait Greeter { fn greet(&self, name: Name); }

#[test]
fn equality_is_the_type_s_own() {
    let mut m = MockGreeter::new();
    m.expect_greet().with(eq(Name(&[b'a']))).return_const(());
    m.greet(Name(b"A"));
}
