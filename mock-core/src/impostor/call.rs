//! A call on its way into the runtime, and on its way back out.

use std::any::Any;
use std::panic::Location;
use std::sync::Arc;

use super::turns::Code;
use super::{Entry, signal};
use crate::arguments::inquiry::Arguments;
use crate::lines::{Line, Method, Turbofish};
use crate::text::Shown;

/// What a method can do when no line answers.
#[derive(Clone, Copy)]
pub enum Fallback {
    Nothing,
    Default,
    /// It is a spy's.
    RealObject,
}

/// A call as the generated method describes it.
pub(crate) struct Site<'a> {
    pub method: &'static Method,
    pub turbofish: Option<&'a Turbofish>,
    pub arguments: &'a dyn Arguments,
    pub shown: &'a [Shown<'a>],
    pub fallback: Fallback,
    pub place: &'static Location<'static>,
}

/// What the generated method is to do. The call has finished when this is dropped.
pub struct Call {
    pub(super) taken_by: Option<Arc<Entry>>,
    pub(super) course: Course,
}

pub(super) enum Course {
    Answer { index: usize, code: Code },
    Body,
    Fallback,
}

impl Call {
    pub(super) const UNCOUNTED_BODY: Call = Call { taken_by: None, course: Course::Body };
    pub(super) const UNCOUNTED_FALLBACK: Call = Call { taken_by: None, course: Course::Fallback };

    /// Is compiled for each signature, so it does as little as it can.
    pub fn answer<Answer: ?Sized + 'static>(&mut self) -> Option<&mut Box<Answer>> {
        self.code().downcast_mut()
    }

    fn code(&mut self) -> &mut dyn Any {
        match &mut self.course {
            Course::Answer { code, .. } => &mut **code,
            other => other,
        }
    }

    pub fn runs_body(&self) -> bool {
        matches!(self.course, Course::Body)
    }

    pub fn has_answer(&self) -> bool {
        matches!(self.course, Course::Answer { .. })
    }

    pub(crate) fn line(&self) -> Option<Arc<Line>> {
        self.taken_by.as_ref().map(|entry| Arc::clone(&entry.line))
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        let Some(entry) = &self.taken_by else { return };
        let entry: &Entry = entry;
        if let Course::Answer { index, code } =
            std::mem::replace(&mut self.course, Course::Fallback)
        {
            entry.answers[index].put_back(code);
        }
        entry.line.settle();
        signal::notify();
    }
}
