//! Bringing the plain value that a test supplies into the form that the method returns.
//!
//! `expectations!` cannot see the trait, so it writes the same calls for every line, and the
//! type of the `Shape` that an answer is handed decides what they do. They are inherent methods
//! because only those pass the expected type on to their argument, where coercions need it.

use std::any::Any;
use std::marker::PhantomData;
use std::panic::panic_any;
use std::pin::Pin;
use std::sync::Arc;

use super::chosen::ChosenResult;
use super::defaults::{DefaultAnswer, refused};
use super::futures::{InAnswer, Later, Reply, confine};
use super::returns_self::Extends;
use super::stored::Sendable;
use super::wanted::Wanted;

/// `Lifetimes` tells the answer which of the method's lifetimes outlive which.
pub struct Shape<Timing = Now, Boxing = Plain, Unanswered = Defaulted, Lifetimes = ()>(
    PhantomData<fn(Timing, Boxing, Unanswered, Lifetimes)>,
);

/// The method is synchronous.
pub struct Now;
/// The method's future may hold the result.
pub struct Awaited;
/// The method's future must be `Send` even if its result is not.
pub struct AwaitedSend;

/// A line without an answer needs a default.
pub struct Defaulted;
/// The runtime forwards or fails a call whose expectation has no answer.
pub struct Forwarded;

impl<T, B, U, L> Shape<T, B, U, L> {
    pub const NEW: Self = Shape(PhantomData);
}

impl<T, B, U, L> Clone for Shape<T, B, U, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, B, U, L> Copy for Shape<T, B, U, L> {}

/// The boxing applies to what `Ok` or `Some` holds.
pub struct Inside<Boxing>(PhantomData<Boxing>);

impl<T, B, U, L> Shape<T, Inside<B>, U, L> {
    pub fn whole<V>(self, value: V) -> V {
        value
    }

    pub fn wanted<R>(self) -> Wanted<R> {
        Wanted::UNKNOWN
    }
}

/// The result holds a type that the caller chooses.
pub struct Chosen;

impl<T, U, L> Shape<T, Chosen, U, L> {
    pub fn whole<V>(self, value: V) -> V {
        value
    }

    pub fn inner<V>(self, value: V) -> V {
        value
    }

    pub fn wanted<R>(self) -> ChosenResult<R> {
        ChosenResult(Wanted::UNKNOWN)
    }
}

macro_rules! boxings {
    ($($name:ident: fn<$($param:ident $(: $bound:path)?),*>($value:ident) -> $boxed:ty $body:block)*) => {$(
        pub struct $name;

        impl<T, U, L> Shape<T, $name, U, L> {
            pub fn whole<$($param $(: $bound)?),*>(self, $value: V) -> $boxed $body

            pub fn inner<V>(self, value: V) -> V {
                value
            }

            pub fn wanted<R>(self) -> Wanted<R> {
                Wanted::UNKNOWN
            }
        }

        impl<T, U, L> Shape<T, Inside<$name>, U, L> {
            pub fn inner<$($param $(: $bound)?),*>(self, $value: V) -> $boxed $body
        }
    )*};
}

boxings! {
    Plain: fn<V>(value) -> V { value }
    Boxed: fn<V>(value) -> Box<V> { Box::new(value) }
    Pinned: fn<V>(value) -> Pin<Box<V>> { Box::pin(value) }
    Counted: fn<V>(value) -> Arc<V> { Arc::new(value) }
    Converted: fn<V: Into<R>, R>(value) -> R { value.into() }
    Narrowed: fn<V: Extends<R>, R>(value) -> R { value.narrow() }
    Displayed: fn<V: ToString>(value) -> String { value.to_string() }
    Iterated: fn<V: IntoIterator>(value) -> Box<V::IntoIter> { Box::new(value.into_iter()) }
    Collected: fn<V: IntoIterator>(value) -> std::vec::IntoIter<V::Item> { Vec::from_iter(value).into_iter() }
}

impl<B, U, L> Shape<Now, B, U, L> {
    pub fn deliver<R>(self, result: R) -> R {
        result
    }

    pub fn ok<V, E>(self, value: V) -> Result<V, E> {
        Ok(value)
    }

    #[track_caller]
    pub fn panic<R>(self, payload: impl Any + Send) -> R {
        panic_any(payload)
    }
}

impl<B, U, L> Shape<Awaited, B, U, L> {
    pub fn deliver<'f, R>(self, result: R) -> Reply<'f, R> {
        Reply::Now(result)
    }

    pub fn ok<'f, V, E>(self, value: V) -> Reply<'f, Result<V, E>> {
        Reply::Now(Ok(value))
    }

    pub fn panic<'f, R: 'f>(self, payload: impl Any + Send) -> Reply<'f, R> {
        Reply::Later(Box::pin(async { panic_any(payload) }))
    }
}

impl<B, U, L> Shape<AwaitedSend, B, U, L> {
    pub fn deliver<'f, R: Send + 'f>(self, result: R) -> Later<'f, R> {
        Box::pin(async { result })
    }

    pub fn ok<'f, V: Send + 'f, E: 'f>(self, value: V) -> Later<'f, Result<V, E>> {
        Box::pin(async { Ok(value) })
    }

    pub fn panic<'f, R: 'f>(self, payload: impl Any + Send) -> Later<'f, R> {
        Box::pin(async { panic_any(payload) })
    }
}

impl<B, L> Shape<Now, B, Defaulted, L> {
    pub fn unanswered<R: DefaultAnswer<How>, How>(self) -> R {
        R::default_answer()
    }
}

impl<B, L> Shape<Awaited, B, Defaulted, L> {
    pub fn unanswered<'f, R: DefaultAnswer<How>, How>(self) -> Reply<'f, R> {
        Reply::Now(R::default_answer())
    }
}

impl<B, L> Shape<AwaitedSend, B, Defaulted, L> {
    pub fn unanswered<'f, R: DefaultAnswer<How> + 'f, How: 'f>(self) -> Later<'f, R> {
        Box::pin(async { R::default_answer() })
    }
}

impl<T, B, L> Shape<T, B, Forwarded, L> {
    pub fn unanswered<R>(self) -> R {
        refused()
    }
}

#[diagnostic::on_unimplemented(
    message = "this answer is for async methods, and this method is not async",
    note = "use `.returns(..)`, or `.answers(..)` with a plain closure"
)]
pub trait AsyncResult<'f, R> {
    fn from_future(future: Later<'f, R>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<'f, R> AsyncResult<'f, R> for Reply<'f, R> {
    fn from_future(future: Later<'f, R>) -> Self {
        Reply::Later(future)
    }
}

#[diagnostic::do_not_recommend]
impl<'f, R> AsyncResult<'f, R> for Later<'f, R> {
    fn from_future(future: Later<'f, R>) -> Self {
        future
    }
}

/// Learns an async method's output type before the compiler checks the answer's `async` block.
pub struct Output<Whole, R>(PhantomData<fn() -> (Whole, R)>);

impl<Whole, R> Clone for Output<Whole, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Whole, R> Copy for Output<Whole, R> {}

impl<Whole, R> Output<Whole, R> {
    pub const UNKNOWN: Self = Output(PhantomData);

    /// For a dead branch at the start of the `async` block, which tells it its type.
    pub fn any(self) -> R {
        Wanted::UNKNOWN.any()
    }

    pub fn pending<'f>(&self) -> Whole
    where
        Whole: AsyncResult<'f, R>,
        R: 'f,
    {
        Whole::from_future(Box::pin(std::future::pending()))
    }

    pub fn later<'f>(&self, future: impl Future<Output = R> + Sendable + 'f) -> Whole
    where
        Whole: AsyncResult<'f, R>,
    {
        Whole::from_future(Box::pin(InAnswer::new(future)))
    }

    pub fn later_local<'f>(&self, future: impl Future<Output = R> + 'f) -> Whole
    where
        Whole: AsyncResult<'f, R>,
        R: 'f,
    {
        Whole::from_future(confine(InAnswer::new(future)))
    }
}
