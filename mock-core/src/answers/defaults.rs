//! The answer of a line that states none.

use std::marker::PhantomData;
use std::task::Poll;

use crate::impostor::Fallback;
use crate::probe::falls_back;

pub struct OwnDefault;
pub struct OkOf<How>(PhantomData<How>);
pub struct ReadyOf<How>(PhantomData<How>);

#[diagnostic::on_unimplemented(
    message = "this line needs an answer, since `{Self}` has no default",
    label = "the result has no default answer",
    note = "add `.returns(..)`, `.answers(..)` or `.panics(..)`"
)]
pub trait DefaultAnswer<How> {
    fn default_answer() -> Self;
}

#[diagnostic::do_not_recommend]
impl<R: Default> DefaultAnswer<OwnDefault> for R {
    fn default_answer() -> Self {
        R::default()
    }
}

#[diagnostic::do_not_recommend]
impl<T: DefaultAnswer<How>, E, How> DefaultAnswer<OkOf<How>> for Result<T, E> {
    fn default_answer() -> Self {
        Ok(T::default_answer())
    }
}

#[diagnostic::do_not_recommend]
impl<T: DefaultAnswer<How>, How> DefaultAnswer<ReadyOf<How>> for Poll<T> {
    fn default_answer() -> Self {
        Poll::Ready(T::default_answer())
    }
}

/// Finds a result's default answer.
pub struct DefaultOf<R>(WrappedDefaultOf<R>);
pub struct WrappedDefaultOf<R>(ReadyOkDefaultOf<R>);
pub struct ReadyOkDefaultOf<R>(NoDefault<R>);
pub struct NoDefault<R>(PhantomData<fn() -> R>);

falls_back! {
    DefaultOf<R> => WrappedDefaultOf<R>;
    WrappedDefaultOf<R> => ReadyOkDefaultOf<R>;
    ReadyOkDefaultOf<R> => NoDefault<R>;
}

impl<R> DefaultOf<R> {
    pub const PROBE: Self = DefaultOf(WrappedDefaultOf(ReadyOkDefaultOf(NoDefault(PhantomData))));
}

impl<R: Default> DefaultOf<R> {
    pub fn __find(&self) -> Found<R> {
        Found { fallback: Fallback::Default, make: R::default }
    }
}

impl<T: Default, E> WrappedDefaultOf<Result<T, E>> {
    pub fn __find(&self) -> Found<Result<T, E>> {
        Found { fallback: Fallback::Default, make: || Ok(T::default()) }
    }
}

impl<T: Default> WrappedDefaultOf<Poll<T>> {
    pub fn __find(&self) -> Found<Poll<T>> {
        Found { fallback: Fallback::Default, make: || Poll::Ready(T::default()) }
    }
}

impl<T: Default, E> ReadyOkDefaultOf<Poll<Result<T, E>>> {
    pub fn __find(&self) -> Found<Poll<Result<T, E>>> {
        Found { fallback: Fallback::Default, make: || Poll::Ready(Ok(T::default())) }
    }
}

impl<R> NoDefault<R> {
    pub fn __find(&self) -> Found<R> {
        Found { fallback: Fallback::Nothing, make: refused }
    }
}

pub struct Found<R> {
    pub fallback: Fallback,
    pub make: fn() -> R,
}

pub(crate) fn refused<R>() -> R {
    unreachable!("a call without an answer is refused before it gets here")
}
