//! One call on its way to or from a tape.

use std::fmt::{self, Debug, Formatter};
use std::panic::{AssertUnwindSafe, Location, catch_unwind, panic_any, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use serde_json::Value;

use super::RECORD_AGAIN;
use super::codec::{Codec, Encoded};
use super::encode::tagged;
use super::file::TapedCall;
use super::open_tape::{Mode, OpenTape};
use crate::lines::{Method, Turbofish};
use crate::record::spied::Spied;
use crate::report::{Cause, place};
use crate::text::{difference, indent, panic_message};

/// Does nothing for a spy without a tape.
pub struct Taping(Option<OnTape>);

struct OnTape {
    tape: Arc<OpenTape>,
    method: &'static Method,
    place: &'static Location<'static>,
    call: TapedCall,
    /// On replay the line's number, and else its index among the recorded lines.
    position: usize,
}

fn tape_of<H>(spied: &Spied<H>) -> Option<Arc<OpenTape>> {
    spied.tape.clone()?.downcast().ok()
}

fn redacted() -> Value {
    tagged("$redacted", true.into())
}

pub fn caught_now<R>(call: impl FnOnce() -> R) -> thread::Result<R> {
    catch_unwind(AssertUnwindSafe(call))
}

/// For a method whose result or arguments no tape can hold, whatever their values.
#[track_caller]
pub fn refuse_if_taped<H>(spied: &Spied<H>, method: &'static Method) {
    if let Some(tape) = tape_of(spied) {
        tape.has_failed.store(true, SeqCst);
        let why = "this method cannot be taped, since its result is generic, opaque or `Self`, \
                   or keeps a `&mut` argument borrowed; give it a line with an answer";
        tape.impostor.fail(&format!("{}(..)", method.name), why.to_owned());
    }
}

impl Taping {
    #[track_caller]
    pub fn start<H>(
        spied: &Spied<H>,
        (method, signature): (&'static Method, &str),
        turbofish: Option<&Turbofish>,
        place: &'static Location<'static>,
        arguments: &dyn Fn() -> Vec<Encoded>,
    ) -> Taping {
        let Some(tape) = tape_of(spied) else { return Taping(None) };
        let name = format!("{}{}", method.name, Turbofish::text(turbofish));
        let call = TapedCall {
            method: name,
            arguments: Vec::new(),
            changes: Vec::new(),
            outcome: Ok(Value::Null),
        };
        let mut on_tape = OnTape { tape, method, place, call, position: 0 };
        if let Err(why) = on_tape.start(signature, arguments()) {
            on_tape.fail(why);
        }
        Taping(Some(on_tape))
    }

    #[must_use]
    pub fn is_replaying(&self) -> bool {
        self.0.as_ref().is_some_and(|on_tape| matches!(on_tape.tape.mode, Mode::Replaying { .. }))
    }

    #[track_caller]
    pub(super) fn note_change(&mut self, argument: usize, now: &dyn Fn() -> Encoded) {
        let Some(on_tape) = &mut self.0 else { return };
        let (name, before) = &on_tape.call.arguments[argument];
        match now() {
            _ if *before == redacted() => {}
            Ok(now) if now == *before => {}
            Ok(now) => on_tape.call.changes.push((name.clone(), now)),
            Err(why) => on_tape.fail(format!("cannot tape this call: `{name}` {why}")),
        }
    }

    #[track_caller]
    pub(super) fn restore(
        &self,
        argument: usize,
        restore: &mut dyn FnMut(&Value) -> Result<(), String>,
    ) {
        let Some(on_tape) = &self.0 else { return };
        let name = on_tape.method.params[argument];
        if let Some(Err(why)) = on_tape
            .call
            .changes
            .iter()
            .find(|(changed, _)| changed == name)
            .map(|(_, value)| restore(value))
        {
            on_tape.fail(on_tape.on_line(&format!("the change to `{name}` {why}")));
        }
    }

    #[track_caller]
    pub fn replay<R, Lender>(self, codec: Codec<R, Lender>) -> R {
        let on_tape = self.0.expect("only a spy with a tape replays");
        match on_tape.call.outcome.as_ref().map(|result| (codec.decode)(result, codec.lender)) {
            Ok(Ok(result)) => result,
            Ok(Err(why)) => on_tape.fail(on_tape.on_line(&format!("the result {why}"))),
            Err(message) => panic_any(message.clone()),
        }
    }

    #[track_caller]
    #[expect(
        clippy::needless_pass_by_value,
        reason = "a codec is good for one call, like `replay`'s"
    )]
    pub fn finish<R, Lender>(self, codec: Codec<R, Lender>, outcome: thread::Result<R>) -> R {
        if let Some(mut on_tape) = self.0 {
            let taped = match &outcome {
                Ok(result) => {
                    (codec.encode)(result).map(Ok).map_err(|why| format!("the result {why}"))
                }
                Err(payload) => panic_message(&**payload)
                    .map(|text| Err(text.to_owned()))
                    .ok_or_else(|| "the payload of its panic is not text".to_owned()),
            };
            if let Err(why) = taped.and_then(|taped| on_tape.record(taped)) {
                on_tape.fail(format!("cannot tape this call: {why}"));
            }
        }
        outcome.unwrap_or_else(|payload| resume_unwind(payload))
    }
}

impl OnTape {
    fn start(&mut self, signature: &str, arguments: Vec<Encoded>) -> Result<(), String> {
        let tape = Arc::clone(&self.tape);
        for (name, value) in self.method.params.iter().zip(arguments) {
            let value = if tape.settings.redacted.iter().any(|secret| secret == name) {
                Ok(redacted())
            } else {
                value
            };
            self.call.arguments.push((
                (*name).to_owned(),
                value.map_err(|why| format!("cannot tape this call: `{name}` {why}"))?,
            ));
        }
        match &tape.mode {
            Mode::Recording(recorded) => {
                let recorded = &mut *recorded.lock();
                recorded
                    .signatures
                    .entry(self.method.name.to_owned())
                    .or_insert_with(|| signature.to_owned());
                recorded
                    .unmet_redactions
                    .retain(|name| !self.method.params.contains(&name.as_str()));
                self.position = recorded.lines.len();
                recorded.lines.push(Err(self.method.name));
            }
            Mode::Replaying { header: (number, header), last_line, calls } => {
                self.position = *number;
                let without_spaces = |text: &str| text.replace(' ', "");
                if let Some(old) = header
                    .signatures
                    .get(self.method.name)
                    .filter(|old| without_spaces(old) != without_spaces(signature))
                {
                    return Err(self.on_line(&format!(
                        "the signature of `{}` has changed:\n  taped: {old}\n    now: {signature}",
                        self.method.name
                    )));
                }
                let calls = &mut *calls.lock();
                let Some((number, next)) = calls.front() else {
                    self.position = *last_line;
                    return Err(self.on_line("the tape ends here, and has no more calls"));
                };
                self.position = *number;
                self.compare(next).map_err(|why| self.on_line(&why))?;
                self.call = calls
                    .pop_front()
                    .map_or_else(|| unreachable!("it has a front"), |(_, call)| call);
            }
        }
        Ok(())
    }

    fn compare(&self, taped: &TapedCall) -> Result<(), String> {
        let mut why = format!("the tape has {}", taped.text());
        if taped.method != self.call.method || taped.arguments.len() != self.call.arguments.len() {
            return Err(why);
        }
        let mut differs = false;
        for (name, actual) in &self.call.arguments {
            let Some((_, expected)) = taped.arguments.iter().find(|(taped, _)| taped == name)
            else {
                return Err(why);
            };
            if expected != actual && *expected != redacted() && *actual != redacted() {
                differs = true;
                why += &format!(
                    "\n{name} differs:\n  {}",
                    indent(&difference(&Json(expected), &Json(actual)), 2)
                );
            }
        }
        if differs { Err(why) } else { Ok(()) }
    }

    fn record(&mut self, outcome: Result<Value, String>) -> Result<(), String> {
        self.call.outcome = outcome;
        let line = self.call.line()?;
        if let Mode::Recording(recorded) = &self.tape.mode {
            recorded.lock().lines[self.position] = Ok(line);
        }
        Ok(())
    }

    fn on_line(&self, why: &str) -> String {
        format!(
            "{}:{}: {}\n  {RECORD_AGAIN}",
            self.tape.settings.path.display(),
            self.position,
            indent(why, 2)
        )
    }

    #[track_caller]
    fn fail(&self, why: String) -> ! {
        self.tape.has_failed.store(true, SeqCst);
        let cause = Cause::Unanswered { line: None, why };
        panic_any(self.tape.impostor.remember_call(&self.call.text(), place(self.place), cause))
    }
}

/// Shows a value as the file has it.
struct Json<'v>(&'v Value);

impl Debug for Json<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Array(items) => f.debug_list().entries(items.iter().map(Json)).finish(),
            Value::Object(entries) => f
                .debug_map()
                .entries(entries.iter().map(|(key, value)| (key, Json(value))))
                .finish(),
            plain => write!(f, "{plain}"),
        }
    }
}
