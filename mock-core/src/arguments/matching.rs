//! One run of a check over a call's arguments.

use std::marker::PhantomData;

use super::expected::Expected;
use super::mismatch::{Mismatch, Part};
use crate::erased::ErasedClosure;
use crate::text::{Shown, brief};

#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    /// Stop at the first mismatch.
    Match,
    /// List the mismatches, without text.
    Count,
    Explain,
    /// Render the arguments, for a method whose own signature promises no `Debug`.
    Show,
    /// The call was accepted: let captors copy. Its serial keeps all of them in one order.
    Capture(u64),
}

/// Stands for `.with(..)`, which is about all arguments.
const ALL_ARGUMENTS: Part = Part(usize::MAX, "");

/// Each method returns whether the check should go on.
pub struct Matching {
    pub(super) purpose: Purpose,
    pub(crate) met_captor: bool,
    /// An argument that the check needed, but that no copy was recorded of.
    pub(crate) missing_copy: Option<usize>,
    findings: Option<Box<Findings>>,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub mismatches: Vec<Mismatch>,
    pub shown: Vec<(usize, String)>,
}

impl Matching {
    pub(crate) fn new(purpose: Purpose) -> Self {
        Matching { purpose, met_captor: false, missing_copy: None, findings: None }
    }

    pub(crate) fn into_findings(self) -> Findings {
        self.findings.map_or_else(Findings::default, |findings| *findings)
    }

    /// Checks a value, a matcher or a captor.
    pub(crate) fn expect<T: ?Sized, V: Expected<T, How> + ?Sized, How>(
        &mut self,
        part: Part,
        (expected, shown_expected): (&V, Shown<'_>),
        (actual, shown_actual): (&T, Shown<'_>),
    ) -> bool {
        self.met_captor |= V::CAPTURES;
        match self.purpose {
            Purpose::Match => expected.is_met_by(actual),
            Purpose::Capture(call) => {
                expected.capture(actual, call);
                true
            }
            Purpose::Show => self.show(part, shown_actual),
            Purpose::Count => expected.is_met_by(actual) || self.refuse(part, "", shown_actual),
            Purpose::Explain => {
                expected.is_met_by(actual)
                    || self.note(expected.mismatch(part, shown_expected, actual, shown_actual))
            }
        }
    }

    /// Whether predicates and patterns are to be evaluated at all.
    pub fn judges(&self) -> bool {
        !matches!(self.purpose, Purpose::Show | Purpose::Capture(_))
    }

    /// `.with(..)` may rely on the arguments having matched.
    pub fn judges_together(&self) -> bool {
        self.judges() && self.findings.is_none()
    }

    /// Notes that `actual` is not `wanted`.
    pub fn refuse(&mut self, part: Part, wanted: &str, actual: Shown<'_>) -> bool {
        match self.purpose {
            Purpose::Match => false,
            Purpose::Show | Purpose::Capture(_) => true,
            Purpose::Count => self.note(Mismatch::new(part, String::new(), String::new())),
            Purpose::Explain => self.note(Mismatch::new(part, wanted.to_owned(), brief(&actual))),
        }
    }

    pub fn refuse_together(&mut self, wanted: &str) -> bool {
        self.refuse(ALL_ARGUMENTS, wanted, Shown::TypeName(|| ""))
    }

    pub fn lacks_copy(&mut self, argument: usize) -> bool {
        self.missing_copy = Some(argument);
        false
    }

    fn show(&mut self, Part(argument, path): Part, actual: Shown<'_>) -> bool {
        if let (Shown::Value(value, _), "") = (actual, path) {
            self.findings.get_or_insert_default().shown.push((argument, brief(value)));
        }
        true
    }

    fn note(&mut self, mismatch: Mismatch) -> bool {
        self.findings.get_or_insert_default().mismatches.push(mismatch);
        true
    }
}

/// A call's arguments, as the runtime sees them.
pub trait Arguments {
    fn check(&self, check: &dyn ErasedClosure, matching: &mut Matching) -> bool;
}

/// A tuple of references, and the type of closure that checks it.
pub struct Args<'a, Check: ?Sized, Tuple>(pub &'a Tuple, pub PhantomData<Check>);

impl<Check, Tuple: Copy> Arguments for Args<'_, Check, Tuple>
where
    Check: Fn(&mut Matching, Tuple) -> bool + Send + Sync + ?Sized + 'static,
{
    fn check(&self, check: &dyn ErasedClosure, matching: &mut Matching) -> bool {
        match check.downcast_ref::<Box<Check>>() {
            Some(check) => (**check)(matching, *self.0),
            None => false,
        }
    }
}
