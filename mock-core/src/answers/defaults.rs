//! The answer of a line that states none.

use std::marker::PhantomData;
use std::ops::Deref;

use crate::impostor::Fallback;

pub struct OwnDefault;
pub struct OkOf<How>(PhantomData<How>);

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

/// Finds a result's default answer. It derefs to the next candidate while the bounds do not hold.
pub struct DefaultOf<R>(OkDefaultOf<R>);
pub struct OkDefaultOf<R>(NoDefault<R>);
pub struct NoDefault<R>(PhantomData<fn() -> R>);

impl<R> DefaultOf<R> {
    pub const PROBE: Self = DefaultOf(OkDefaultOf(NoDefault(PhantomData)));
}

impl<R: Default> DefaultOf<R> {
    pub fn __find(&self) -> Found<R> {
        Found { fallback: Fallback::Default, make: R::default }
    }
}

impl<R> Deref for DefaultOf<R> {
    type Target = OkDefaultOf<R>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T: Default, E> OkDefaultOf<Result<T, E>> {
    pub fn __find(&self) -> Found<Result<T, E>> {
        Found { fallback: Fallback::Default, make: || Ok(T::default()) }
    }
}

impl<R> Deref for OkDefaultOf<R> {
    type Target = NoDefault<R>;

    fn deref(&self) -> &Self::Target {
        &self.0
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
