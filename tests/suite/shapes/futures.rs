//! Every way of writing an async method.

use std::error::Error;
use std::io;
use std::pin::Pin;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use futures::executor::block_on;
use futures::future::{BoxFuture, FutureExt};
use imposterize::prelude::*;
use tokio::sync::Barrier;

use super::Ticket;
use crate::support::*;

fn sendable<F: Future + Send>(future: F) -> F {
    future
}

#[imposter]
trait Feed {
    async fn quote(&self, symbol: &str) -> io::Result<u32>;
    async fn receive(&mut self, into: &mut [u8]) -> usize;
    async fn latest(&self) -> Option<&Ticket>;
    async fn local(&self, value: Rc<u8>) -> Rc<u8>;
    async fn named(&self, name: impl AsRef<str>, id: impl Into<u64>) -> String;
    fn desugared(&self, label: &dyn std::fmt::Display) -> impl Future<Output = u8> + Send;
    fn boxed<'a>(&'a self, key: &'a str) -> Pin<Box<dyn Future<Output = usize> + Send + 'a>>;
    fn detached(&self, key: &str) -> BoxFuture<'static, Result<u8, Box<dyn Error>>>;
    fn unsent(&self) -> Pin<Box<dyn Future<Output = u8> + '_>>;
    fn bounded(&self) -> impl Future<Output = u8> + Send + 'static {
        async { 1 }
    }
    async fn doubled(&self) -> u32 {
        self.quote("x").await.unwrap() * 2
    }
}

#[test]
fn every_form_takes_the_plain_output() {
    let feed = MockFeed::new();
    expectations! {
        allowing(feed).quote("x").returns(Ok(7));
        one(feed).latest().returns(Some(&Ticket(1)));
        one(feed).named("a", 1).answers(|name, id| format!("{name}{id}"));
        one(feed).desugared(displays_as("1")).returns(2);
        one(feed).boxed("key").answers(|key| key.len());
        one(feed).detached("key").returns(Ok(4));
        one(feed).detached(_);
        one(feed).unsent().returns(5);
    }
    block_on(async {
        assert_eq!(
            (sendable(feed.quote("x")).await.unwrap(), sendable(feed.doubled()).await),
            (7, 14)
        );
        assert_eq!(
            (feed.latest().await, feed.named("a", 1_u8).await),
            (Some(&Ticket(1)), "a1".into())
        );
        assert_eq!((feed.desugared(&Rc::new(1)).await, feed.boxed("key").await), (2, 3));
        assert_eq!((feed.detached("key").await.unwrap(), feed.detached("").await.unwrap()), (4, 0));
        assert_eq!((feed.unsent().await, feed.bounded().await), (5, 1));
    });
}

#[tokio::test]
async fn an_async_answer_may_hold_its_arguments() {
    let (mut feed, mut buffer) = (MockFeed::new(), [0; 2]);
    expectations! {
        one(feed).receive(_).answers(async |into| {
            tokio::task::yield_now().await;
            into[0] = 7;
            1
        });
        allowing(feed).quote(_).answers(async |symbol| Ok(symbol.parse().map_err(io::Error::other)?));
        one(feed).boxed(_).answers(|key| async move { key.len() });
        one(feed).local(_).answers(async |value| { tokio::task::yield_now().await; value }).local();
    }
    assert_eq!((feed.receive(&mut buffer).await, buffer), (1, [7, 0]));
    assert_eq!((feed.quote(&String::from("12")).await.unwrap(), feed.boxed("abc").await), (12, 3));
    assert_thrown!("invalid digit").when(&feed).quote("x").await;
    assert_eq!(*feed.local(Rc::new(3)).await, 3);
}

#[tokio::test]
async fn the_futures_of_a_repeating_answer_overlap() {
    let (feed, barrier) = (MockFeed::new(), Arc::new(Barrier::new(2)));
    expectations! { exactly(2).of(feed).quote(_).answers(async move |_| { barrier.wait().await; Ok(1) }); }
    let (first, second) = tokio::join!(feed.quote("a"), feed.quote("b"));
    assert_eq!((first.unwrap(), second.unwrap()), (1, 1));
}

#[tokio::test(start_paused = true)]
async fn a_pending_answer_never_comes() {
    let feed = MockFeed::new();
    expectations! { one(feed).quote(_).pending(); one(feed).boxed(_).pending(); }
    assert!(tokio::time::timeout(Duration::from_secs(9), feed.quote("a")).await.is_err());
    assert!(feed.boxed("a").now_or_never().is_none());
}

#[tokio::test]
async fn a_panic_comes_when_the_future_is_polled() {
    let feed = MockFeed::new();
    expectations! { one(feed).bounded().panics("late"); }
    assert!(tokio::spawn(feed.bounded()).await.unwrap_err().is_panic());
}

#[test]
fn a_future_that_is_never_polled_meets_no_line() {
    fails_with(&["unmet expectation", "never called"], || {
        let feed = MockFeed::new();
        expectations! { one(feed).quote(_); }
        drop(feed.quote("a"));
    });
    fails_with(&["unmet expectation", "1 future never polled: is an `.await` missing?"], || {
        let feed = MockFeed::new();
        expectations! { one(feed).boxed(_); }
        drop(feed.boxed("a"));
    });
}

macro_rules! attributed {
    ($($name:ident: $(#[$attribute:meta])* => $check:ident;)*) => {$(
        #[test]
        fn $name() {
            $(#[$attribute])*
            trait Store {
                async fn get(&self, key: &str) -> Result<usize, Box<dyn Error>>;
                async fn put(&mut self, key: String, value: &[u8]);
            }

            let mut store = MockStore::new();
            expectations! {
                one(store).get("a").answers(async |key| Ok(key.len()));
                one(store).get("bc").answers(|key| Err(key.into()));
                one(store).put("a", b"x");
            }
            assert_eq!(block_on($check(store.get("a"))).unwrap(), 1);
            block_on($check(store.put("a".into(), b"x")));
            block_on(assert_thrown!("bc").when(&store).get("bc"));
        }
    )*};
}

use std::convert::identity;

attributed! {
    async_trait_below: #[imposter] #[async_trait] => sendable;
    async_trait_above: #[async_trait::async_trait] #[imposter] => sendable;
    async_trait_unsent: #[imposter] #[async_trait(?Send)] => identity;
    async_trait_under_cfg_attr: #[cfg_attr(test, imposter)] #[cfg_attr(test, async_trait)] => sendable;
    trait_variant_below: #[imposter] #[trait_variant::make(Send)] => sendable;
    trait_variant_above: #[trait_variant::make(Send)] #[imposter] => sendable;
}

#[imposter]
#[trait_variant::make(Clock: Send)]
trait LocalClock {
    async fn now(&self) -> u64;
}

#[test]
fn each_variant_gets_a_mock() {
    let (clock, local) = (MockClock::new(), MockLocalClock::new());
    expectations! { one(clock).now().returns(1); one(local).now().returns(2); }
    assert_eq!((block_on(sendable(Clock::now(&clock))), block_on(local.now())), (1, 2));
}

#[imposter]
#[async_trait]
trait Cache<V: Send>: Send + Sync {
    async fn get_or<F, Fut, E>(&mut self, key: u8, make: F) -> Result<V, E>
    where
        F: FnOnce() -> Fut + Send,
        Fut: Future<Output = Result<V, E>> + Send;
    async fn len(&self) -> usize;
    async fn is_empty(&self) -> bool {
        self.len().await == 0
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn generic_and_provided_methods_under_async_trait() {
    let mut cache = MockCache::<u8>::new();
    expectations! {
        exactly(2).of(cache).get_or(1, _).answers(async |_, make| make().await);
        one(cache).len();
    }
    let task = tokio::spawn(async move {
        let made = cache.get_or(1, || async { Ok::<_, &str>(7) }).await;
        (made, cache.get_or(1, || async { Err("none") }).await, cache.is_empty().await)
    });
    assert_eq!(task.await.unwrap(), (Ok(7), Err("none"), true));
}
