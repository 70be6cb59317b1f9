//! What `assert_thrown!` can ask for: an `Err` or a panic, a panic only, or a typed payload.

use std::any::{Any, type_name};
use std::marker::PhantomData;

use crate::arguments::assertion::refusal;
use crate::arguments::matching::{Matching, Purpose};
use crate::text::{brief, panic_message, short_type_name};

/// Whether a call's result is a `Result`.
pub struct Flag<const IS_RESULT: bool>;

/// `IsResult::<R>::YES` sees through aliases, which a macro cannot.
pub struct IsResult<R>(PhantomData<R>);

impl<T, E> IsResult<Result<T, E>> {
    pub const YES: bool = true;
}

pub trait NotResult {
    const YES: bool = false;
}

impl<R> NotResult for IsResult<R> {}

/// A call's panic, or its result and that result's text.
pub type Outcome<R> = std::thread::Result<(String, R)>;

#[diagnostic::on_unimplemented(
    message = "`assert_thrown!` cannot apply this matcher to what a call returning `{R}` throws",
    note = "a call throws its `Err` if it returns a `Result`, else its panic's message",
    note = "use `panicking(..)` or `panicking_with::<T>(..)` to ask for a panic"
)]
pub trait Judges<R, IsResult, Thrown> {
    /// Fails with the `Expected:` and `but:` lines. `source` is the matcher as written.
    fn judge(self, source: &str, outcome: Outcome<R>) -> Result<Thrown, String>;

    /// Whether it looks at the text of a panic, and finds fault with this one.
    fn refuses_message(&self, _message: String) -> bool {
        false
    }
}

pub struct Throwing<E: ?Sized, Check>(Check, PhantomData<fn(&E)>);

pub fn throwing<E: ?Sized, Check: Fn(&mut Matching, &E) -> bool>(
    check: Check,
) -> Throwing<E, Check> {
    Throwing(check, PhantomData)
}

#[diagnostic::do_not_recommend]
impl<T, E, Check: Fn(&mut Matching, &E) -> bool> Judges<Result<T, E>, Flag<true>, E>
    for Throwing<E, Check>
{
    fn judge(self, source: &str, outcome: Outcome<Result<T, E>>) -> Result<E, String> {
        let instead = match outcome {
            Ok((_, Err(error))) => return checked(source, &self.0, &error).map(|()| error),
            Ok((shown, Ok(_))) if shown.starts_with('<') => "returned `Ok`".to_owned(),
            Ok((shown, Ok(_))) => format!("returned {shown}"),
            Err(payload) => {
                format!("{}; write `panicking(..)` to expect that", panicked(&*payload))
            }
        };
        Err(format!("Expected: an `Err` like `{source}`\n     but: the call {instead}"))
    }
}

#[diagnostic::do_not_recommend]
impl<R, Check: Fn(&mut Matching, &str) -> bool> Judges<R, Flag<false>, String>
    for Throwing<str, Check>
{
    fn judge(self, source: &str, outcome: Outcome<R>) -> Result<String, String> {
        Judges::<R, (), String>::judge(Panicking(self.0), source, outcome)
    }

    fn refuses_message(&self, message: String) -> bool {
        !self.0(&mut Matching::new(Purpose::Match), &message)
    }
}

/// In [`assert_thrown!`](crate::assert_thrown), asks for a panic even from a call that returns a
/// `Result`. The matcher is applied to the panic's message.
///
/// ```
/// # use imposterize::prelude::*;
/// fn parse(text: &str) -> Result<u8, std::num::ParseIntError> {
///     text[1..].parse()
/// }
///
/// assert_thrown!(panicking("out of"), parse(""));
/// ```
pub fn panicking<Check: Fn(&mut Matching, &str) -> bool>(matcher: Check) -> Panicking<Check> {
    Panicking(matcher)
}

pub struct Panicking<Check>(Check);

#[diagnostic::do_not_recommend]
impl<R, Flag, Check: Fn(&mut Matching, &str) -> bool> Judges<R, Flag, String> for Panicking<Check> {
    fn judge(self, source: &str, outcome: Outcome<R>) -> Result<String, String> {
        let payload = panic_of(source, outcome)?;
        match panic_message(&*payload) {
            Some(message) => checked(source, &self.0, message).map(|()| message.to_owned()),
            None if source == "_" => Ok(String::new()),
            None => Err(format!(
                "Expected: a panic like `{source}`\n     but: the call {}; see `panicking_with`",
                panicked(&*payload),
            )),
        }
    }

    fn refuses_message(&self, message: String) -> bool {
        !self.0(&mut Matching::new(Purpose::Match), &message)
    }
}

/// In [`assert_thrown!`](crate::assert_thrown), asks for a panic whose payload is a `T`.
///
/// ```
/// # use imposterize::prelude::*;
/// let code = assert_thrown!(panicking_with::<i32>(gt(400)), std::panic::panic_any(404));
/// assert_eq!(code, 404);
/// ```
pub fn panicking_with<T: Any>(
    matcher: impl Fn(&mut Matching, &T) -> bool,
) -> PanickingWith<T, impl Fn(&mut Matching, &T) -> bool> {
    PanickingWith(matcher, PhantomData)
}

pub struct PanickingWith<T, Check>(Check, PhantomData<fn() -> T>);

#[diagnostic::do_not_recommend]
impl<R, Flag, T: Any, Check: Fn(&mut Matching, &T) -> bool> Judges<R, Flag, T>
    for PanickingWith<T, Check>
{
    fn judge(self, source: &str, outcome: Outcome<R>) -> Result<T, String> {
        match panic_of(source, outcome)?.downcast::<T>() {
            Ok(payload) => checked(source, &self.0, &*payload).map(|()| *payload),
            Err(other) => Err(format!(
                "Expected: a panic with a payload of type `{}`\n     but: the call {}",
                short_type_name(type_name::<T>()),
                panicked(&*other),
            )),
        }
    }

    fn refuses_message(&self, message: String) -> bool {
        let payload = (&message as &dyn Any).downcast_ref();
        payload.is_some_and(|payload| !self.0(&mut Matching::new(Purpose::Match), payload))
    }
}

fn checked<T: ?Sized>(
    source: &str,
    check: &impl Fn(&mut Matching, &T) -> bool,
    thrown: &T,
) -> Result<(), String> {
    refusal(source, &|matching| check(matching, thrown)).map_or(Ok(()), Err)
}

fn panic_of<R>(source: &str, outcome: Outcome<R>) -> Result<Box<dyn Any + Send>, String> {
    match outcome {
        Ok((shown, _)) => {
            Err(format!("Expected: a panic like `{source}`\n     but: the call returned {shown}"))
        }
        Err(payload) => Ok(payload),
    }
}

fn panicked(payload: &(dyn Any + Send)) -> String {
    match panic_message(payload) {
        Some(message) => format!("panicked with {}", brief(&message)),
        None => "panicked with a payload that is not text".to_owned(),
    }
}
