//! What may be written as an argument. Unlike inside a matcher, a value needs no `Debug` here.

use super::mismatch::{Mismatch, Part};
use crate::matchers::accepts::{Accepts, ByMatcher, ByTarget, ByValue};
use crate::matchers::downcast::ByDowncast;
use crate::matchers::equality::Equals;
use crate::matchers::implicit::{ByFunction, ByRange};
use crate::matchers::matcher::words;
use crate::text::Shown;

#[diagnostic::on_unimplemented(
    message = "this cannot be compared with a value of type `{T}`",
    label = "neither a value that `{T}` can equal, nor a matcher for it",
    note = "if `{T}` lacks `PartialEq`, derive it, or write `_`, \
            a closure such as `|x| x.id == 7`, or `pattern!(..)`",
    note = "a struct or a variant that is spelt out needs no `PartialEq`; \
            write `_` for each field that has none",
    note = "to assert on what a lock's guard or another pointer leads to, write `*guard`"
)]
pub trait Expected<T: ?Sized, How> {
    const CAPTURES: bool = false;

    fn is_met_by(&self, actual: &T) -> bool;

    fn mismatch(
        &self,
        part: Part,
        shown: Shown<'_>,
        actual: &T,
        shown_actual: Shown<'_>,
    ) -> Mismatch;

    fn capture(&self, _actual: &T, _call: u64) {}
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, V: Equals<T, How> + ?Sized, How> Expected<T, ByValue<How>> for V {
    fn is_met_by(&self, actual: &T) -> bool {
        self.equals(actual)
    }

    fn mismatch(&self, part: Part, shown: Shown<'_>, _: &T, actual: Shown<'_>) -> Mismatch {
        Mismatch::of_value(part, shown, actual)
    }
}

macro_rules! expected_matcher {
    ($($how:ident $(<$inner:ident>)?),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ?Sized, M, $($inner)?> Expected<T, $how<$($inner)?>> for M
        where
            M: Accepts<T, $how<$($inner)?>>,
        {
            fn is_met_by(&self, actual: &T) -> bool {
                self.accepts(actual)
            }

            fn mismatch(&self, part: Part, _: Shown<'_>, actual: &T, shown: Shown<'_>) -> Mismatch {
                let wanted = words(|f| self.write_description(f));
                let explanation = words(|f| self.write_explanation(actual, f));
                let mismatch = Mismatch::of_matcher(part, &wanted, shown, &explanation);
                match self.only_value() {
                    Some(value) => mismatch.with_difference(&value, shown),
                    None => mismatch,
                }
            }
        }
    )*};
}

expected_matcher!(ByMatcher, ByTarget, ByDowncast, ByFunction<How>, ByRange<How>);
