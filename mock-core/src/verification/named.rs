//! Finds the mock in what an expectation names, and explains the error if there is none.

use std::ops::Deref;

use super::signature::Opens;
use crate::impostor::HasHandle;

/// The `m` of `one(m)`.
pub struct Named<'a, T: ?Sized>(pub &'a T);

impl<'a, T: HasHandle + ?Sized> Named<'a, T> {
    /// Serves a mock, also behind std's pointers. It comes first, since a mock may deref to another.
    pub fn __mock(self) -> &'a T {
        self.0
    }
}

pub struct Reached;
pub struct Dereferenced<How>(How);

#[diagnostic::on_unimplemented(
    message = "an expectation needs the mock itself, and this is a `{Self}`",
    label = "is not a mock",
    note = "keep the mock in a variable of its own type, and give the code under test a clone:\n\
            `let store = MockStore::new();`\n\
            `let shared: Arc<dyn Store> = Arc::new(store.clone());`",
    note = "for a mock behind a lock, write `one(shared.lock().unwrap())`"
)]
pub trait LeadsToMock<How> {
    type Mock;
    fn mock(&self) -> &Self::Mock;
}

#[diagnostic::do_not_recommend]
impl<M: Opens<()>> LeadsToMock<Reached> for M {
    type Mock = M;

    fn mock(&self) -> &M {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<P: Deref<Target: LeadsToMock<How>>, How> LeadsToMock<Dereferenced<How>> for P {
    type Mock = <P::Target as LeadsToMock<How>>::Mock;

    fn mock(&self) -> &Self::Mock {
        P::Target::mock(self)
    }
}

/// Serves a mock behind any other `Deref`, such as a fixture's.
pub trait NamesPointer<'a, T: ?Sized> {
    fn __mock<How>(self) -> &'a T::Mock
    where
        T: LeadsToMock<How>;
}

impl<'a, T: ?Sized> NamesPointer<'a, T> for Named<'a, T> {
    fn __mock<How>(self) -> &'a T::Mock
    where
        T: LeadsToMock<How>,
    {
        self.0.mock()
    }
}
