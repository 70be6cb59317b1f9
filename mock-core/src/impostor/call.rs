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
    pub shown: &'a [&'a Shown<'a>],
    pub fallback: Fallback,
    pub place: &'static Location<'static>,
}

/// What the generated method is to do. The call has finished when this is dropped.
pub struct Call {
    course: Course,
    /// The answer's [`Access`], or else anything.
    access: ErasedAccess,
    unsettled: Option<Unsettled>,
}

#[derive(Clone, Copy)]
pub(super) enum Course {
    Answer,
    Body,
    Fallback,
}

/// Gets at an answer's closure: in the call's state, or afresh if it has none.
pub struct Access<Dyn: ?Sized + 'static>(pub fn(&mut Call) -> &mut Dyn);

pub(crate) type ErasedAccess = &'static (dyn Any + Sync);

/// A counted call that has yet to finish.
pub(super) struct Unsettled {
    pub entry: Arc<Entry>,
    /// The answer that it has taken out of the entry, and its index there.
    pub turn: Option<(usize, Code)>,
}

impl Call {
    pub(super) const UNCOUNTED_BODY: Call = Call::without_answer(Course::Body, None);
    pub(super) const UNCOUNTED_FALLBACK: Call = Call::without_answer(Course::Fallback, None);

    pub(super) const fn without_answer(course: Course, unsettled: Option<Unsettled>) -> Self {
        Call { course, access: &(), unsettled }
    }

    #[inline(always)]
    pub(super) fn with_answer(access: ErasedAccess, unsettled: Option<Unsettled>) -> Self {
        Call { course: Course::Answer, access, unsettled }
    }

    /// Is compiled for each signature, as the next two are, so it does as little as it can.
    pub fn answer<Dyn: ?Sized + 'static>(&mut self) -> Option<&mut Dyn> {
        match <dyn Any>::downcast_ref::<Access<Dyn>>(self.access) {
            Some(Access(access)) => Some(access(self)),
            None => None,
        }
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
        match <dyn Any>::downcast_ref::<Access<Dyn>>(self.access) {
            Some(Access(access)) => access(&mut self)(receiver, shape, arguments),
            None => default(),
        }
    }

    /// The [`Access`] of an answer that has state.
    pub(crate) fn stored<Dyn: ?Sized + 'static>(&mut self) -> &mut Dyn {
        let Some(answer) = self.state().downcast_mut::<Box<Dyn>>() else { mistyped() };
        answer
    }

    fn state(&mut self) -> &mut dyn Any {
        let Some(Unsettled { turn: Some((_, state)), .. }) = &mut self.unsettled else {
            mistyped()
        };
        &mut **state
    }

    pub fn runs_body(&self) -> bool {
        matches!(self.course, Course::Body)
    }

    pub fn has_answer(&self) -> bool {
        matches!(self.course, Course::Answer)
    }

    pub(crate) fn line(&self) -> Option<Arc<Line>> {
        Some(Arc::clone(&self.unsettled.as_ref()?.entry.line))
    }
}

fn mistyped() -> ! {
    unreachable!("an answer is stored with the `Access` for its type")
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
