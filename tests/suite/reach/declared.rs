//! `declare_mock!`

use std::fmt::{self, Debug, Display, Formatter};
use std::io::{self, Read, Write};

use embedded_hal::digital::{self, InputPin, OutputPin};
use embedded_hal::spi::{self, Operation, SpiBus, SpiDevice};

use super::*;

#[derive(Debug, Clone, PartialEq)]
pub struct Fault;

impl spi::Error for Fault {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

declare_mock! {
    /// A comment, as mockall allows it.
    #[derive(Debug)]
    pub Socket {
        pub const PORT: u16 = 25;
        pub fn peer(&self) -> &str;
        fn flush(&self) -> u8;
        fn connect(host: &str) -> Self;
        async fn resolve(&self, host: &str) -> u32;
        fn describe(&self) -> impl Describe;
        #[cfg(any())]
        fn absent(&self, value: Missing);
    }
    impl Read for Socket {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;
    }
    impl Write for MockSocket {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize>;
        fn flush(&mut self) -> io::Result<()>;
    }
    impl Display for Socket {
        fn fmt<'a>(&self, f: &mut Formatter<'a>) -> fmt::Result;
    }
    impl From<u8> for Socket {
        fn from(value: u8) -> Self;
    }
    impl From<char> for Socket {
        fn from(value: char) -> Self;
    }
    impl Iterator for Socket {
        type Item = u8;
        fn next(&mut self) -> Option<Self::Item>;
    }
    #[cfg(any())]
    impl Missing for Socket {}
}

pub trait Describe {
    fn text(&self) -> String;
}

impl Describe for u8 {
    fn text(&self) -> String {
        self.to_string()
    }
}

#[test]
fn every_kind_of_member_takes_lines() {
    let mut socket = MockSocket::new();
    expectations! {
        one(socket).peer().returns("ann");
        one(socket).resolve("b").returns(7);
        one(socket).describe().returns(3_u8);
        one(socket).read(_).returns(Ok(0));
        one(socket).write(b"hi").returns(Ok(2));
        one(socket).next().returns(Some(1));
        one(socket).fmt(_).answers(|f| f.write_str("shown"));
        one(MockSocket::statics()).connect("c").returns(socket.clone());
    }
    assert_eq!((socket.peer(), block_on(socket.resolve("b")), MockSocket::PORT), ("ann", 7, 25));
    assert_eq!((socket.describe().text(), socket.to_string()), ("3".into(), "shown".into()));
    assert_eq!((socket.read(&mut []).unwrap(), socket.write(b"hi").unwrap()), (0, 2));
    assert_eq!(MockSocket::connect("c").next(), Some(1));
}

#[test]
fn an_inherent_method_comes_first_and_a_trait_is_picked_by_name() {
    let mut socket = MockSocket::new();
    expectations! {
        one(socket).flush().returns(1);
        one(socket as Write).flush();
    }
    assert_eq!(MockSocket::flush(&socket), 1);
    Write::flush(&mut socket).unwrap();
}

#[test]
fn a_line_for_the_one_does_not_serve_the_other() {
    fails_with(&["no line expects `flush` of `Write`", "one(other as Write).flush();"], || {
        let mut other = MockSocket::new();
        expectations! { allowing(other).flush(); }
        Write::flush(&mut other)
    });
}

#[test]
fn one_trait_with_two_arguments() {
    expectations! {
        one(MockSocket::statics() as From<u8>).from(1).returns(MockSocket::named("of a byte"));
        one(MockSocket::statics() as From<char>).from('a').returns(MockSocket::named("of a letter"));
    }
    assert_eq!(format!("{:?}", MockSocket::from('a')), "of a letter");
    assert_eq!(format!("{:?}", MockSocket::from(1)), "of a byte");
}

declare_mock! {
    pub Bus {}
    impl SpiDevice<u8> for Bus {
        fn transaction<'a>(&mut self, operations: &mut [Operation<'a, u8>]) -> Result<(), Fault>;
    }
    impl SpiBus for Bus {
        fn read(&mut self, words: &mut [u8]) -> Result<(), Self::Error>;
        fn write(&mut self, words: &[u8]) -> Result<(), Self::Error>;
        fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Self::Error>;
        fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Self::Error>;
        fn flush(&mut self) -> Result<(), Self::Error>;
    }
}

impl spi::ErrorType for MockBus {
    type Error = Fault;
}

declare_mock! {
    Pin {}
    impl digital::ErrorType for Pin {
        type Error = digital::ErrorKind;
    }
    impl OutputPin for Pin {
        fn set_low(&mut self) -> Result<(), Self::Error>;
        fn set_high(&mut self) -> Result<(), digital::ErrorKind>;
    }
    impl InputPin for Pin {
        fn is_high(&mut self) -> Result<bool, <Self as digital::ErrorType>::Error>;
        fn is_low(&mut self) -> Result<bool, Self::Error>;
    }
}

#[test]
fn a_supertrait_is_implemented_by_hand_or_restated() {
    let (mut bus, mut pin) = (MockBus::new(), MockPin::new());
    expectations! {
        in_order! {
            one(pin).set_low();
            one(bus).transaction(|steps| steps.len() == 1).returns(Err(Fault));
            one(bus).flush().returns(Err(Fault));
            one(pin).is_high().returns(Ok(true));
        }
    }
    pin.set_low().unwrap();
    assert_eq!(
        (SpiDevice::write(&mut bus, &[1]), SpiBus::flush(&mut bus)),
        (Err(Fault), Err(Fault))
    );
    assert_eq!(pin.is_high(), Ok(true));
}

declare_mock! {
    Device<W> {}
    impl<W> spi::ErrorType for Device<W> {
        type Error = Fault;
    }
    impl<W: Copy> spi::SpiDevice<W> for Device<W> {
        fn transaction(&mut self, steps: &mut [Operation<'_, W>]) -> Result<(), Self::Error>;
    }
    impl<W: Copy> embedded_hal_async::spi::SpiDevice<W> for Device<W> {
        async fn transaction(&mut self, steps: &mut [Operation<'_, W>]) -> Result<(), Self::Error>;
    }
}

#[test]
fn traits_of_one_name_are_told_apart_by_their_paths() {
    let mut device = MockDevice::<u8>::new();
    expectations! {
        one(device as embedded_hal_async::spi::SpiDevice).transaction(_).returns(Err(Fault));
        one(device as spi::SpiDevice<u8>).transaction(_);
    }
    assert_eq!(SpiDevice::write(&mut device, &[1]), Ok(()));
    assert_eq!(block_on(embedded_hal_async::spi::SpiDevice::write(&mut device, &[1])), Err(Fault));
}

#[async_trait::async_trait]
trait Source<T: Send> {
    const LIMIT: usize;
    async fn fetch(&self, key: &str) -> Option<T>;
}

trait Special {
    fn get<K: 'static>(&self, key: K) -> u8;
}

declare_mock! {
    #[imposter(record)]
    Cache<T: Clone + Send + 'static> where T: Debug {
        fn put(&mut self, value: T);
    }
    #[async_trait::async_trait]
    impl<T: Clone + Debug + Send + 'static> Source<T> for Cache<T> {
        const LIMIT: usize = 3;
        async fn fetch(&self, key: &str) -> Option<T>;
    }
    impl Special for Cache<u8> {
        fn get<K: 'static>(&self, key: K) -> u8;
    }
    impl Special for Cache<u16> {
        fn get<K: 'static>(&self, key: K) -> u8;
    }
    impl<T: Clone + Send + 'static> Drop for Cache<T> {
        fn drop(&mut self);
    }
}

#[test]
fn generics_async_trait_and_recording() {
    let mut cache = MockCache::<u8>::new();
    expectations! {
        allowing(cache).put(_);
        one(cache).fetch("a").returns(Some(1));
        one(cache).get::<char>('k').returns(2);
        allowing(cache).drop();
    }
    cache.put(9);
    assert_eq!((block_on(cache.fetch("a")), cache.get('k')), (Some(1), 2));
    assert_eq!(MockCache::<u8>::LIMIT, 3);
    verify! { one(cache).put(9); one(cache).fetch("a"); }
    fails_with(&["one(cache).fetch(\"b\")"], || verify! { one(cache).fetch("b"); });
}

trait Factory {
    fn new(size: u8) -> Self;
}

declare_mock! {
    Lease<'a> {
        fn holder(&self) -> &'a str;
    }
    impl<'a> Clone for Lease<'a> {
        fn clone(&self) -> Self;
    }
    impl Debug for Lease<'_> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result;
    }
    impl Drop for Lease<'_> {
        fn drop(&mut self);
    }
    impl Factory for Lease<'_> {
        fn new(size: u8) -> Self;
    }
}

#[test]
fn restated_std_traits_and_new_take_lines() {
    let (lease, twin) = (MockLease::named("lease"), MockLease::named("twin"));
    expectations! {
        one(twin).holder().returns("bob");
        one(twin).drop();
        one(lease).clone().returns(twin);
        one(lease).fmt(_).answers(|f| f.write_str("a lease"));
        one(lease).drop();
        one(MockLease::statics()).new(3).returns(lease);
    }
    let lease = MockLease::new(3);
    assert_eq!((lease.clone().holder(), format!("{lease:?}")), ("bob", "a lease".into()));
}

#[test]
fn a_drop_is_a_call_like_any_other() {
    fails_with(&["unexpected call: MockLease.drop()"], || drop(MockLease::default()));
    fails_with(&["unmet expectation: one(lease).drop()"], || {
        let lease = MockLease::default();
        expectations! { one(lease).drop(); }
        std::mem::forget(lease);
    });
    fails_with(&["forbidden by: never(lease).drop()"], || {
        let lease = MockLease::default();
        expectations! { never(lease).drop(); }
        swallow(move || {
            let _held = lease;
            panic!("unwinds");
        });
    });
}

#[test]
fn a_drop_without_a_line_adds_nothing_to_a_failure() {
    let report = failure(|| {
        let _mockery = Mockery::new();
        MockLease::default().holder()
    });
    assert!(!report.contains("drop"), "{report}");
}

#[test]
fn inside_a_function() {
    declare_mock! {
        Local { fn get(&self) -> u8; }
        impl AsRef<str> for Local { fn as_ref(&self) -> &str; }
    }
    let local = MockLocal::new();
    expectations! { one(local).get(); one(local).as_ref().returns("a"); }
    assert_eq!((local.get(), local.as_ref()), (0, "a"));
}
