//! The streams that a method is given, and the futures of its closures, as an answer sees them.

use std::cell::{RefCell, RefMut};
use std::marker::PhantomData;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::Stream;

use super::futures::{Later, confine};
use super::stored::Confined;

/// A future that holds what a closure was called with, for `'call`, and a part of the mocked call.
///
/// `Method` is a `&'method ()`. The type thus says that `'method` outlives `'call`, which a
/// `for<'call>` cannot.
#[must_use = "a future does nothing unless it is awaited"]
pub struct CallFuture<'call, Method, R>(Later<'call, R>, PhantomData<&'call Method>);

impl<'call, R: 'call> CallFuture<'call, &(), R> {
    pub fn new(future: impl Future<Output = R> + Send + 'call) -> Self {
        CallFuture(Box::pin(future), PhantomData)
    }

    /// For a future that is not known to be `Send`. It stays on the thread that made it.
    pub fn confined(future: impl Future<Output = R> + 'call) -> Self {
        CallFuture(confine(future), PhantomData)
    }
}

impl<Method, R> Future for CallFuture<'_, Method, R> {
    type Output = R;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<R> {
        self.0.as_mut().poll(context)
    }
}

/// An `AsyncFnMut`, which one of its futures at a time may use.
pub struct InUse<'f, F>(RefMut<'f, F>);

impl<'f, F> InUse<'f, F> {
    #[track_caller]
    pub fn new(closure: &'f RefCell<F>) -> Self {
        let why = "an answer may not run two futures of an `AsyncFnMut` argument at once";
        InUse(closure.try_borrow_mut().expect(why))
    }

    pub fn get(&mut self) -> &mut F {
        &mut self.0
    }
}

impl<S: Stream + Unpin> Stream for Confined<S> {
    type Item = S::Item;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<S::Item>> {
        Pin::new(self.get()).poll_next(context)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        S::size_hint(self)
    }
}
