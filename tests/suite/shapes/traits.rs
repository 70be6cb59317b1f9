//! Traits with parameters, associated items and unusual members.

use std::collections::HashSet;
use std::error::Error;
use std::fmt::{self, Debug, Display};
use std::io;

use imposterize::prelude::*;

use crate::support::*;

#[imposter]
trait Observer<E>: Send + Sync {
    fn notify(&self, event: E);
}

#[imposter]
trait Packet<const N: usize, Word = u8> {
    fn words(&self) -> [Word; N];
}

#[imposter]
trait Reader<'de> {
    fn see(&mut self, text: &'de str);
    fn rest(&self) -> &'de str;
}

#[imposter]
trait Measure<T: ?Sized> {
    fn size(&self, of: &T) -> usize;
    fn copy(&self) -> std::borrow::Cow<'_, T>
    where
        T: ToOwned;
}

#[test]
fn the_traits_parameters_are_the_mocks() {
    let (observer, packet, mut reader, measure) = (
        MockObserver::<u8>::new(),
        MockPacket::<2>::new(),
        MockReader::new(),
        MockMeasure::<str>::new(),
    );
    expectations! {
        one(observer).notify(7);
        one(packet).words().returns([1, 2]);
        one(reader).see("text");
        one(reader).rest().returns("rest");
        one(measure).size("abc").answers(|text| text.len());
    }
    observer.notify(7);
    reader.see(&String::from("text"));
    assert_eq!((packet.words(), reader.rest(), measure.size("abc")), ([1, 2], "rest", 3));
}

#[test]
fn a_line_supplies_the_default_that_no_bound_promises() {
    let (with_line, without) = (MockPacket::<2>::new(), MockPacket::<2>::new());
    expectations! { one(with_line).words(); ignoring(without); }
    assert_eq!(with_line.words(), [0, 0]);
    fails_with(&["`words` has no default answer"], || without.words());
    assert_eq!(take_failures(&without).len(), 1);
}

#[test]
fn a_line_supplies_the_debug_that_no_bound_promises() {
    let (with_line, without) = (MockObserver::<u8>::new(), MockObserver::<u8>::new());
    expectations! { allowing(with_line).notify(7); }
    fails_with(&["with_line.notify(8)"], || with_line.notify(8));
    fails_with(&["MockObserver.notify(<u8>)"], || without.notify(8));
    assert_eq!(take_failures(&with_line).len() + take_failures(&without).len(), 2);
}

#[imposter(type Item = u8, const LIMIT: usize = 4)]
trait Decoder {
    type Item;
    type Fault: Error + From<io::Error>;
    const LIMIT: usize;
    const UNREAD: u8;
    const NAME: &str = "decoder";
    fn decode(&mut self, from: &[u8]) -> Result<Option<Self::Item>, <Self as Decoder>::Fault>;
}

#[imposter(name = FakeCursor, type Row<'a> = &'a str)]
trait Cursor {
    type Row<'a>
    where
        Self: 'a;
    fn next(&mut self) -> Option<Self::Row<'_>>;
}

#[imposter]
trait OpenCursor {
    type Row<'a>: Debug
    where
        Self: 'a;
    fn next(&mut self) -> Option<Self::Row<'_>>;
}

#[test]
fn associated_items_are_fixed_or_become_parameters() {
    let (mut decoder, mut cursor, mut open) =
        (MockDecoder::<io::Error>::new(), FakeCursor::new(), MockOpenCursor::new());
    expectations! {
        one(decoder).decode(b"a").returns(Ok(Some(1)));
        one(decoder).decode(_).returns(Err(io::Error::other("bad")));
        one(cursor).next().returns(Some(&String::from("row")));
        one(open).next().returns(Some(2));
    }
    assert_eq!(
        (decoder.decode(b"a").unwrap(), cursor.next(), open.next()),
        (Some(1), Some("row"), Some(2))
    );
    assert_thrown!("bad").when(&mut decoder).decode(b"");
    assert_eq!((MockDecoder::<io::Error>::LIMIT, MockDecoder::<io::Error>::NAME), (4, "decoder"));
}

/// # Safety
///
/// Nothing relies on it.
#[imposter]
unsafe trait Buffer:
    fmt::Debug
    + Display
    + Clone
    + Default
    + Eq
    + Ord
    + std::hash::Hash
    + Error
    + std::any::Any
    + Send
    + Sync
    + 'static
{
    fn len(&self) -> usize;
    #[inline]
    #[must_use]
    fn is_empty(&self) -> bool {
        self.len() == 0
    }
    #[cfg(any())]
    fn absent(&self) -> Missing;
    #[deprecated]
    fn old(&self);
}

#[test]
#[expect(deprecated)]
fn std_supertraits_go_by_identity() {
    let (buffer, other) = (MockBuffer::named("buffer"), MockBuffer::default());
    expectations! { one(buffer).len().returns(0); one(buffer).old(); }
    buffer.old();
    assert!(buffer.is_empty() && buffer.source().is_none() && buffer.cmp(&other).is_ne());
    assert_eq!(buffer.to_string(), "buffer");
    assert_eq!([&buffer, &buffer.clone(), &other].into_iter().collect::<HashSet<_>>().len(), 2);
}

#[imposter]
trait Clashing<F, T> {
    fn new() -> Self;
    fn verify(&self, a: F, args: T, line: u8, this: u8, mock: u8);
    fn calls(&self);
    fn one(&self);
    fn returns(&self) -> u8;
    fn call(&self, request: u8);
    fn when(&self);
    fn clone(&self) -> u8;
    fn into(&self) -> u8;
}

#[test]
fn methods_may_have_the_librarys_own_names() {
    let mock = MockClashing::<u8, char>::new();
    expectations! {
        one(MockClashing::<u8, char>::statics()).new().returns(Clone::clone(&mock));
        one(mock).verify(1, 'a', 2, 3, 4);
        one(mock).calls();
        one(mock).one();
        one(mock).returns().returns(5);
        one(mock).call(6).panics("called");
        one(mock).when().panics("when");
        one(mock).clone().returns(7);
        one(mock).into().returns(8);
    }
    let made = <MockClashing<u8, char> as Clashing<_, _>>::new();
    made.verify(1, 'a', 2, 3, 4);
    made.calls();
    made.one();
    assert_thrown!("called").when(&made).call(6);
    assert_thrown!("when").when(&made).when();
    assert_eq!((made.returns(), Clashing::clone(&made), Clashing::into(&made)), (5, 7, 8));
}

#[imposter]
trait Seeded: Sized {
    fn new(seed: u8) -> Option<Self>;
    fn zeroed() -> Option<Self> {
        Self::new(0)
    }
    fn forked(&self) -> u8
    where
        Self: Iterator<Item = u8>,
    {
        1
    }
}

#[test]
fn a_body_resolves_names_as_the_trait_does() {
    expectations! { one(MockSeeded::statics()).new(0).returns(None); }
    assert!(MockSeeded::zeroed().is_none());
}
