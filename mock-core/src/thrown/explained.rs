//! Checks what a call has thrown as an argument is checked, with compile errors that fit `assert_thrown!`.

use crate::arguments::expected::Expected;
use crate::arguments::matching::Matching;
use crate::arguments::mismatch::Part;
use crate::arguments::unboxing::Holds;
use crate::text::Shown;

#[diagnostic::on_unimplemented(
    message = "this matcher does not apply to the `{E}` that the call throws",
    note = "the matcher comes first, as in `assert_thrown!(Error::NotFound(7), find(7))`",
    note = "a call that returns no `Result` throws its panic's message, a `str`; \
            an async call needs its `.await`",
    note = "inside an `anyhow::Error` or a boxed error, write `caused_by::<Error>(Error::NotFound(7))`",
    note = "write `_` for each field that has no `PartialEq`, as in `Error::Io(_)`"
)]
pub trait MatchesThrown<E: ?Sized, How>: Expected<E, How> {}

#[diagnostic::do_not_recommend]
impl<M: Expected<E, How>, E: ?Sized, How> MatchesThrown<E, How> for M {}

pub fn expect_thrown<M: MatchesThrown<E, How>, E: ?Sized, How>(
    matching: &mut Matching,
    expected: (&M, Shown<'_>),
    thrown: (&E, Shown<'_>),
) -> bool {
    matching.expect(Part(0, ""), expected, thrown)
}

#[diagnostic::on_unimplemented(
    message = "this pattern is for the type `{Whole}`, but the call throws `{Self}`",
    note = "a call that returns no `Result` throws its panic's message, a `str`; \
            an async call needs its `.await`",
    note = "inside an `anyhow::Error` or a boxed error, write `caused_by::<{Whole}>(..)` round the pattern"
)]
pub trait ThrownAs<Whole: ?Sized, How>: Holds<Whole, How> {}

#[diagnostic::do_not_recommend]
impl<E: Holds<Whole, How> + ?Sized, Whole: ?Sized, How> ThrownAs<Whole, How> for E {}

pub fn unboxed_error<Whole: ?Sized, How>(thrown: &(impl ThrownAs<Whole, How> + ?Sized)) -> &Whole {
    thrown.held()
}
