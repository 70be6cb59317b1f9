//! Giving a line its check and its answers.
//!
//! Each `PhantomData` comes from the recorder, and tells a closure its signature.

use std::marker::PhantomData;

use super::LineBuilder;
use crate::answers::stored::{Confined, Hint};
use crate::impostor::{Answer, AnswerKind};

#[diagnostic::on_unimplemented(
    message = "`verify!` needs an impostor that records its calls",
    note = "write `#[imposter(record)]` on the trait"
)]
pub trait Records {
    type Check: ?Sized + 'static;
}

#[diagnostic::do_not_recommend]
impl<Check: ?Sized + 'static> Records for PhantomData<Check> {
    type Check = Check;
}

/// For a closure that is held in a [`Typed`](crate::answers::stored::Typed).
pub fn types<Dyn: ?Sized>(_: PhantomData<Dyn>, _closure: &Hint<Dyn, Dyn>) {}

pub fn past_check<Past: Records>(line: &mut LineBuilder<'_>, _: Past, check: Box<Past::Check>) {
    line.set_check(Box::new(Box::new(Confined::new(check))));
}

impl LineBuilder<'_> {
    pub fn check<Check>(&mut self, _: PhantomData<Check>, check: Box<Check>)
    where
        Check: ?Sized + Send + Sync + 'static, // A line outlives its block: match a borrow with `&variable`.
    {
        self.set_check(Box::new(check));
    }

    pub fn answer<Dyn>(&mut self, kind: AnswerKind, _: PhantomData<Dyn>, answer: Box<Dyn>)
    where
        Dyn: ?Sized + Send + Sync + 'static,
    {
        self.add_answer(Answer::new(kind, Some(Box::new(answer))));
    }
}
