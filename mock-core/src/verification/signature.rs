//! What a generated recorder tells `expectations!` about a method.

use std::any::Any;
use std::marker::PhantomData;

use crate::answers::shape::Shape;
use crate::answers::stored::{Confined, Hint};
use crate::arguments::inquiry::ErasedCheck;
use crate::impostor::{Closure, Mock, Scope, Statics, Target};
use crate::lines::{Method, Turbofish};

/// Names a mock's recorder: a type with a method for each of the trait's, which derefs to `Next`.
pub trait Recorded<Next> {
    type Recorder;
    fn recorder(next: Next) -> Self::Recorder;
}

impl<M: Mock + Recorded<()>> Statics<M> {
    #[doc(hidden)]
    pub fn __imposterize(&self) -> (Target, M::Recorder) {
        (self.target(), M::recorder(()))
    }
}

#[diagnostic::on_unimplemented(
    message = "several of this impostor's traits have a method of this name",
    note = "pick one, as in `one(m as Door).open()`"
)]
pub trait NamesOneMethod {}

/// What such a method is declared to return, so that the rest of its line causes no further error.
pub type Ambiguous =
    (Expects, Signature<(), dyn FnMut((), Shape, ()) + Send, dyn FnOnce((), Shape, ())>);

/// Lets a mock that extends this one name a type of its signatures without importing it.
///
/// `'only` is the type's lifetime parameter, if it has one.
pub trait TypeOf<'only, const INDEX: usize> {
    type Type: ?Sized;
}

pub struct Expects {
    pub(super) method: &'static Method,
    pub(super) turbofish: Option<Turbofish>,
    /// For a method without a receiver: finds the impostor of the trait that declares it.
    pub(super) statics: Option<fn(Scope) -> Target>,
}

impl Expects {
    #[must_use]
    pub fn method(method: &'static Method) -> Self {
        Expects { method, turbofish: None, statics: None }
    }

    #[must_use]
    pub fn keyed(self, turbofish: Turbofish) -> Self {
        Expects { turbofish: Some(turbofish), ..self }
    }

    #[must_use]
    pub fn of_statics<M: Mock>(self) -> Self {
        Expects { statics: Some(Scope::impostor_of::<M>), ..self }
    }
}

#[diagnostic::on_unimplemented(
    message = "`verify!` needs an impostor that records its calls",
    note = "write `#[imposter(record)]` on the trait"
)]
pub trait Records {
    type Check: ?Sized + 'static;
}

#[diagnostic::do_not_recommend]
impl<Check: ?Sized + 'static> Records for Box<Check> {
    type Check = Check;
}

/// What a recorder's method returns: the `dyn Fn` types of the method's checks and answers.
///
/// `Once` is `Answer` as an `FnOnce`, and `Past` is the check of a recorded call, in a box.
pub struct Signature<Check: ?Sized, Answer: ?Sized, Once: ?Sized, Past = ()>(
    pub PhantomData<fn(&Check, &Answer, &Once, Past)>,
);

impl<Check: ?Sized, Answer: ?Sized, Once: ?Sized, Past> Signature<Check, Answer, Once, Past> {
    pub fn types_check(&self, _closure: &Hint<Check, Check>) {}

    pub fn types_repeating(&self, _closure: &Hint<Answer, Answer>) {}

    pub fn types_once(&self, _closure: &Hint<Once, Once>) {}

    pub fn past_check(&self, check: Box<Past::Check>) -> ErasedCheck
    where
        Past: Records,
    {
        Box::new(Confined::new(check))
    }

    pub fn check(&self, check: Box<Check>) -> ErasedCheck
    where
        Check: Send + Sync + 'static, // A line outlives its block: match a borrow with `&variable`.
    {
        Box::new(check)
    }

    pub fn answer(&self, answer: Box<Answer>) -> Closure
    where
        Answer: Send + 'static,
    {
        Closure::Stateful(Box::new(answer))
    }

    /// For an answer that stores nothing. Its boxes have no size, so leaking them loses nothing.
    pub fn stateless_answer<Make>(&self, make: Make) -> Closure
    where
        Make: Fn() -> Box<Answer> + Sync + 'static,
        Answer: Send + 'static,
    {
        // What looked like a constant may be a variable with a capital letter.
        if const { size_of::<Make>() > 0 } {
            return self.answer(make());
        }
        Closure::Stateless(Box::leak(Box::new(move |place: &mut dyn Any| {
            if let Some(place) = place.downcast_mut::<Option<&mut Answer>>() {
                *place = Some(Box::leak(make()));
            }
        })))
    }
}
