//! Gives an error of its own to each matcher that is often tried on the wrong kind of argument.
//!
//! The macros use [`Explained`] in place of `Compared` where a name suggests one of these. The check
//! is the same, and only the compiler's message differs.

use super::captor::Capture;
use super::expected::Expected;
use super::matching::Matching;
use super::mismatch::Part;
use crate::matchers::identity::SameInstance;
use crate::matchers::text::Text;
use crate::text::Shown;

/// Holds what the test wrote for an argument, and how a report shows that.
pub struct Explained<'a, V: ?Sized>(pub &'a V, pub Shown<'a>);

#[diagnostic::on_unimplemented(
    message = "this captor cannot keep a copy of this `{T}`",
    label = "needs an argument that is `Clone`, and a `Captor` of the owned type",
    note = "a `&str` is kept in a `Captor<String>`, and a `&[u8]` in a `Captor<Vec<u8>>`",
    note = "without `Clone`, write `_` here, and have the answer hand the argument over:\n\
            `let (sender, received) = std::sync::mpsc::channel();` before the block,\n\
            `.answers(move |email| sender.send(email).unwrap())` in it,\n\
            and `received.try_recv().unwrap()` after the call"
)]
pub trait Captures<T: ?Sized, How>: Expected<T, How> {}

#[diagnostic::on_unimplemented(
    message = "this matcher is for text, and a `{T}` is not text",
    label = "takes a `&str` or a `String`",
    note = "for an item of a slice or another collection, write `has_item(..)`",
    note = "for the text of an error or another value, write `message(..)` or `displays_as(..)` round it",
    note = "for what an `Option` or a `Result` holds, write `Some(..)`, `Ok(..)` or `Err(..)` round it"
)]
pub trait MatchesText<T: ?Sized, How>: Expected<T, How> {}

#[diagnostic::on_unimplemented(
    message = "`same_instance` was not given a pointer of the kind that this `{T}` argument is",
    label = "leads to another type",
    note = "for a `&dyn Shape` argument, write `&square as &dyn Shape`, or `&*boxed as &dyn Shape`",
    note = "for an `Arc` or an `Rc` argument, give a reference to one"
)]
pub trait Identifies<T: ?Sized, How>: Expected<T, How> {}

macro_rules! explained_by {
    ($($bound:ident: $matcher:ident $(<$param:ident>)?),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ?Sized, V: Expected<T, How>, How> $bound<T, How> for V {}

        impl<$($param)?> Explained<'_, $matcher<$($param)?>> {
            pub fn __expect<T: ?Sized, How>(
                self,
                matching: &mut Matching,
                part: Part,
                actual: (&T, Shown<'_>),
            ) -> bool
            where
                $matcher<$($param)?>: $bound<T, How>,
            {
                matching.expect(part, (self.0, self.1), actual)
            }
        }
    )*};
}

explained_by!(Captures: Capture<Owned>, MatchesText: Text, Identifies: SameInstance<Kind>);

/// Serves the user's own function or method that has the name of such a matcher.
pub trait Unexplained<V: ?Sized> {
    fn __expect<T: ?Sized, How>(
        self,
        matching: &mut Matching,
        part: Part,
        actual: (&T, Shown<'_>),
    ) -> bool
    where
        V: Expected<T, How>;
}

impl<V: ?Sized> Unexplained<V> for Explained<'_, V> {
    fn __expect<T: ?Sized, How>(
        self,
        matching: &mut Matching,
        part: Part,
        actual: (&T, Shown<'_>),
    ) -> bool
    where
        V: Expected<T, How>,
    {
        matching.expect(part, (self.0, self.1), actual)
    }
}
