//! The matcher that `has!` makes.

use std::fmt::{self, Formatter};

use super::matching::{Matching, Purpose};
use crate::matchers::{Matcher, combinable};
use crate::text::indent;

pub struct Has<Check> {
    source: &'static str,
    check: Check,
}

pub fn has<T: ?Sized, Check: Fn(&mut Matching, &T) -> bool>(
    source: &'static str,
    check: Check,
) -> Has<Check> {
    Has { source, check }
}

impl<T: ?Sized, Check: Fn(&mut Matching, &T) -> bool> Matcher<T> for Has<Check> {
    fn matches(&self, actual: &T) -> bool {
        (self.check)(&mut Matching::new(Purpose::Match), actual)
    }

    fn describe(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "like `{}`", self.source)
    }

    fn explain(&self, actual: &T, f: &mut Formatter<'_>) -> fmt::Result {
        let mut matching = Matching::new(Purpose::Explain);
        (self.check)(&mut matching, actual);
        for (index, mismatch) in matching.into_findings().mismatches.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", and " })?;
            let (path, actual) = (mismatch.part.1.trim_start_matches('.'), &mismatch.actual);
            match &mismatch.difference {
                _ if path.is_empty() => f.write_str(&mismatch.explanation)?,
                Some(difference) if !mismatch.reads_at_a_glance() => {
                    write!(f, "differs in `{path}`:\n  {}", indent(difference, 2))?;
                }
                _ => write!(f, "has `{path}` {actual}, which {}", mismatch.explanation)?,
            }
        }
        Ok(())
    }
}

combinable!(Has<Check>);
