//! Generic methods, and `impl Trait` on both sides.

use std::borrow::Borrow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, Write};
use std::path::Path;
use std::str::FromStr;
use std::sync::mpsc;

use futures::executor::block_on;
use futures::{Stream, StreamExt};
use imposterize::prelude::*;

use super::Ticket;
use crate::support::*;

#[imposter]
trait Keyed {
    fn count<T: 'static>(&self) -> usize;
    fn get<T: Send + 'static>(&self, key: &str) -> Option<T>;
    fn put<K: Display, T>(&self, key: K, value: T)
    where
        T: Debug + 'static;
    fn block<const N: usize>(&self) -> [u8; N];
    fn size<const N: usize>(&self) -> usize;
}

#[test]
fn static_parameters_key_their_lines() {
    let keyed = MockKeyed::new();
    expectations! {
        one(keyed).count::<u8>().returns(1);
        one(keyed).count::<String>().returns(2);
        one(keyed).get::<u8>("a").returns(Some(3));
        one(keyed).put::<u8>("7", 4);
        one(keyed).block::<2>().returns([5, 6]);
        one(keyed).size::<1>().returns(7);
        one(keyed).size::<2>().returns(8);
    }
    assert_eq!((keyed.count::<String>(), keyed.count::<u8>(), keyed.get("a")), (2, 1, Some(3_u8)));
    assert_eq!((keyed.block(), keyed.size::<2>(), keyed.size::<1>()), ([5, 6], 8, 7));
    keyed.put(7, 4_u8);
    fails_with(&["keyed.count::<Vec<u8>>()", "no line expects `count::<Vec<u8>>`"], || {
        keyed.count::<Vec<u8>>()
    });
    take_failures(&keyed);
}

trait Custom {}
impl Custom for u8 {}

#[imposter]
trait Viewed {
    fn open(&self, path: impl AsRef<Path>) -> bool;
    fn lookup<Q: Borrow<str> + ?Sized>(&self, key: &Q) -> bool;
    fn set<V>(&self, value: V)
    where
        V: Into<u64>;
    fn rename(&self, name: Option<impl Into<String>>);
    fn log<T: Display + ?Sized>(&self, item: &T);
    fn dump(&self, item: impl Debug);
    fn extend<'a, I: IntoIterator<Item = u8> + 'a>(&'a self, items: I);
    fn run<I>(&self, words: I, more: &[impl AsRef<str>])
    where
        I: IntoIterator,
        I::Item: AsRef<str>;
    fn drain(&self, items: impl Iterator<Item = u8>) -> u8;
    fn write_to(&self, out: &mut impl Write) -> io::Result<()>;
    fn unknown<Q: Hash + ?Sized>(&self, custom: impl Custom, key: &Q);
    fn greet(&self, name: impl Into<String>, title: impl Display) -> String {
        format!("{title} {}", name.into())
    }
}

#[test]
fn other_parameters_are_seen_through_their_bounds() {
    let (viewed, mut out) = (MockViewed::new(), Vec::new());
    expectations! {
        one(viewed).open(Path::new("/a")).answers(|path| path.is_absolute());
        one(viewed).lookup("key").returns(true);
        one(viewed).set(7);
        one(viewed).rename(Some("ann"));
        one(viewed).log("text");
        one(viewed).dump(debugs_as("Ticket(1)"));
        one(viewed).extend(vec![1, 2]);
        one(viewed).run(["ls", "-l"], ["x"]);
        one(viewed).drain(_).answers(|items| items.take(3).sum());
        one(viewed).write_to(_).answers(|out| out.write_all(b"hi"));
        one(viewed).unknown(_, _);
    }
    fails_with(&["value differs", "actual: 8"], || viewed.set(8_u8));
    take_failures(&viewed);
    assert!(viewed.open(String::from("/a")) && viewed.lookup("key"));
    viewed.set(7_u32);
    viewed.rename(Some("ann"));
    viewed.log("text");
    viewed.dump(Ticket(1));
    viewed.extend(1..3);
    viewed.run(["ls", "-l"], &[String::from("x")]);
    viewed.write_to(&mut out).unwrap();
    viewed.unknown(1, "key");
    assert_eq!((viewed.drain(1..), out), (6, b"hi".to_vec()));
}

#[test]
fn a_provided_generic_method_can_still_run_its_body() {
    let viewed = MockViewed::new();
    assert_eq!(viewed.greet("Ann", "Dr"), "Dr Ann");
    expectations! { one(viewed).greet("Bob", "1").calls_default(); }
    assert_eq!(viewed.greet("Bob", 1), "1 Bob");
}

#[imposter]
trait Calling {
    fn scan<F: FnMut(&Ticket) -> bool>(&self, visit: F);
    fn check(&self, test: &impl Fn(u8) -> bool) -> bool;
    fn subscribe<F: Fn(Ticket) + Send + 'static>(&self, listener: F);
    fn spawn(&self, task: impl Future<Output = ()> + Send + 'static);
    fn block_on<F: Future>(&self, task: F) -> F::Output;
    fn in_transaction<R>(&self, work: impl FnOnce(&mut Ticket) -> R) -> R;
    fn attempt<T, E, F: FnMut() -> Result<T, E>>(&self, work: F) -> Result<Vec<T>, E>;
    fn fold<B>(&self, start: B, step: impl FnMut(B, u8) -> B) -> B;
    fn maybe(&self, work: Option<impl Fn() -> u8>) -> u8;
    fn offload<'a, R: Send + 'a>(
        &'a self,
        work: impl FnOnce() -> R,
    ) -> futures::future::BoxFuture<'a, R>;
    fn parse<T: FromStr>(&self, key: &str) -> Result<T, String>;
    fn fresh<T: Default, U: From<u8>>(&self) -> (T, U);
}

#[test]
fn closures_and_futures_are_handed_over() {
    let (calling, mut seen) = (MockCalling::new(), Vec::new());
    let ((keep, kept), (send, received)) = (mpsc::channel(), mpsc::channel());
    expectations! {
        one(calling).scan(_).answers(|mut visit| assert!(visit(&Ticket(1))));
        one(calling).check(|test| test(2)).answers(|test| test(3));
        one(calling).subscribe(_).answers(move |listener| keep.send(listener).unwrap());
        one(calling).spawn(_).answers(|task| std::thread::spawn(|| block_on(task)).join().unwrap());
    }
    calling.scan(|ticket| {
        seen.push(ticket.0);
        true
    });
    assert!(!calling.check(&|n| n == 2));
    let also_send = send.clone();
    calling.subscribe(move |ticket| send.send(ticket.0).unwrap());
    kept.recv().unwrap()(Ticket(2));
    calling.spawn(async move { also_send.send(3).unwrap() });
    assert_eq!((seen, received.try_iter().collect()), (vec![1], vec![2, 3]));
}

#[test]
fn a_result_that_an_argument_makes_can_be_passed_on() {
    let (calling, text) = (MockCalling::new(), String::from("borrowed"));
    expectations! {
        one(calling).in_transaction(_).answers(|work| work(&mut Ticket(3)));
        one(calling).maybe(_).answers(|work| work.map_or(0, |work| work()));
        one(calling).offload(_).answers(|work| work());
        one(calling).block_on(_).answers(|task| block_on(task));
        exactly(2).of(calling).attempt(_).answers(|mut work| Ok(vec![work()?, work()?]));
        one(calling).fold(_, _).answers(|start, mut step| { let first = step(start, 1); step(first, 2) });
    }
    assert_eq!(calling.in_transaction(|ticket| &text[..ticket.0 as usize]), "bor");
    assert_eq!((calling.maybe(Some(|| 1)), block_on(calling.offload(|| 2))), (1, 2));
    assert_eq!(calling.block_on(async { &text }), &text);
    assert_eq!(calling.attempt(|| "1".parse::<u8>()), Ok(vec![1, 1]));
    assert_eq!(calling.attempt(|| Err::<u8, _>(&text)), Err(&text));
    assert_eq!(calling.fold(String::new(), |all, n| format!("{all}{n}")), "12");
}

#[test]
fn a_result_of_the_callers_choice_can_fail_or_come_from_its_bounds() {
    let calling = MockCalling::new();
    expectations! {
        one(calling).parse("port").returns(Err("unset".into()));
        one(calling).parse(_).panics("boom");
        one(calling).fresh().returns((Default::default(), 7));
    }
    assert_thrown!("unset").when(&calling).parse::<u16>("port");
    assert_thrown!(panicking("boom")).when(&calling).parse::<u16>("other");
    assert_eq!(calling.fresh::<String, u64>(), (String::new(), 7));
}

#[imposter]
trait Opaques {
    fn ids(&self) -> impl Iterator<Item = u32>;
    fn tickets(&self) -> impl Iterator<Item = &Ticket> + '_;
    fn search(&self, text: &str) -> io::Result<impl ExactSizeIterator<Item = u8> + Clone>;
    fn label(&self) -> impl Display + Send;
    fn adder(&self) -> impl Fn(u8) -> u8;
    fn name(&self) -> impl AsRef<str>;
    fn items(&self) -> impl IntoIterator<Item = u8>;
    fn events(&self) -> impl Stream<Item = u8> + Send;
    fn guard(&self) -> impl Sized;
    fn evens(&self, _reason: &str) -> impl Iterator<Item = u32> {
        self.ids().filter(|id| id % 2 == 0)
    }
    fn debugged(&self) -> Option<impl Debug> {
        Some("body")
    }
}

#[test]
fn opaque_results_are_boxed_by_the_library() {
    let (opaques, tickets) = (MockOpaques::new(), vec![Ticket(1)]);
    expectations! {
        allowing(opaques).ids().returns(vec![1, 2].into_iter());
        one(opaques).tickets().answers(|| [&Ticket(1)].into_iter());
        one(opaques).search("a").returns(Ok([1, 2]));
        one(opaques).search(_).returns(Err(io::Error::other("lost")));
        one(opaques).label().returns(7);
        one(opaques).adder().returns(|n: u8| n + 1);
        one(opaques).name().returns("ann");
        one(opaques).items().returns([3]);
        one(opaques).events().returns(futures::stream::iter([4]));
        one(opaques).guard().returns(());
    }
    assert!(
        opaques.ids().eq([1, 2]) && opaques.evens("").eq([2]) && opaques.tickets().eq(&tickets)
    );
    assert_eq!((opaques.search("a").unwrap().len(), opaques.label().to_string()), (2, "7".into()));
    assert_eq!((opaques.adder()(1), opaques.name().as_ref()), (2, "ann"));
    assert!(opaques.items().into_iter().eq([3]));
    assert_eq!(block_on(opaques.events().collect::<Vec<_>>()), [4]);
    assert_eq!(format!("{:?}", opaques.debugged()), "Some(\"body\")");
    assert_thrown!("lost").when(&opaques).search("b");
    let _guard = opaques.guard();

    expectations! { one(opaques).evens(_).returns(8..9); one(opaques).debugged().returns(Some(1)); }
    assert!(opaques.evens("").eq([8]));
    assert_eq!(format!("{:?}", opaques.debugged()), "Some(1)");
}

#[imposter]
trait Bank {
    fn open(&self) -> impl Account;
}

#[test]
fn an_opaque_result_of_an_unknown_trait_is_a_parameter_of_the_mock() {
    let (bank, account) = (MockBank::new(), MockAccount::new());
    expectations! { one(account).deposit(1); one(bank).open().returns(account); }
    bank.open().deposit(1);
}

#[imposter]
trait Picker<T: Iterator> {
    fn first<'a>(&self, of: &'a T) -> Result<&'a T::Item, u8>;
}

#[test]
fn a_result_may_borrow_a_projection_of_a_parameter() {
    let picker = MockPicker::<std::ops::Range<u8>>::new();
    expectations! { one(picker).first(_).answers(|of| Ok(&of.start)); one(picker).first(_).returns(Err(1)); }
    assert_eq!(picker.first(&(3..5)), Ok(&3));
    assert_thrown!(1).when(&picker).first(&(0..0));
}
