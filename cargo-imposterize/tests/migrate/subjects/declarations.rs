#![cfg(test)]
#![allow(dead_code)]
use mockall::predicate::eq;
use mockall::{automock, concretize, mock};
use mockall_double::double;
use std::future::Future;
use std::path::Path;
use std::pin::Pin;

mod real {
    pub struct Mailer;

    #[cfg_attr(test, mockall::automock)]
    impl Mailer {
        pub fn new(_port: u16) -> Self { Mailer }
        pub fn send(&self, _text: &str) -> bool { false }
    }

    #[mockall::automock]
    pub mod clock {
        pub fn now() -> u64 { 0 }
    }
}

#[double]
use real::{clock, Mailer};

#[automock(type Item = u8;)]
trait Source {
    type Item;
    fn next(&mut self) -> Option<Self::Item>;
    fn convert<T: 'static>(&self, value: T) -> i32;
    fn apply<F: Fn(u8) -> u8 + 'static>(&self, f: F) -> u8;
    #[concretize]
    fn open<P: AsRef<Path>>(&self, path: P) -> bool;
    fn all(&self) -> impl Iterator<Item = u8>;
    fn later(&self, n: u8) -> Pin<Box<dyn Future<Output = u8> + Send>>;
    fn version() -> u8;
}

#[automock]
#[async_trait::async_trait]
trait Feed<T: Send + Sync + 'static> {
    async fn quote(&self, symbol: &str) -> T;
}

mock! {
    pub Socket {
        fn peer(&self) -> u8;
    }
    impl std::io::Write for Socket {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize>;
        fn flush(&mut self) -> std::io::Result<()> { Ok(()) }
    }
    impl Clone for Socket {
        fn clone(&self) -> Self;
    }
    impl Drop for Socket {
        fn drop(&mut self);
    }
}

impl std::fmt::Debug for MockSocket {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { f.write_str("socket") }
}

fn ready<T>(future: impl Future<Output = T>) -> T {
    match std::pin::pin!(future).poll(&mut std::task::Context::from_waker(std::task::Waker::noop())) {
        std::task::Poll::Ready(value) => value,
        std::task::Poll::Pending => panic!("it is pending"),
    }
}

#[test]
fn doubles() {
    let made = Mailer::new_context();
    made.expect().with(eq(25)).returning(|_| {
        let mut mailer = Mailer::default();
        mailer.expect_send().once().return_const(true);
        mailer
    });
    let now = clock::now_context();
    now.expect().return_const(7u64);
    assert!(Mailer::new(25).send("hi"));
    assert_eq!(std::thread::spawn(clock::now).join().unwrap(), 7);
}

#[test]
fn generics() {
    let mut m = MockSource::new();
    m.expect_next().return_const(Some(1));
    m.expect_convert::<i16>().returning(|n| i32::from(n) + 1);
    m.expect_convert().returning(|n: i8| i32::from(n) - 1);
    m.expect_apply().returning(|f| f(2));
    m.expect_open().withf(|path| path.as_ref() == Path::new("/a")).return_const(true);
    m.expect_all().returning(|| Box::new([1, 2].into_iter()));
    m.expect_later().with(eq(0)).returning(|_| Box::pin(std::future::ready(0)));
    m.expect_later().returning(|n| Box::pin(async move { n + 1 }));
    assert_eq!((m.next(), m.convert(5i16), m.convert(5i8), m.apply(|n| n * 2)), (Some(1), 6, 4, 4));
    assert!(m.open("/a") && m.all().sum::<u8>() == 3 && ready(m.later(1)) + ready(m.later(0)) == 2);

    let mut feed = MockFeed::<u8>::new();
    feed.expect_quote().with(eq("A")).returning(|symbol| symbol.len() as u8);
    assert_eq!(ready(feed.quote("A")), 1);
}

#[test]
fn a_context_that_ends_early() {
    let context = MockSource::version_context();
    context.expect().return_const(1);
    assert_eq!(MockSource::version(), 1);
    context.checkpoint();
    context.expect().return_const(2);
    assert_eq!(MockSource::version(), 2);
    drop(context);
}

#[test]
fn declared() {
    let mut socket = MockSocket::new();
    socket.expect_write().returning(|bytes| Ok(bytes.len()));
    socket.expect_drop().once().return_const(());
    assert_eq!(std::io::Write::write(&mut socket, b"ab").unwrap(), 2);
}

#[test]
fn wrong_restated_body() {
    let mut socket = std::mem::ManuallyDrop::new(MockSocket::new());
    let _ = std::io::Write::flush(&mut *socket);
}

#[automock(type Row = u8;)]
trait Rows {
    type Row<'a> where Self: 'a;
    fn first<'a>(&'a self) -> Self::Row<'a>;
}

struct Tally(u8);

#[automock]
trait Counter {
    fn new() -> Self;
    fn tally(&mut self) -> &mut Tally;
}

#[test]
fn a_trait_s_own_new_and_a_lent_variable() {
    let made = MockCounter::new_context();
    made.expect().once().returning(|| {
        let (mut counter, tally) = (MockCounter::default(), Tally(1));
        let _expectation = counter.expect_tally().return_var(tally);
        counter
    });
    assert_eq!(MockCounter::new().tally().0, 1);
}
