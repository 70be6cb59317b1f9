//! `verify!` and `verify_no_more_calls`.

use std::borrow::Cow;
use std::rc::Rc;

use imposterize::prelude::*;

use crate::support::*;

#[derive(Debug, Clone)]
struct Draft<'a>(&'a str);

#[imposter(record)]
trait Ledger {
    fn add(&self, amount: u64);
    fn note(&self, user: &User, text: &str);
    fn borrowed(&self, maybe: Option<&str>, all: &[&str], list: Vec<&User>, text: Cow<'_, str>);
    fn uncopyable(&self, value: Opaque, draft: &Draft, amount: u64);
    fn local(&self, value: Rc<u8>);
    fn open(&self) -> Opaque;
}

fn ledger_after(amounts: &[u64]) -> MockLedger {
    let ledger = MockLedger::new();
    expectations! { ignoring(ledger); }
    amounts.iter().for_each(|&amount| ledger.add(amount));
    ledger
}

#[test]
fn counts_apply_to_the_calls_that_were_made() {
    let ledger = ledger_after(&[1, 2, 2]);
    verify! {
        one(ledger).add(1);
        between(1, 2).of(ledger).add(gt(1));
        never(ledger).add(_);
    }
    verify! { exactly(3).of(ledger).add(_); }
    fails_with(
        &["unexpected call: ledger.add(2)", "called at tests/suite/recording.rs", "is used up"],
        || verify! { one(ledger).add(2); },
    );
    fails_with(&["forbidden by: never(ledger).add(1)"], || verify! { never(ledger).add(1); });
    fails_with(&["forbidden by: never(ledger)"], || verify! { one(ledger).add(1); never(ledger); });
    fails_with(
        &["unmet expectation", "expected at least 2 times, called once"],
        || verify! { at_least(2).of(ledger).add(1); },
    );
}

#[test]
fn an_unmet_line_shows_the_closest_call() {
    let (ledger, user) = (ledger_after(&[]), User { age: 31, ..ann() });
    ledger.note(&User { id: 9, ..ann() }, "other");
    ledger.note(&ann(), "hello");
    verify! { one(ledger).note(_, _).with(|user, text| user.id == 1 && text == "hello"); }
    fails_with(
        &["closest call: ledger.note(User { id: 1", "-     age: 31,"],
        || verify! { one(ledger).note(&user, "hello"); },
    );
}

#[test]
fn order_spans_impostors() {
    let (first, second) = (ledger_after(&[1]), ledger_after(&[2]));
    first.add(3);
    verify! { in_order! { one(first).add(1); one(second).add(_); one(first).add(3); } }
    fails_with(
        &["out of order"],
        || verify! { in_order! { one(second).add(_); one(first).add(1); } },
    );
}

#[test]
fn calls_that_no_verify_covered_are_found() {
    let ledger = ledger_after(&[1, 2, 3]);
    verify! { one(ledger).add(1); }
    swallow(|| verify! { one(ledger).add(2); one(ledger).add(9); });
    fails_with(&["unexpected call: ledger.add(2)", "has covered 2 calls"], || {
        verify_no_more_calls(&ledger)
    });
    verify! { ignoring(ledger); }
    verify_no_more_calls(&ledger);
}

#[test]
fn borrowed_and_local_arguments_are_copied() {
    let (ledger, texts) = (ledger_after(&[]), Captor::new());
    {
        let text = String::from("a");
        ledger.borrowed(Some(&text), &[&text], vec![&ann()], Cow::Borrowed(&text));
        ledger.local(Rc::new(1));
    }
    verify! {
        one(ledger).borrowed(Some(texts.capture()), ["a"], has_len(1), "a");
        one(ledger).local(Rc::new(1));
    }
    assert_eq!(texts.values(), ["a"]);
    fails_with(&["maybe differs"], || verify! { one(ledger).borrowed(None, _, _, _); });
}

#[test]
fn an_argument_without_a_copy_takes_only_a_hole() {
    let ledger = ledger_after(&[]);
    ledger.uncopyable(Opaque, &Draft(&String::from("a")), 1);
    verify! { one(ledger).uncopyable(_, _, 1); }
    fails_with(
        &["no copy of `value`", "only `_`"],
        || verify! { never(ledger).uncopyable(|_| false, _, _); },
    );
    fails_with(
        &["no copy of `draft`"],
        || verify! { allowing(ledger).uncopyable(_, |draft| draft.0 == "a", _); },
    );
}

#[test]
fn a_recording_mock_still_needs_answers() {
    fails_with(&["has no default answer"], || {
        let ledger = MockLedger::new();
        expectations! { one(ledger).open(); one(ledger).add(_); }
        ledger.add(1);
        ledger.open()
    });
}

#[test]
fn an_impostor_that_does_not_record_cannot_be_verified() {
    let account = MockAccount::new();
    fails_with(&["`#[imposter(record)]`"], || verify! { never(account).balance(); });
    fails_with(&["`#[imposter(record)]`"], || verify_no_more_calls(&account));
}

#[test]
fn without_the_option_no_argument_is_cloned() {
    #[derive(Debug)]
    struct Fragile;

    impl Clone for Fragile {
        fn clone(&self) -> Self {
            panic!("cloned")
        }
    }

    #[imposter]
    trait Plain {
        fn take(&self, value: Fragile);
    }

    let plain = MockPlain::new();
    expectations! { one(plain).take(_); }
    plain.take(Fragile);
}
