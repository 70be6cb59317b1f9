//! Letting a function or a range stand wherever a matcher does.

use std::any::type_name;
use std::fmt::{self, Debug, Formatter};
use std::marker::PhantomData;
use std::ops::{Deref, Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};

use super::accepts::Accepts;
use super::order::{Compares, is_in_range};
use crate::text::{brief, short_type_name};

pub struct ByFunction<How>(PhantomData<How>);
pub struct ByRange<How>(PhantomData<How>);

pub struct OfReference;
pub struct OfTarget;
pub struct OfCopy;

pub trait Holds<T: ?Sized, How> {
    fn holds_for(&self, actual: &T) -> bool;
}

impl<T: ?Sized, F: Fn(&T) -> bool> Holds<T, OfReference> for F {
    fn holds_for(&self, actual: &T) -> bool {
        self(actual)
    }
}

impl<T: Deref, F: Fn(&T::Target) -> bool> Holds<T, OfTarget> for F {
    fn holds_for(&self, actual: &T) -> bool {
        self(actual)
    }
}

impl<T: Copy, F: Fn(T) -> bool> Holds<T, OfCopy> for F {
    fn holds_for(&self, actual: &T) -> bool {
        self(*actual)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, F: Holds<T, How>, How> Accepts<T, ByFunction<How>> for F {
    fn accepts(&self, actual: &T) -> bool {
        self.holds_for(actual)
    }

    fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = short_type_name(type_name::<F>());
        if name.contains(['{', '(']) {
            f.write_str("accepted by the predicate")
        } else {
            write!(f, "accepted by `{name}`")
        }
    }

    fn write_explanation(&self, _: &T, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("is not ")?;
        Accepts::<T, ByFunction<How>>::write_description(self, f)
    }

    fn only_value(&self) -> Option<Box<dyn Debug + '_>> {
        None
    }
}

// A range has no order, so one that is compared with a range is taken for a value.
macro_rules! accepts_what_is_in {
    ($($range:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: ?Sized, V: Compares<T, How> + Debug, How> Accepts<T, ByRange<How>> for $range<V> {
            fn accepts(&self, actual: &T) -> bool {
                is_in_range(self, actual)
            }

            fn write_description(&self, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "in the range {}", brief(self))
            }

            fn write_explanation(&self, _: &T, f: &mut Formatter<'_>) -> fmt::Result {
                write!(f, "is not in the range {}", brief(self))
            }

            fn only_value(&self) -> Option<Box<dyn Debug + '_>> {
                None
            }
        }
    )*};
}

accepts_what_is_in!(Range, RangeInclusive, RangeFrom, RangeTo, RangeToInclusive);
