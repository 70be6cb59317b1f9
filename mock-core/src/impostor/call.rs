//! A call on its way into the runtime, and on its way back out.

use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Entry;
use super::turns::Turn;
use crate::arguments::matching::Arguments;
use crate::erased::ErasedClosure;
use crate::lines::{Line, Method, Turbofish};
use crate::ownership::Entered;
use crate::signal;
use crate::text::Shown;

/// What a method can do when no line answers.
#[derive(Clone, Copy, PartialEq)]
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
    counted: Option<Counted>,
    /// The flag in a recording, for when the call's future is first polled.
    pub(crate) recorded_as_polled: Option<Arc<AtomicBool>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Course {
    Answer,
    Body,
    Fallback,
}

/// A call that a line has taken, and that has yet to finish.
pub(super) struct Counted {
    pub entry: Arc<Entry>,
    pub number: usize,
    pub turn: Option<Turn>,
    pub in_answer: Option<Entered>,
}

impl Call {
    /// A call that goes on to a body or a real object without a look at the lines.
    pub const PASSED_ON: Call = Call::new(Course::Fallback, None);

    pub(super) const fn new(course: Course, counted: Option<Counted>) -> Self {
        Call { course, counted, recorded_as_polled: None }
    }

    pub fn answer<Dyn: Send + Sync + ?Sized + 'static>(&self) -> Option<&Dyn> {
        Some(self.code()?.downcast_ref::<Box<Dyn>>()?)
    }

    /// Answers in one step, which leaves the method less to compile.
    pub fn reply<Dyn, Receiver, Shape, Arguments, R>(
        self,
        default: fn() -> R,
        receiver: Receiver,
        shape: Shape,
        arguments: Arguments,
    ) -> R
    where
        Dyn: Fn(Receiver, Shape, Arguments) -> R + Send + Sync + ?Sized + 'static,
    {
        let Some(code) = self.code() else { return default() };
        match code.downcast_ref::<Box<Dyn>>() {
            Some(answer) => (**answer)(receiver, shape, arguments),
            None => default(),
        }
    }

    fn code(&self) -> Option<&dyn ErasedClosure> {
        let (Course::Answer, Some(counted)) = (self.course, &self.counted) else { return None };
        counted.entry.answer_for(counted.number)?.code.as_deref()
    }

    pub fn runs_body(&self) -> bool {
        self.course == Course::Body
    }

    pub fn has_answer(&self) -> bool {
        self.course == Course::Answer
    }

    pub(crate) fn line(&self) -> Option<Arc<Line>> {
        Some(Arc::clone(&self.counted.as_ref()?.entry.line))
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.entry.line.finish(self.number);
        signal::notify();
    }
}
