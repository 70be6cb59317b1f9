//! Chooses who makes the call in `assert_thrown!(matcher).when(object).method(..)`.
//!
//! If a generated `..Thrown` trait has the method, that trait calls it and judges the outcome. If none
//! has, and a test's attribute has shown the macro the whole chain, the macro calls the object itself.
//! In any other case the program must not compile, and the error has to say what to write.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::checks::{Judges, Outcome};
use super::judge::Judge;
use super::subject::{Chain, When};

/// `Target` is what the probe for the method returns: `()` from a `..Thrown` trait, or [`ToObject`].
pub struct Route<Target>(PhantomData<Target>);

pub struct ToObject;

impl<Target> Route<Target> {
    pub const UNKNOWN: Self = Route(PhantomData);

    /// Ends the dead branch that calls the probe, so that the chain does not count as moved there.
    pub fn learn(&self, _: Target) -> ! {
        unreachable!("only a dead branch calls the probe")
    }
}

impl Route<ToObject> {
    /// Returns the judge of the call, and its receiver.
    pub fn split<Held, Check>(self, mut chain: When<Held, Check, ()>) -> (Judge<Check>, Held) {
        (chain.judge(), chain.take())
    }
}

impl Route<()> {
    /// Makes the chain itself the receiver, whose method has judged the call when it returns.
    pub fn split<Receiver>(self, chain: Receiver) -> (AlreadyJudged, Receiver) {
        (AlreadyJudged, chain)
    }
}

/// Has the methods of a [`Judge`], and only passes on the result of the call, or its panic.
pub struct AlreadyJudged;

impl AlreadyJudged {
    pub fn when<F>(self, call: F) -> PassedOn<F> {
        PassedOn(call)
    }
}

pub struct PassedOn<F>(F);

impl<F: FnOnce() -> R, R> PassedOn<F> {
    pub fn call(self) -> R {
        (self.0)()
    }
}

/// A check beside the literal `0`, whose type stays open until the compiler falls back to `i32`.
///
/// The compiler's error for a missing method cannot be given a remedy. So a [`Chain`] derefs to its
/// object, where the method is found, under a bound that fails only after that fallback.
pub struct Tagged<Check, Integer>(pub Check, pub Integer);

#[diagnostic::do_not_recommend]
impl<Check: Judges<R, Flag, Thrown>, Integer, R, Flag, Thrown> Judges<R, Flag, Thrown>
    for Tagged<Check, Integer>
{
    fn judge(self, source: &str, outcome: Outcome<R>) -> Result<Thrown, String> {
        self.0.judge(source, outcome)
    }

    fn refuses_message(&self, message: String) -> bool {
        self.0.refuses_message(message)
    }
}

#[diagnostic::on_unimplemented(
    message = "`assert_thrown!(..).when(..)` cannot call this method of a `{Object}` here",
    label = "no `#[imposter]` in scope has this method",
    note = "put `#[rules]` on the test, above its other attributes, and it can call any method",
    note = "or write `assert_thrown!(matcher, object.method(..))`, which works anywhere",
    note = "if a mocked trait such as `Account` has the method, import its `AccountThrown`"
)]
pub trait CallableInChain<Object> {}

// There are two impls, so that the compiler infers neither type for the literal.
#[diagnostic::do_not_recommend]
impl<Object> CallableInChain<Object> for u8 {}
#[diagnostic::do_not_recommend]
impl<Object> CallableInChain<Object> for u16 {}

impl<Held, Check, Integer, Thrown> Deref for Chain<Held, Tagged<Check, Integer>, Thrown>
where
    Integer: CallableInChain<Held>,
{
    type Target = Held;

    fn deref(&self) -> &Held {
        unreachable!("the literal's type is `i32`, which lacks the bound")
    }
}

impl<Held, Check, Integer, Thrown> DerefMut for Chain<Held, Tagged<Check, Integer>, Thrown>
where
    Integer: CallableInChain<Held>,
{
    fn deref_mut(&mut self) -> &mut Held {
        unreachable!("the literal's type is `i32`, which lacks the bound")
    }
}
