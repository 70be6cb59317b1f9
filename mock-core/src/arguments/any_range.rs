//! An `impl RangeBounds` argument, as a line sees it.

use std::fmt::{self, Debug, Formatter};
use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};

/// Equals each kind of range that has the same bounds.
#[derive(Clone, Copy)]
pub struct AnyRange<T>(Bound<T>, Bound<T>);

impl<T: Copy> AnyRange<T> {
    pub fn of(range: &(impl RangeBounds<T> + ?Sized)) -> Self {
        AnyRange(range.start_bound().cloned(), range.end_bound().cloned())
    }
}

impl<T> RangeBounds<T> for AnyRange<T> {
    fn start_bound(&self) -> Bound<&T> {
        self.0.as_ref()
    }

    fn end_bound(&self) -> Bound<&T> {
        self.1.as_ref()
    }
}

macro_rules! equals {
    ($($range:ty),*) => {$(
        impl<T: PartialEq> PartialEq<$range> for AnyRange<T> {
            fn eq(&self, other: &$range) -> bool {
                (self.start_bound(), self.end_bound()) == (other.start_bound(), other.end_bound())
            }
        }
    )*};
}

equals!(Range<T>, RangeInclusive<T>, RangeFrom<T>, RangeTo<T>, RangeToInclusive<T>, RangeFull);

impl<T: Debug> Debug for AnyRange<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Bound::Included(start) => write!(f, "{start:?}")?,
            Bound::Excluded(_) => return (&self.0, &self.1).fmt(f),
            Bound::Unbounded => {}
        }
        match &self.1 {
            Bound::Included(end) => write!(f, "..={end:?}"),
            Bound::Excluded(end) => write!(f, "..{end:?}"),
            Bound::Unbounded => f.write_str(".."),
        }
    }
}
