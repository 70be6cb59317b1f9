//! `extends` and `remote`.

use std::convert::Infallible;
use std::io::{self, BufRead, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use futures::future::BoxFuture;
use imposterize::prelude::*;
use tokio::io::{AsyncReadExt, ReadBuf};
use tower::ServiceExt;

mod ports {
    use std::fmt::Debug;
    use std::path::Path;

    #[derive(Debug, Clone, PartialEq)]
    pub struct Key(pub u8);
    pub struct Query<'a>(pub &'a str);
    type Result<T> = std::result::Result<T, String>;

    #[imposterize::imposter]
    pub trait Fallible {
        type Error: Debug;
    }

    #[imposterize::imposter(extends(Fallible))]
    pub trait Door: Fallible {
        fn open(&mut self) -> std::result::Result<(), Self::Error>;
    }

    #[imposterize::imposter]
    pub trait File {
        fn open(&self, path: &str);
    }

    #[imposterize::imposter(name = FakeLoad, const SHELVES: u8 = 3)]
    pub trait Load<T> {
        const SHELVES: u8;
        fn load(&self, key: &Key, query: Query) -> Result<Option<&T>>;
        fn find<P: AsRef<Path>>(
            &self,
            path: P,
            visit: impl FnMut(&Key),
        ) -> impl Iterator<Item = Key>;
        fn fork(&self, other: &Self) -> Option<Self>
        where
            Self: Sized;
        fn version() -> Key;
        async fn fetch(&self, key: &Key) -> Result<Key>;
        fn first(&self) -> Result<Option<&T>> {
            self.load(&Key(0), Query("first"))
        }
    }
}

#[imposter(remote = std::io::Read)]
trait Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;
}

#[imposter(extends(ports::Door, ports::File, Reader))]
trait Hatch: ports::Door + ports::File + io::Read {
    fn last_error(&self) -> Option<Self::Error>;
}

#[test]
fn extends_adds_traits_with_their_associated_types() {
    let mut hatch = MockHatch::<u8>::new();
    expectations! {
        one(hatch as Door).open().returns(Err(1));
        one(hatch as File).open("a");
        one(hatch).read(_).returns(Ok(2));
        one(hatch).last_error().returns(Some(3));
    }
    ports::File::open(&hatch, "a");
    assert_eq!(
        (ports::Door::open(&mut hatch), hatch.read(&mut []).unwrap(), hatch.last_error()),
        (Err(1), 2, Some(3))
    );
}

#[imposter(extends(ports::Door))]
trait Gate: ports::Door<Error = Infallible> {}

#[imposter(extends(Gate, ports::Door))]
trait Portal: Gate {}

#[test]
fn a_supertraits_binding_fixes_the_type() {
    let (mut gate, mut portal) = (MockGate::new(), MockPortal::new());
    expectations! { one(gate).open(); one(portal).open(); }
    assert_eq!((ports::Door::open(&mut gate), ports::Door::open(&mut portal)), (Ok(()), Ok(())));
}

#[imposter(extends(ports::Load = ports::FakeLoad))]
trait Repository: ports::Load<u32> {
    fn size(&self) -> usize;
}

#[test]
fn the_extended_traits_types_need_not_be_in_scope() {
    use ports::{Key, Load};

    let repository = MockRepository::new();
    expectations! {
        one(repository).load(Key(0), |query| query.0 == "first").returns(Ok(Some(&7)));
        one(repository).find(std::path::Path::new("a"), _).returns([Key(1)].into_iter());
        one(repository).fork(_).returns_self();
        one(repository).fetch(Key(2)).returns(Ok(Key(3)));
        one(repository).size().returns(4);
        one(MockRepository::statics()).version().returns(Key(5));
    }
    assert_eq!(repository.first(), Ok(Some(&7)));
    assert!(repository.find("a", |_| {}).eq([Key(1)]));
    assert_eq!(futures::executor::block_on(repository.fetch(&Key(2))), Ok(Key(3)));
    assert_eq!(repository.fork(&repository).unwrap().size(), 4);
    assert_eq!((MockRepository::version(), MockRepository::SHELVES), (Key(5), 3));
}

#[imposter]
trait Terminal: io::Write + BufRead + Iterator<Item = u8> {
    fn reset(&mut self);
}

#[test]
fn std_supertraits_with_methods_are_mocked_too() {
    let (mut terminal, mut line) = (MockTerminal::new(), String::new());
    expectations! {
        one(terminal).write(b"hi").returns(Ok(2));
        one(terminal).fill_buf().returns(Ok(b"yes\n"));
        one(terminal).consume(4);
        one(terminal).next().returns(Some(1));
        one(terminal).reset();
    }
    write!(terminal, "hi").unwrap();
    terminal.read_line(&mut line).unwrap();
    terminal.reset();
    assert_eq!((line.as_str(), terminal.next()), ("yes\n", Some(1)));
}

#[imposter(remote = Iterator)]
trait Numbers {
    type Item;
    fn next(&mut self) -> Option<Self::Item>;
}

#[imposter(remote = tokio::io::AsyncRead)]
trait Socket {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>>;
}

#[imposter(remote = tower_service::Service, type Future = BoxFuture<'static, Result<Self::Response, Self::Error>>)]
trait Handler<Request> {
    type Response;
    type Error;
    type Future;
    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Self::Error>>;
    fn call(&mut self, request: Request) -> Self::Future;
}

#[tokio::test]
async fn remote_traits_serve_their_real_callers() {
    let (reader, numbers, mut socket) = (MockReader::new(), MockNumbers::new(), MockSocket::new());
    let handler = MockHandler::<&str, u16, String>::new();
    expectations! {
        exactly(2).of(reader).read(_).answers(|mut buffer| buffer.write(b"text")).returns(Ok(0));
        exactly(3).of(numbers).next().returns(Some(1_u8)).returns(Some(2)).returns(None);
        one(socket).poll_read(_, _).answers(|_, buffer| { buffer.put_slice(&[7]); Poll::Ready(Ok(())) });
        in_order! {
            one(handler).poll_ready(_).returns(Poll::Ready(Ok(())));
            one(handler).call("GET /").returns(Ok(200));
        }
    }
    assert_eq!(io::read_to_string(reader).unwrap(), "text");
    assert_eq!(numbers.sum::<u8>(), 3);
    assert_eq!(socket.read_u8().await.unwrap(), 7);
    assert_eq!(handler.oneshot("GET /").await, Ok(200));
}

#[imposter]
trait Amount: Copy + std::ops::Add<Output = Self> + PartialEq<u8> + From<u8> + From<u16> {
    fn round(&mut self) -> u8;
    fn unit(&self) -> &str;
}

#[test]
fn a_mock_can_be_copy_and_have_operators() {
    let (mut amount, sum) = (MockAmount::new(), MockAmount::new());
    expectations! {
        one(amount).add(_).returns(sum);
        one(sum).eq(7).returns(true);
        one(amount).round().returns(1);
        one(amount).unit().returns(&String::from("kg"));
    }
    assert!(amount + amount == 7);
    assert_eq!((amount.round(), amount.unit()), (1, "kg"));
}

#[imposter]
trait Guard: std::ops::DerefMut<Target = str> {}

#[test]
fn a_mock_can_be_a_pointer() {
    let mut guard = MockGuard::new();
    expectations! { one(guard).deref().returns("a"); one(guard).deref_mut().returns(&mut String::from("b")); }
    assert_eq!(guard.len(), 1);
    assert_eq!(&mut *guard, "b");
}

#[imposter]
trait Inlet: BufRead + From<u8> {
    fn first(&mut self) -> u8 {
        let mut byte = [0];
        Read::read_exact(self, &mut byte).map_or(0, |()| byte[0])
    }
}

#[imposter(extends(Inlet))]
trait Pipe: Inlet {}

#[test]
fn an_inherited_std_method_is_one_method_however_it_is_reached() {
    let made = MockPipe::new();
    expectations! {
        exactly(2).of(made).read(_).answers(|buffer| Read::read(&mut &[7][..], buffer));
        one(MockPipe::statics()).from(3).returns(made.clone());
    }
    let mut pipe = MockPipe::from(3);
    assert_eq!((Read::read(&mut pipe, &mut [0]).unwrap(), pipe.first()), (1, 7));
}

#[imposter]
trait Node: Sized {
    fn parent(&self) -> Option<Self>;
    fn root(&self) -> Self;
}

#[imposter(extends(Node))]
trait Folder: Node {
    fn size(&self) -> u8;
}

#[test]
fn an_inherited_method_returns_a_mock_of_the_extending_trait() {
    let (leaf, top) = (MockFolder::new(), MockFolder::new());
    let answered = top.clone();
    expectations! {
        one(leaf).parent().returns(Some(top.clone()));
        one(leaf).root().answers(move || answered);

        exactly(2).of(top).size().returns(9);
    }
    assert_eq!((leaf.parent().unwrap().size(), leaf.root().size()), (9, 9));
}

#[imposter]
trait Key: Into<String> + std::str::FromStr + std::ops::SubAssign<u8> {}

#[test]
fn a_mock_converts_and_assigns() {
    let made = MockKey::<String>::new();
    expectations! {
        one(MockKey::<String>::statics()).from_str("").returns(Err("empty".into()));
        one(MockKey::<String>::statics()).from_str("k").returns(Ok(made.clone()));
        one(made).sub_assign(2);
        one(made).into().returns("k-2".into());
    }
    assert_eq!("".parse::<MockKey<String>>().unwrap_err(), "empty");
    let mut key: MockKey<String> = "k".parse().unwrap();
    key -= 2;
    assert_eq!(Into::<String>::into(key), "k-2");
}

#[imposter]
trait Bits<T>: Copy + std::ops::BitOrAssign<T> + std::ops::Shl<u8, Output = T> {}

#[test]
fn a_copy_mock_may_be_generic() {
    let mut bits = MockBits::<u16>::new();
    expectations! { one(bits).bitor_assign(1); one(bits).shl(2).returns(4); }
    bits |= 1;
    assert_eq!(bits << 2, 4);
}
