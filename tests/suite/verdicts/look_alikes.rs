//! Things that must not pass for what a test asks for.

use std::fmt::Debug;
use std::sync::Arc;

use futures::executor::block_on;
use futures::future::BoxFuture;

use super::*;

const ON_THE_WAY: &str = "an impostor failed on the way";

fn charge(account: impl Account, amount: u64) {
    assert!(amount > 0, "nothing to charge");
    account.deposit(amount);
}

#[test]
fn a_report_is_not_the_panic_of_the_code() {
    assert_thrown!("nothing", charge(MockAccount::new(), 0));
    let says = &[ON_THE_WAY, "unexpected call: MockAccount.deposit(77)"];
    fails_with(says, || assert_thrown!(_, charge(MockAccount::new(), 77)));
    fails_with(says, || assert_thrown!("77", charge(MockAccount::new(), 77)));
    fails_with(says, || assert_thrown!("nothing", charge(MockAccount::new(), 77)));
    fails_with(says, || assert_thrown!("expected", charge(MockAccount::new(), 77)));
    fails_with(says, || assert_thrown!(panicking(not("x")), charge(MockAccount::new(), 77)));
    fails_with(says, || {
        assert_thrown!(panicking_with::<String>(_), charge(MockAccount::new(), 77))
    });
    fails_with(says, || assert_thrown!(_).when(|| charge(MockAccount::new(), 77)).call());
    fails_with(says, || {
        block_on(async { assert_thrown!(_, async { charge(MockAccount::new(), 77) }.await) })
    });
}

#[test]
fn nor_is_it_the_cause_of_what_the_code_throws() {
    let on_a_thread = |account: MockAccount| thread::spawn(move || charge(account, 1)).join();
    fails_with(&[ON_THE_WAY], || assert_thrown!(_, on_a_thread(MockAccount::new()).unwrap()));
    fails_with(&[ON_THE_WAY], || assert_thrown!(_, on_a_thread(MockAccount::new()).map_err(drop)));
}

fn ends_too_soon() {
    let account = MockAccount::new();
    expectations! { one(account).deposit(77); }
}

#[test]
fn nor_is_a_report_of_unmet_lines() {
    fails_with(&[ON_THE_WAY, "unmet expectation"], || assert_thrown!("77", ends_too_soon()));
    fails_with(&[ON_THE_WAY, "unmet expectation"], || {
        let account = MockAccount::new();
        expectations! { in account; one(account).deposit(1); }
        assert_thrown!("nothing", charge(account, 0));
    });
}

#[test]
fn a_report_may_be_asked_for_by_its_own_words() {
    let (opening, unmet) = (contains("unexpected call"), contains("unmet"));
    assert_thrown!("unexpected call", charge(MockAccount::new(), 1));
    assert_thrown!(opening, charge(MockAccount::new(), 1));
    assert_thrown!(unmet, ends_too_soon());
    let words = String::from("no line expects");
    assert_thrown!(panicking_with::<String>(contains(words)), charge(MockAccount::new(), 1));
    assert_thrown!("nothing", charge(MockAccount::new(), 0));
}

#[test]
fn or_be_taken_afterwards() {
    both_ways(&["unexpected call"], |behaves| {
        let account = MockAccount::new();
        assert_thrown!(_, charge(account.clone(), 1));
        behaves.then(|| take_failures(&account))
    });
}

fn open(name: &str) -> Result<u8, String> {
    name.parse().map_err(|_| format!("no account {name}"))
}

fn withdraw(balance: u8) -> Result<u8, String> {
    balance.checked_sub(5).ok_or_else(|| "overdrawn".to_owned())
}

#[test]
fn an_error_in_the_set_up_is_not_the_calls() {
    let says = &["a `?` before it left with Err(\"no account x\")"];
    assert_thrown!("overdrawn", withdraw(open("1")?));
    fails_with(says, || assert_thrown!(_, withdraw(open("x")?)));
    fails_with(says, || {
        assert_thrown!(_, {
            let balance = open("x")?;
            withdraw(balance)
        })
    });
    let awaited = async |name| assert_thrown!(_, withdraw(async { open(name) }.await?));
    block_on(awaited("1"));
    fails_with(says, || block_on(awaited("x")));
}

#[test]
fn steps_that_end_in_ok_throw_by_their_question_marks() {
    assert_thrown!("overdrawn", {
        withdraw(open("1")?)?;
        Ok::<_, String>(())
    });
}

#[imposter(record)]
trait Outbox {
    fn send(&self, id: u8) -> BoxFuture<'_, ()>;
    fn flush(&self) -> impl Future<Output = ()> + 'static;
    fn post(&self, _text: Option<impl Into<String>>) -> BoxFuture<'static, ()> {
        Box::pin(async {})
    }
}

struct Silent;

impl Outbox for Silent {
    fn send(&self, _: u8) -> BoxFuture<'_, ()> {
        Box::pin(async {})
    }

    fn flush(&self) -> impl Future<Output = ()> + 'static {
        std::future::ready(())
    }
}

fn await_if(behaves: bool, future: impl Future<Output = ()>) {
    behaves.then(|| block_on(future));
}

#[test]
fn a_future_that_is_never_polled_meets_no_line_of_verify() {
    both_ways(&["one(outbox).send(1)", "never polled"], |behaves| {
        let outbox = MockOutbox::new();
        expectations! { ignoring(outbox); }
        await_if(behaves, outbox.send(1));
        verify! { one(outbox).send(1); }
    });
    both_ways(&["never polled"], |behaves| {
        let spy = SpyOutbox::new(Silent);
        await_if(behaves, spy.flush());
        verify! { one(spy).flush(); }
    });
    both_ways(&["never polled"], |behaves| {
        let outbox = MockOutbox::new();
        await_if(behaves, outbox.post(Some("a")));
        verify! { one(outbox).post(_); }
    });
}

#[test]
fn a_part_is_not_the_instance_that_it_starts() {
    #[derive(Debug)]
    #[repr(C)]
    struct Pair(u32, u32);

    let (text, pair) = (String::from("whole"), Pair(1, 2));
    assert_that!(text[..], same_instance(&text[..]));
    fails_with(&["starts there, but has 2 bytes, not 5"], || {
        assert_that!(text[..2], same_instance(&text[..]));
    });
    let [whole, first]: [&dyn Debug; 2] = [&pair, &pair.0];
    assert_that!(whole, same_instance(whole));
    assert_that!(first, not(same_instance(whole)));
    let counted: Arc<[u32]> = Arc::new([pair.1]);
    assert_that!(Arc::clone(&counted), same_instance(&counted));
}

#[test]
fn another_letter_is_not_another_case() {
    for (one, other) in [("ılık", "ILIK"), ("ilik", "ILIK"), ("ıi", "ıI"), ("ẞ", "ss"), ("ς", "σ")]
    {
        assert_that!(one, eq_ignoring_case(other));
        assert_that!(other, eq_ignoring_case(one));
    }
    for (one, other) in [("ı", "i"), ("fı", "ﬁ"), ("a", "ab")] {
        assert_that!(one, not(eq_ignoring_case(other)));
        assert_that!(other, not(eq_ignoring_case(one)));
    }
}

#[imposter]
trait Key: Ord + std::hash::Hash {}

#[test]
fn an_impostor_equals_its_clones_and_no_other() {
    use std::hash::{BuildHasher, RandomState};

    fn is_same<K: Key>(one: &K, other: &K) -> [bool; 3] {
        let hasher = RandomState::new();
        let hashes_alike = hasher.hash_one(one) == hasher.hash_one(other);
        [one == other, one.partial_cmp(other).unwrap().is_eq(), hashes_alike]
    }
    let key = MockKey::new();
    assert_eq!(is_same(&key, &key.clone()), [true; 3]);
    assert_eq!(is_same(&key, &MockKey::new()), [false; 3]);
}
