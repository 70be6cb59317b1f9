//! `assert_thrown!`.

use std::error::Error;
use std::fmt;
use std::panic::panic_any;
use std::sync::Arc;

use imposterize::prelude::*;

use crate::support::*;

type Fallible<T> = Result<T, BankError>;

#[imposter]
trait Vault {
    fn take(&mut self, amount: u64) -> Result<u64, BankError>;
    fn peek(&self, shelf: usize) -> u64;
    fn audit(&self) -> Fallible<Opaque>;
    fn close(self) -> Result<(), Box<dyn Error>>
    where
        Self: Sized;
    fn call(&self) -> Result<(), String>;
}

#[imposter]
trait Remote {
    async fn fetch(&self, key: &str) -> Result<u8, String>;
    async fn crash(&self) -> u8;
}

struct Safe(u64);

impl Vault for Safe {
    fn take(&mut self, amount: u64) -> Result<u64, BankError> {
        assert!(amount > 0, "nothing to take");
        self.0.checked_sub(amount).ok_or_else(|| BankError::Overdrawn { by: amount - self.0 })
    }

    fn peek(&self, shelf: usize) -> u64 {
        [self.0][..][shelf]
    }

    fn audit(&self) -> Fallible<Opaque> {
        Err(BankError::Frozen)
    }

    fn close(self) -> Result<(), Box<dyn Error>> {
        Err(Box::new(BankError::Frozen))
    }

    fn call(&self) -> Result<(), String> {
        Err("busy".into())
    }
}

impl Remote for Safe {
    async fn fetch(&self, key: &str) -> Result<u8, String> {
        tokio::task::yield_now().await;
        key.parse().map_err(|_| format!("no such key: {key}"))
    }

    async fn crash(&self) -> u8 {
        tokio::task::yield_now().await;
        panic!("crashed")
    }
}

struct Shouting;

impl Matcher<str> for Shouting {
    fn matches(&self, actual: &str) -> bool {
        actual.ends_with('!')
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("shouted")
    }
}

#[test]
fn values_patterns_and_matchers_apply_to_the_error() {
    let safe = &mut Safe(10);
    let thrown = assert_thrown!(BankError::Overdrawn { by: 5 }).when(&mut *safe).take(15);
    assert_eq!(thrown, BankError::Overdrawn { by: 5 });
    assert_thrown!(BankError::Overdrawn { .. }).when(&mut *safe).take(15);
    assert_thrown!(BankError::Overdrawn { by: gt(4), .. }).when(&mut *safe).take(15);
    assert_thrown!(pattern!(BankError::Overdrawn { by: 1..=5 })).when(&mut *safe).take(15);
    assert_thrown!(not(BankError::Frozen)).when(&mut *safe).take(15);
    assert_thrown!(&thrown).when(&mut *safe).take(15);
    assert_thrown!(_).when(&mut *safe).take(15);
    fails_with(&["-     by: 4,", "+     by: 5,"], || {
        assert_thrown!(BankError::Overdrawn { by: 4 }).when(&mut *safe).take(15)
    });
    fails_with(&["Frozen is not like `BankError::Overdrawn { .. }`"], || {
        assert_thrown!(BankError::Overdrawn { .. }).when(&*safe).audit()
    });
}

#[test]
fn text_matchers_apply_to_the_message() {
    let in_a_variable = ends_with("frozen");
    assert_thrown!("is frozen").when(&Safe(0)).audit();
    assert_thrown!(starts_with("the").and(not(contains("open")))).when(&Safe(0)).audit();
    assert_thrown!(any_of!("melted", BankError::Frozen)).when(&Safe(0)).audit();
    assert_thrown!(in_a_variable).when(&Safe(0)).audit();
    assert_thrown!(message("the account is frozen")).when(&Safe(0)).audit();
    assert_thrown!(Shouting, panic!("stop!"));
    fails_with(&["\"the account is frozen\", which does not contain \"melted\""], || {
        assert_thrown!("melted").when(&Safe(0)).audit()
    });
    fails_with(&["which is not shouted"], || assert_thrown!(Shouting).when(&Safe(0)).audit());
}

#[test]
fn a_call_that_returns_no_result_throws_its_panic() {
    let message = assert_thrown!("index out of bounds").when(&Safe(1)).peek(3);
    assert!(message.contains("the index is 3"));
    fails_with(&["Expected: a panic like `_`", "the call returned 1"], || {
        assert_thrown!(_).when(&Safe(1)).peek(0)
    });
    fails_with(&["does not contain \"other\""], || assert_thrown!("other").when(&Safe(1)).peek(3));
}

#[test]
fn a_panic_and_an_err_never_stand_in_for_each_other() {
    assert_eq!(assert_thrown!(panicking("nothing")).when(&mut Safe(1)).take(0), "nothing to take");
    fails_with(&["the call panicked with \"nothing to take\"", "`panicking(..)`"], || {
        assert_thrown!(_).when(&mut Safe(1)).take(0)
    });
    fails_with(&["the call returned Err(Overdrawn { by: 1 })"], || {
        assert_thrown!(panicking(_)).when(&mut Safe(1)).take(2)
    });
    fails_with(&["Expected: an `Err`", "the call returned Ok(4)"], || {
        assert_thrown!(_).when(&mut Safe(5)).take(1)
    });
}

#[test]
fn a_payload_may_be_typed() {
    assert_eq!(assert_thrown!(panicking_with::<u8>(gt(1)), panic_any(2_u8)), 2);
    assert_thrown!(_, panic_any(2_u8));
    fails_with(&["payload of type `u16`"], || {
        assert_thrown!(panicking_with::<u16>(_), panic_any(2_u8))
    });
    fails_with(&["1 is not greater than 1"], || {
        assert_thrown!(panicking_with::<u8>(gt(1)), panic_any(1_u8))
    });
    fails_with(&["payload that is not text"], || assert_thrown!("2", panic_any(2_u8)));
}

#[test]
fn when_takes_the_object_in_any_form() {
    let (mut boxed, counted): (Box<dyn Vault>, Arc<dyn Vault + Send + Sync>) =
        (Box::new(Safe(0)), Arc::new(Safe(0)));
    assert_thrown!("overdrawn").when(Safe(0)).take(1);
    assert_thrown!(is_a::<BankError>(BankError::Frozen)).when(Safe(0)).close();
    assert_thrown!("overdrawn").when(&mut boxed).take(1);
    assert_thrown!("overdrawn").when(&mut *boxed).take(1);
    assert_thrown!("frozen").when(&boxed).audit();
    assert_thrown!("overdrawn").when(boxed).take(1);
    assert_thrown!("frozen").when(&counted).audit();
    assert_thrown!("busy").when(&counted).call();
    assert_thrown!("frozen").when(counted).audit();
}

#[test]
fn a_closure_may_do_anything() {
    let mut list = Vec::<Opaque>::new();
    assert_thrown!("removal index").when(|| list.remove(0)).call();
    assert_thrown!("removal index", list.remove(0));
    assert_thrown!("boom").when(|| panic!("boom")).call();
    assert_thrown!(BankError::Frozen, Safe(0).audit());
    assert_eq!(
        assert_thrown!("invalid digit", "x".parse::<u8>()).to_string(),
        "invalid digit found in string"
    );
    fails_with(&["the call returned Ok(1)"], || assert_thrown!(_, "1".parse::<u8>()));
    fails_with(&["the call returned 0"], || assert_thrown!(_, list.len()));
    fails_with(&["the call returned <Option<Opaque>>"], || assert_thrown!(_, list.pop()));
}

#[test]
fn an_unfinished_chain_fails() {
    fails_with(&["never checked a call"], || drop(assert_thrown!(panicking(_))));
    fails_with(&["never checked a call"], || drop(assert_thrown!(_).when(&Safe(0)).fetch("x")));
}

#[tokio::test]
async fn async_calls_are_judged_when_awaited() {
    let safe = Safe(0);
    assert_eq!(
        assert_thrown!(contains("no such key")).when(&safe).fetch("k").await,
        "no such key: k"
    );
    assert_thrown!("crashed").when(&safe).crash().await;
    assert_thrown!("no such key", safe.fetch("k").await);
    assert_thrown!("crashed", safe.crash().await);
}

#[test]
fn an_async_call_that_succeeds_fails() {
    use futures::executor::block_on;
    fails_with(&["the call returned Ok(7)"], || {
        block_on(assert_thrown!(_).when(&Safe(0)).fetch("7"))
    });
    fails_with(&["the call returned Ok(7)"], || {
        block_on(async { assert_thrown!(_, Safe(0).fetch("7").await) })
    });
}

#[test]
fn catching_an_unexpected_call_does_not_excuse_it() {
    fails_with(&["unexpected call: vault.peek(0)"], || {
        let vault = MockVault::new();
        expectations! { never(vault); }
        assert_thrown!("unexpected call").when(&vault).peek(0);
    });
}

#[test]
fn an_error_may_be_known_by_its_observers_alone() {
    use std::io::{Error, ErrorKind};
    let open = |kind: ErrorKind| Err::<(), _>(Error::from(kind));
    assert_thrown!(has!(Error { kind(): ErrorKind::NotFound }), open(ErrorKind::NotFound));
    fails_with(&["kind()", "TimedOut"], || {
        assert_thrown!(has!(Error { kind(): ErrorKind::NotFound }), open(ErrorKind::TimedOut))
    });
}

#[imposter]
trait Adder {
    fn five(&self, a: u8, b: u8, c: u8, d: u8, e: u8) -> Result<Opaque, u8> {
        if a == 0 { Ok(Opaque) } else { Err(a + b + c + d + e) }
    }

    fn six(&self, a: u8, b: u8, c: u8, d: u8, e: u8, f: u8) -> Result<u8, u8> {
        if a == 0 { Ok(f) } else { Err(a + b + c + d + e + f) }
    }
}

impl Adder for () {}

#[test]
fn a_method_may_have_any_number_of_arguments() {
    assert_thrown!(15).when(&()).five(1, 2, 3, 4, 5);
    assert_thrown!(21).when(&()).six(1, 2, 3, 4, 5, 6);
    fails_with(&["the call returned `Ok`"], || assert_thrown!(_).when(&()).five(0, 2, 3, 4, 5));
    fails_with(&["the call returned Ok(6)"], || assert_thrown!(_).when(&()).six(0, 2, 3, 4, 5, 6));
}
