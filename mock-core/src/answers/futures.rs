//! The futures that async methods return.

use std::ops::{Deref, DerefMut};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::{Context, Poll};

use parking_lot::Mutex;

use super::stored::Confined;
use crate::impostor::Call;
use crate::lines::Line;
use crate::{ownership, signal};

pub type Later<'f, R> = Pin<Box<dyn Future<Output = R> + Send + 'f>>;

/// What an answer to an async method gives.
pub enum Reply<'f, R> {
    Now(R),
    Later(Later<'f, R>),
}

impl<'f, R: 'f> Reply<'f, R> {
    pub fn into_future(self) -> Pin<Box<dyn Future<Output = R> + 'f>> {
        match self {
            Reply::Now(result) => Box::pin(async { result }),
            Reply::Later(future) => future,
        }
    }
}

/// Makes the result only when polled, so the future is `Send` whatever the result is.
pub fn lazily<'f, R: 'f>(make: fn() -> R) -> Later<'f, R> {
    Box::pin(async move { make() })
}

pub(super) fn confine<'f, R: 'f>(future: impl Future<Output = R> + 'f) -> Later<'f, R> {
    let future: Pin<Box<dyn Future<Output = R> + 'f>> = Box::pin(future);
    let mut future = Confined::new(future);
    Box::pin(std::future::poll_fn(move |context| future.get().as_mut().poll(context)))
}

/// The future of an answer, which works for that answer's test wherever it is polled.
pub(super) struct InAnswer<F> {
    future: Pin<Box<F>>,
    context: ownership::Context,
}

impl<F> InAnswer<F> {
    pub fn new(future: F) -> Self {
        InAnswer { future: Box::pin(future), context: ownership::Context::current() }
    }
}

impl<F: Future> Future for InAnswer<F> {
    type Output = F::Output;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        let _entered = self.context.clone().enter();
        self.future.as_mut().poll(context)
    }
}

/// Tells its line and its recording when it is first polled, so that a forgotten `.await` fails.
pub struct Watched<F> {
    /// The mutex only makes it `Sync`.
    future: Mutex<F>,
    unpolled: Option<Arc<Line>>,
    recorded_as_polled: Option<Arc<AtomicBool>>,
}

impl<F> UnwindSafe for Watched<F> {}
impl<F> RefUnwindSafe for Watched<F> {}

impl Call {
    pub fn watch<F>(&self, future: F) -> Watched<F> {
        let recorded_as_polled = self.recorded_as_polled.clone();
        Watched { future: Mutex::new(future), unpolled: self.line(), recorded_as_polled }
    }
}

impl<F: Future + Unpin> Future for Watched<F> {
    type Output = F::Output;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        if let Some(flag) = self.recorded_as_polled.take() {
            flag.store(true, SeqCst);
        }
        if let Some(line) = self.unpolled.take() {
            line.polled.fetch_add(1, SeqCst);
            signal::notify();
        }
        Pin::new(self.future.get_mut()).poll(context)
    }
}

/// Takes an argument into a future that must be `Send`: as it is if it can, else confined.
pub struct Carry<A>(pub A);

impl<A: Send> Carry<A> {
    pub fn __carry(self) -> Self {
        self
    }
}

impl<A> Carry<A> {
    pub fn new(value: A) -> Self {
        Carry(value)
    }

    pub fn into_inner(self) -> A {
        self.0
    }
}

pub trait CarryConfined<A> {
    fn __carry(self) -> Confined<A>;
}

impl<A> CarryConfined<A> for Carry<A> {
    fn __carry(self) -> Confined<A> {
        Confined::new(self.0)
    }
}

impl<A> Deref for Carry<A> {
    type Target = A;

    fn deref(&self) -> &A {
        &self.0
    }
}

impl<A> DerefMut for Carry<A> {
    fn deref_mut(&mut self) -> &mut A {
        &mut self.0
    }
}
