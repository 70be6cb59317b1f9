//! What a line gives back.

use std::cell::RefCell;
use std::fmt::Display;
use std::io;
use std::rc::Rc;
use std::sync::mpsc;

use imposterize::prelude::*;

use crate::support::*;

#[imposter]
trait Source {
    fn next(&self) -> u32;
    fn opaque(&self) -> Opaque;
    fn load(&self, id: u32) -> io::Result<User>;
    fn find(&self) -> io::Result<Option<User>>;
    fn flush(&self) -> io::Result<usize>;
    fn first_word<'a>(&self, text: &'a str) -> &'a str;
    fn fill(&self, buffer: &mut [u8]) -> Result<usize, String>;
    fn shown(&self) -> Box<dyn Display>;
    fn all_shown(&self) -> Vec<Box<dyn Display>>;
    fn shared(&self) -> Rc<u8>;
    fn name(&self) -> String;
    fn run(&self) -> Result<(), Box<dyn std::error::Error>>;
}

#[test]
fn a_value_is_evaluated_once_at_the_block() {
    let (source, mut evaluations) = (MockSource::new(), 0);
    expectations! { allowing(source).next().returns({ evaluations += 1; evaluations }); }
    assert_eq!((evaluations, source.next(), source.next()), (1, 1, 1));
}

#[test]
fn an_answer_that_is_given_once_is_moved_out() {
    let (source, opaque) = (MockSource::new(), Opaque);
    expectations! {
        one(source).opaque().returns(opaque);
        at_least(2).of(source).load(_).returns(Err(io::Error::other("busy"))).returns(Ok(ann()));
    }
    let Opaque = source.opaque();
    assert_eq!(source.load(1).unwrap_err().to_string(), "busy");
    assert_eq!([source.load(1).unwrap(), source.load(1).unwrap()], [ann(), ann()]);
}

#[test]
fn wrappers_are_rebuilt_whatever_the_error_type() {
    let source = MockSource::new();
    expectations! { allowing(source).find().returns(Ok(Some(ann()))).returns(Ok(None)); }
    assert_eq!([(); 3].map(|()| source.find().unwrap()), [Some(ann()), None, None]);
}

#[test]
fn values_coerce_and_infer_as_in_a_return() {
    let source = MockSource::new();
    expectations! {
        allowing(source).shown().returns(Box::new(7));
        allowing(source).all_shown().returns(vec![Box::new(1), Box::new("two")]);
        allowing(source).name().returns("ann".into()).returns(Default::default());
    }
    assert_eq!([source.shown().to_string(), source.all_shown()[1].to_string()], ["7", "two"]);
    assert_eq!([source.name(), source.name()], ["ann", ""]);
}

#[test]
fn answers_in_a_row_repeat_the_last() {
    let source = MockSource::new();
    expectations! { allowing(source).next().returns(3).returns(5).panics("dry"); }
    assert_eq!((source.next(), source.next()), (3, 5));
    for _ in 0..2 {
        assert_eq!(assert_thrown!(_, source.next()), "dry");
    }
}

#[test]
fn more_answers_than_calls_fail_at_the_block() {
    let (source, calls) = (MockSource::new(), 2);
    fails_with(&["3 answers", "allows only 2 calls"], || {
        expectations! { exactly(calls).of(source).next().returns(1).returns(2).returns(3); }
    });
}

#[test]
fn a_panic_may_have_any_payload() {
    let source = MockSource::new();
    expectations! { one(source).next().panics(404_i32); }
    assert_thrown!(panicking_with::<i32>(404), source.next());
}

#[test]
fn a_closure_gets_the_arguments_and_keeps_its_state() {
    let (source, mut calls) = (MockSource::new(), 0);
    expectations! {
        allowing(source).next().answers(move || { calls += 1; calls });
        one(source).first_word(_).answers(|text| text.split(' ').next().unwrap());
        allowing(source).fill(_).answers(|buffer| {
            *buffer.first_mut().ok_or("no room")? = 7;
            Ok(1)
        });
    }
    assert_eq!((source.next(), source.next()), (1, 2));
    assert_eq!(source.first_word(&String::from("one two")), "one");
    let mut buffer = [0; 2];
    assert_eq!((source.fill(&mut buffer), buffer), (Ok(1), [7, 0]));
    assert_eq!(source.fill(&mut []), Err("no room".into()));
}

#[test]
fn a_closure_that_runs_once_may_give_away_its_captures() {
    let (source, opaque) = (MockSource::new(), Opaque);
    expectations! { one(source).opaque().answers(move || opaque); }
    let Opaque = source.opaque();
}

#[test]
fn a_function_may_answer() {
    fn user(id: u32) -> io::Result<User> {
        Ok(User { id, ..ann() })
    }
    let source = MockSource::new();
    expectations! { allowing(source).load(_).answers(user); }
    assert_eq!(source.load(9).unwrap().id, 9);
}

#[test]
fn answers_are_dropped_with_the_last_clone() {
    let (source, (sender, receiver)) = (MockSource::new(), mpsc::channel());
    expectations! { allowing(source).next().answers(move || sender.send(1).map_or(0, |()| 1)); }
    source.next();
    drop(source);
    assert_eq!(receiver.iter().collect::<Vec<u8>>(), [1]);
}

#[test]
fn no_answer_means_the_default() {
    let (stated, ignored) = (MockSource::new(), MockSource::new());
    expectations! {
        one(stated).next();
        one(stated).flush();
        never(stated).opaque();
        ignoring(ignored);
    }
    assert_eq!((stated.next(), stated.flush().unwrap()), (0, 0));
    assert_eq!((ignored.name(), ignored.find().unwrap()), (String::new(), None));
}

#[test]
fn ignoring_fails_where_there_is_no_default() {
    fails_with(&["unexpected call: source.opaque()", "has no default answer"], || {
        let source = MockSource::new();
        expectations! { ignoring(source); }
        swallow(|| source.opaque());
    });
}

#[test]
fn a_local_line_answers_with_what_is_not_send() {
    let (source, seen) = (MockSource::new(), Rc::new(RefCell::new(0)));
    let counter = Rc::clone(&seen);
    expectations! {
        allowing(source).shared().returns(Rc::new(3)).local();
        allowing(source).next().answers(move || counter.replace_with(|n| *n + 1)).local();
    }
    assert_eq!((*source.shared(), source.next(), source.next(), *seen.borrow()), (3, 0, 1, 2));
}

#[test]
fn a_local_line_refuses_other_threads() {
    fails_with(&["unexpected call: source.shared()", "`.local()`", "another thread"], || {
        let source = MockSource::new();
        expectations! { allowing(source).shared().returns(Rc::new(3)).local(); }
        drop(std::thread::spawn(move || drop(source.shared())).join());
    });
}

#[test]
fn a_local_predicate_runs_only_on_its_own_thread() {
    let (account, limit) = (MockAccount::new(), Rc::new(5));
    expectations! { allowing(account).deposit(|amount| *amount < *limit).local(); }
    account.deposit(4);
    fails_with(&["amount differs"], || account.deposit(5));
    let elsewhere = account.clone();
    let report = std::thread::spawn(move || failure(|| elsewhere.deposit(5))).join().unwrap();
    assert_holds(&report, &["`.local()`", "another thread"]);
    assert_eq!(take_failures(&account).len(), 2);
}

#[imposter]
trait Greeter {
    fn greet(&self, name: impl Into<String>) -> String {
        format!("hello, {}", name.into())
    }

    fn first(&self, seats: impl IntoIterator<Item = u32>) -> Option<u32> {
        seats.into_iter().next()
    }
}

#[test]
fn a_body_without_a_line_gets_its_argument_untouched() {
    let mut seats = 1..4;
    assert_eq!((MockGreeter::new().first(&mut seats), seats), (Some(1), 2..4));
}

#[test]
fn a_provided_method_that_uses_its_argument_up_follows_the_same_rule() {
    let greeter = MockGreeter::new();
    assert_eq!(greeter.greet("Ann"), "hello, Ann");
    expectations! { ignoring(greeter); }
    assert_eq!(greeter.greet("Ann"), "hello, Ann");

    expectations! { never(greeter); }
    fails_with(&["forbidden"], || greeter.greet("Ann"));
    take_failures(&greeter);

    let greeter = MockGreeter::new();
    expectations! { one(greeter).greet("Ann").returns("hi".into()); }
    assert_eq!(greeter.greet("Ann"), "hi");
}

#[test]
fn a_provided_method_runs_its_body_until_it_has_a_line() {
    let account = MockAccount::new();
    expectations! { exactly(2).of(account).balance().returns(0); }
    assert!(account.is_empty());

    expectations! { exactly(2).of(account).is_empty().returns(false).calls_default(); }
    assert_eq!((account.is_empty(), account.is_empty()), (false, true));
    fails_with(&["is used up"], || account.is_empty());
    take_failures(&account);
}

#[test]
fn ignoring_runs_a_body_and_never_forbids_it() {
    let (ignored, forbidden) = (MockAccount::new(), MockAccount::new());
    expectations! { ignoring(ignored); never(forbidden); }
    assert!(ignored.is_empty());
    fails_with(&["forbidden.is_empty()", "forbidden by: never(forbidden)"], || {
        forbidden.is_empty()
    });
    take_failures(&forbidden);
}

#[test]
fn calls_default_needs_a_body() {
    let account = MockAccount::new();
    fails_with(&["needs a method that the trait provides a body for"], || {
        expectations! { one(account).balance().calls_default(); }
    });
}

#[test]
fn an_error_is_converted_at_the_call() {
    let (source, reason) = (MockSource::new(), String::from("local"));
    let borrowed = reason.as_str();
    expectations! { allowing(source).run().returns(Err(borrowed.into())).returns(Err("again".into())); }
    assert_eq!(
        [(); 3].map(|()| source.run().unwrap_err().to_string()),
        ["local", "again", "again"]
    );
}
