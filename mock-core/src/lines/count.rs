//! How many calls a line wants.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy)]
pub struct Count {
    pub(crate) min: usize,
    pub(crate) max: usize,
    /// A `never` line stops a call, where a line with no calls left lets it pass on.
    pub(crate) forbids: bool,
}

impl Count {
    pub const ONE: Count = Count::of(1, 1);
    pub const ANY: Count = Count::of(0, usize::MAX);
    pub const NEVER: Count = Count { forbids: true, ..Count::ANY };

    const fn of(min: usize, max: usize) -> Self {
        Count { min, max, forbids: false }
    }

    #[track_caller]
    pub fn exactly(calls: impl Number) -> Self {
        let calls = calls.calls();
        Count::of(calls, calls)
    }

    #[track_caller]
    pub fn at_least(min: impl Number) -> Self {
        Count::of(min.calls(), usize::MAX)
    }

    #[track_caller]
    pub fn at_most(max: impl Number) -> Self {
        Count::of(0, max.calls())
    }

    #[track_caller]
    pub fn between(min: impl Number, max: impl Number) -> Self {
        let (min, max) = (min.calls(), max.calls());
        assert!(
            min <= max,
            "`between({min}, {max})` can never be met: the smaller number comes first"
        );
        Count::of(min, max)
    }
}

#[diagnostic::on_unimplemented(message = "a count is a whole number, not `{Self}`")]
pub trait Number {
    #[track_caller]
    fn calls(self) -> usize;
}

#[diagnostic::do_not_recommend]
impl<N: TryInto<usize> + Display + Copy> Number for N {
    fn calls(self) -> usize {
        match self.try_into() {
            Ok(calls) => calls,
            Err(_) => panic!("a line cannot expect {self} calls"),
        }
    }
}

pub(crate) fn times(calls: usize) -> String {
    if calls == 1 { "once".to_owned() } else { format!("{calls} times") }
}

impl Display for Count {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            _ if self.forbids => f.write_str("forbidden"),
            (0, usize::MAX) => f.write_str("allowed"),
            (min, max) if min == max => write!(f, "expected {}", times(min)),
            (min, usize::MAX) => write!(f, "expected at least {}", times(min)),
            (0, max) => write!(f, "expected at most {}", times(max)),
            (min, max) => write!(f, "expected {min} to {max} times"),
        }
    }
}
