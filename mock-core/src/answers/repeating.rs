//! Decides what becomes of a value that is not `Clone`, in an answer that may be given more than once.
//!
//! By default the compiler refuses it. A `migrated` mock gives it to the first call and fails the
//! next one, as mockall's `return_once` does. The method's signature holds one of the two markers
//! here, and an inherent method comes before a trait's, so the types decide which applies.

use super::stored::Stored;
use crate::verification::LineBuilder;

/// Marks a method whose repeated answers must be `Clone`.
#[derive(Clone, Copy, Default)]
pub struct MustClone;

/// Marks a method whose answer is moved out if it cannot be cloned.
#[derive(Clone, Copy, Default)]
pub struct MayMove;

/// Holds for the values that are cloned for each call.
pub trait Clones<V> {}

impl<V> Clones<V> for MustClone {}
impl<V: Clone> Clones<V> for MayMove {}

/// A stored value beside the marker of its method.
pub struct Repeated<Marker, V>(pub Marker, pub Stored<V>);

impl<Marker: Clones<V>, V> Repeated<Marker, V> {
    pub fn __for_calls(self, _: &mut LineBuilder<'_>) -> Stored<V> {
        self.1
    }
}

pub trait MovedOut<V> {
    fn __for_calls(self, line: &mut LineBuilder<'_>) -> Once<V>;
}

impl<V> MovedOut<V> for Repeated<MayMove, V> {
    fn __for_calls(self, line: &mut LineBuilder<'_>) -> Once<V> {
        line.give_last_answer_once();
        Once(self.1)
    }
}

/// A value for one call. The dispatch refuses a second call before that gets here.
pub struct Once<V>(Stored<V>);

impl<V: 'static> Once<V> {
    pub fn give(&self) -> V {
        self.0.take()
    }
}
