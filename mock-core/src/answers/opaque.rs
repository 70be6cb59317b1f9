//! Stand-ins for values whose type the caller chooses, and which no line can therefore name.

use std::fmt::{self, Debug, Formatter};

use parking_lot::Mutex;

use crate::serial::next_serial;

/// A value that only `_` matches. An answer can pass it on, and nothing else.
pub struct Opaque(u64);

impl Opaque {
    pub const UNSEEN: Opaque = Opaque(0);
}

impl Debug for Opaque {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("_")
    }
}

/// Stands in a result for what no safe code can supply.
#[derive(Clone)]
pub enum Unanswerable {}

pub fn unanswerable<T>(impossible: Unanswerable) -> T {
    match impossible {}
}

/// Stands in a result for a type that is known only to be `Default`.
#[derive(Clone, Default)]
pub struct DefaultOnly;

/// Keeps the real values behind the [`Opaque`]s of one call.
pub struct Stash<Holder>(Mutex<Vec<(u64, Holder)>>);

impl<Holder> Default for Stash<Holder> {
    fn default() -> Self {
        Stash(Mutex::default())
    }
}

impl<Holder> Stash<Holder> {
    pub fn put(&self, value: Holder) -> Opaque {
        let id = next_serial();
        self.0.lock().push((id, value));
        Opaque(id)
    }

    #[track_caller]
    #[expect(clippy::needless_pass_by_value, reason = "each opaque value is good for one real one")]
    pub fn take(&self, opaque: Opaque) -> Holder {
        let mut values = self.0.lock();
        let at = values.iter().position(|(id, _)| *id == opaque.0);
        let at =
            at.expect("an answer passed on an opaque value of another call, or of another type");
        values.swap_remove(at).1
    }
}

/// `<fn(&'s ()) -> R as Returns>::Output` is `R` with its hidden lifetimes set to `'s`, by elision.
pub trait Returns {
    type Output;
}

impl<Input, R> Returns for fn(Input) -> R {
    type Output = R;
}

/// Names the type `!`.
pub type Never = <fn(()) -> ! as Returns>::Output;

/// The `dyn` type of an `impl Sized` result.
pub trait Anything {}

impl<T> Anything for T {}

pub fn converted_vec<I: IntoIterator, T>(items: I, convert: impl FnMut(I::Item) -> T) -> Vec<T> {
    items.into_iter().map(convert).collect()
}

/// Gives an `impl Trait` result one type, whether it comes from an answer or from elsewhere.
pub use either::Either;
