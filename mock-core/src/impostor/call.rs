//! A call on its way into the runtime, and on its way back out.

use std::any::Any;
use std::panic::Location;
use std::sync::Arc;

use super::turns::Code;
use super::{Access, Entry, ErasedAccess, mistyped, signal};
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
    pub shown: &'a [&'a Shown<'a>],
    pub fallback: Fallback,
    pub place: &'static Location<'static>,
}

/// What the generated method is to do. The call has finished when this is dropped.
pub struct Call {
    pub(super) course: Course,
    pub(super) unsettled: Option<Unsettled>,
}

#[derive(Clone, Copy)]
pub(super) enum Course {
    Answer(ErasedAccess),
    Body,
    Fallback,
}

/// A counted call that has yet to finish.
pub(super) struct Unsettled {
    pub entry: Arc<Entry>,
    /// The answer that it has taken out of the entry, and its index there.
    pub turn: Option<(usize, Code)>,
}

impl Call {
    pub(super) const UNCOUNTED_BODY: Call = Call { course: Course::Body, unsettled: None };
    pub(super) const UNCOUNTED_FALLBACK: Call = Call { course: Course::Fallback, unsettled: None };

    /// Only if it [`has_answer`](Self::has_answer). Is compiled for each signature, so it is short.
    pub fn answer<Dyn: ?Sized + 'static>(&mut self) -> &mut Dyn {
        let Some(Access(access)) = self.access().downcast_ref::<Access<Dyn>>() else { mistyped() };
        access(self.state())
    }

    /// Answers in one step, which leaves the method less to compile.
    pub fn reply<Dyn, Receiver, Shape, Arguments, R>(
        mut self,
        default: fn() -> R,
        receiver: Receiver,
        shape: Shape,
        arguments: Arguments,
    ) -> R
    where
        Dyn: FnMut(Receiver, Shape, Arguments) -> R + ?Sized + 'static,
    {
        match self.access().downcast_ref::<Access<Dyn>>() {
            Some(Access(access)) => access(self.state())(receiver, shape, arguments),
            None => default(),
        }
    }

    fn access(&self) -> &'static dyn Any {
        if let Course::Answer(access) = self.course { access } else { &() }
    }

    fn state(&mut self) -> &mut dyn Any {
        match &mut self.unsettled {
            Some(Unsettled { turn: Some((_, state)), .. }) => &mut **state,
            _ => &mut self.course,
        }
    }

    pub fn runs_body(&self) -> bool {
        matches!(self.course, Course::Body)
    }

    pub fn has_answer(&self) -> bool {
        matches!(self.course, Course::Answer(_))
    }

    pub(crate) fn line(&self) -> Option<Arc<Line>> {
        Some(Arc::clone(&self.unsettled.as_ref()?.entry.line))
    }
}

impl Drop for Unsettled {
    fn drop(&mut self) {
        let entry: &Entry = &self.entry;
        if let Some((index, code)) = self.turn.take() {
            entry.answers[index].put_back(code);
        }
        entry.line.settle();
        signal::notify();
    }
}
