//! What a generated recorder tells `expectations!` about a method.

use std::marker::PhantomData;

use crate::answers::repeating::MustClone;
use crate::answers::shape::Shape;
use crate::impostor::{Mock, Scope, Statics, Target};
use crate::lines::{Method, Turbofish};

/// Names a mock's recorder: a type with a method for each of the trait's, which derefs to `Next`.
pub trait Recorded<Next> {
    type Recorder;
    fn recorder(next: Next) -> Self::Recorder;
}

/// Starts an expectation on a mock, a spy or `statics()`, also through references and pointers.
///
/// This is a trait, and not an inherent method, so that an editor does not offer it on the mock.
pub trait Opens<Slot> {
    type Recorder;
    fn __imposterize(&self, slot: Slot) -> (Target, Self::Recorder);
}

impl<M: Mock + Recorded<Slot>, Slot> Opens<Slot> for Statics<M> {
    type Recorder = M::Recorder;

    fn __imposterize(&self, slot: Slot) -> (Target, M::Recorder) {
        (self.target(), M::recorder(slot))
    }
}

/// Marks the recorder for the traits that further blocks implement for `Mock`.
pub struct Further<Mock>(PhantomData<Mock>);

/// Finds the recorder of one of several traits that differ only in their arguments.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have this trait with these arguments",
    note = "write the trait as it stands in `extends(..)`"
)]
pub trait Facet<Arguments> {
    type Recorder;
    fn recorder() -> Self::Recorder;
}

#[diagnostic::on_unimplemented(
    message = "several of this impostor's traits have a method of this name",
    note = "pick one, as in `one(m as Door).open()`"
)]
pub trait NamesOneMethod {}

/// What a recorder's method returns, with the `dyn Fn` types of its checks and answers.
///
/// `Mut` and `Once` are `Answer` as an `FnMut` and an `FnOnce`. `Past` is a `PhantomData` if the
/// mock records its calls. `Repeats` says whether a repeated answer must be `Clone`.
pub type Signature<Check, Answer, Mut, Once, Past = (), Repeats = MustClone> = (
    Expects,
    PhantomData<Check>,
    PhantomData<Answer>,
    PhantomData<Mut>,
    PhantomData<Once>,
    Past,
    Repeats,
);

/// Makes the result of a recorder's method, whose type says all the rest.
#[must_use]
pub fn signature<
    Check: ?Sized,
    Answer: ?Sized,
    Mut: ?Sized,
    Once: ?Sized,
    Past: Default,
    Repeats: Default,
>(
    expects: Expects,
) -> Signature<Check, Answer, Mut, Once, Past, Repeats> {
    (
        expects,
        PhantomData,
        PhantomData,
        PhantomData,
        PhantomData,
        Past::default(),
        Repeats::default(),
    )
}

/// What an ambiguous method returns, so that the rest of its line causes no further error.
pub type Ambiguous = Signature<
    (),
    dyn Fn((), Shape, ()) + Send + Sync,
    dyn FnMut((), Shape, ()),
    dyn FnOnce((), Shape, ()),
>;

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
