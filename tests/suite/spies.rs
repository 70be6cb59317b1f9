//! Spies, over every kind of method.

use std::io::{self, Read};
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;

use async_trait::async_trait;
use futures::executor::block_on;
use futures::future::BoxFuture;
use imposterize::prelude::*;

use crate::support::*;

#[imposter(record)]
trait Counter {
    type Unit;
    const STEP: u32;
    fn add(&mut self, amount: u32) -> u32;
    fn name(&self) -> &str;
    fn unit(&self) -> Self::Unit;
    fn opaque(&self) -> Opaque;
    fn twice(&mut self) -> u32 {
        self.add(1) + self.add(1)
    }
    fn label(&self, prefix: impl Into<String>, suffix: impl AsRef<str>) -> String;
    fn apply<R>(&self, work: impl FnOnce(u32) -> R) -> R;
    fn parse<T: std::str::FromStr>(&self, text: &str) -> Option<T>;
    fn size<T: 'static>(&self) -> usize;
    fn upwards(&self, from: &u32) -> impl Iterator<Item = u32>;
    fn reset(&mut self) -> &mut Self;
    fn plus(self, other: &Self) -> Option<Self>
    where
        Self: Sized;
    fn pinned(self: Pin<&mut Self>) -> u32;
    fn boxed(self: Box<Self>) -> u32;
    fn zero() -> Self;
    async fn later(&self, extra: u32) -> u32;
    fn detached(&self) -> BoxFuture<'static, u32>;
}

#[derive(Debug, Clone, PartialEq)]
struct Tally(u32);

impl Counter for Tally {
    type Unit = char;
    const STEP: u32 = 5;

    fn add(&mut self, amount: u32) -> u32 {
        self.0 += amount;
        self.0
    }

    fn name(&self) -> &str {
        "tally"
    }

    fn unit(&self) -> char {
        'm'
    }

    fn opaque(&self) -> Opaque {
        Opaque
    }

    fn twice(&mut self) -> u32 {
        99
    }

    fn label(&self, prefix: impl Into<String>, suffix: impl AsRef<str>) -> String {
        prefix.into() + suffix.as_ref()
    }

    fn apply<R>(&self, work: impl FnOnce(u32) -> R) -> R {
        work(self.0)
    }

    fn parse<T: std::str::FromStr>(&self, text: &str) -> Option<T> {
        text.parse().ok()
    }

    fn size<T: 'static>(&self) -> usize {
        size_of::<T>()
    }

    fn upwards(&self, from: &u32) -> impl Iterator<Item = u32> {
        *from..self.0
    }

    fn reset(&mut self) -> &mut Self {
        self.0 = 0;
        self
    }

    fn plus(self, other: &Self) -> Option<Self> {
        Some(Tally(self.0 + other.0))
    }

    fn pinned(self: Pin<&mut Self>) -> u32 {
        self.0
    }

    fn boxed(self: Box<Self>) -> u32 {
        self.0
    }

    fn zero() -> Self {
        Tally(0)
    }

    async fn later(&self, extra: u32) -> u32 {
        self.0 + extra
    }

    fn detached(&self) -> BoxFuture<'static, u32> {
        Box::pin(std::future::ready(self.0))
    }
}

#[test]
fn a_spy_forwards_every_shape_and_records() {
    let mut spy = SpyCounter::new(Tally(1));
    let mock = SpyCounter::mock(&spy);
    assert_eq!(
        (spy.add(2), spy.twice(), spy.name(), spy.unit(), SpyCounter::<Tally>::STEP),
        (3, 99, "tally", 'm', 5)
    );
    assert_eq!(
        (spy.label("a", "b"), spy.apply(|n| n * 2), spy.parse("7"), spy.size::<u16>()),
        ("ab".into(), 6, Some(7), 2)
    );
    assert!(spy.upwards(&1).eq([1, 2]));
    assert_eq!(
        (block_on(spy.later(1)), block_on(spy.detached()), Pin::new(&mut spy).pinned()),
        (4, 3, 3)
    );
    assert_eq!(Box::new(spy.clone()).boxed(), 3);
    spy.reset().add(4);
    let sum = spy.plus(&SpyCounter::zero()).unwrap();
    assert_eq!(SpyCounter::into_inner(sum), Tally(4));
    verify! {
        in_order! {
            one(mock).add(2);
            one(mock).label("a", "b");
            one(mock).size::<u16>();
            one(mock).later(1);
            one(mock).detached();
            one(mock).add(4);
        }
    }
}

#[test]
fn a_line_with_an_answer_replaces_the_call_and_one_without_forwards() {
    let mut spy = SpyCounter::new(Tally(0));
    expectations! {
        one(spy).add(7).returns(70);
        exactly(2).of(spy).add(1);
        one(spy).opaque();
        one(spy).twice().calls_default();
        one(spy).later(_).answers(async |extra| extra * 2);
        one(spy).upwards(_).returns(5..6);
        one(spy).reset().returns_self();
    }
    let Opaque = spy.opaque();
    assert_eq!(
        (spy.add(7), spy.add(10), spy.reset().twice(), block_on(spy.later(4))),
        (70, 10, 23, 8)
    );
    assert!(spy.upwards(&0).eq([5]));
}

#[test]
fn a_call_that_matches_only_lines_which_cannot_take_it_fails() {
    let mut spy = SpyCounter::new(Tally(0));
    expectations! { one(spy).add(1); never(spy).name(); }
    spy.add(1);
    fails_with(&["unexpected call: spy.add(1)", "used up"], || spy.add(1));
    fails_with(&["forbidden"], || spy.name().len());
    assert_eq!(take_failures(&spy).len(), 2);
    assert_eq!(SpyCounter::into_inner(spy), Tally(1));
}

#[imposter(record)]
#[async_trait]
trait Service: Send + Sync {
    async fn ask(&self, question: &str) -> usize;
    fn shared(self: Arc<Self>) -> u8;
    fn local(self: Rc<Self>) -> u8;
}

#[async_trait]
impl Service for Tally {
    async fn ask(&self, question: &str) -> usize {
        tokio::task::yield_now().await;
        question.len()
    }

    fn shared(self: Arc<Self>) -> u8 {
        1
    }

    fn local(self: Rc<Self>) -> u8 {
        2
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_spy_may_be_shared_among_tasks() {
    let spy = Arc::new(SpyService::new(Tally(0)));
    let theirs: Arc<dyn Service> = spy.clone();
    assert_eq!(
        tokio::spawn(async move { (theirs.ask("why").await, theirs.shared()) }).await.unwrap(),
        (3, 1)
    );
    assert_eq!(Rc::new(SpyService::new(Tally(0))).local(), 2);
    verify! { one(spy).ask("why"); one(spy).shared(); }
}

#[imposter(record)]
trait Measured {
    type Size: Copy;
    fn size_now(&self) -> Self::Size;
}

#[imposter(record, extends(Measured))]
trait Source: Measured + io::Read {
    fn rewind(&mut self) -> Self::Size;
}

impl Measured for io::Cursor<&str> {
    type Size = usize;

    fn size_now(&self) -> usize {
        self.get_ref().len()
    }
}

impl Source for io::Cursor<&str> {
    fn rewind(&mut self) -> usize {
        self.set_position(0);
        self.size_now()
    }
}

#[test]
fn a_spy_serves_the_traits_that_it_extends() {
    let (mut spy, mut buffer) = (SpySource::new(io::Cursor::new("abc")), [0; 2]);
    expectations! { exactly(2).of(spy).size_now().returns(9).answers(|| 8); }
    assert_eq!((spy.read(&mut buffer).unwrap(), &buffer), (2, b"ab"));
    assert_eq!((spy.size_now(), spy.size_now(), spy.rewind()), (9, 8, 3));
    verify! { in_order! { one(spy).read([0, 0]); one(spy).rewind(); } }
}
