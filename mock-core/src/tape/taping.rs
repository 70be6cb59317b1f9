//! One call on its way to or from a tape.

use std::panic::{AssertUnwindSafe, Location, catch_unwind, panic_any, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;

use super::RECORD_AGAIN;
use super::codec::Codec;
use super::fidelity::Encoded;
use super::format::TapedCall;
use super::json::{Json, Node};
use super::matching::matches;
use super::open_tape::{Mode, OpenTape};
use super::witness::Witness;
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

fn redacted() -> Json {
    Json::tagged("$redacted", "true")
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
            outcome: Err(String::new()),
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

    pub(super) fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// `change` is given what the argument was, and gives what it has become, if anything else.
    #[track_caller]
    pub(super) fn note_change(
        &mut self,
        argument: usize,
        change: &dyn Fn(&Json) -> Result<Option<Json>, String>,
    ) {
        let Some(on_tape) = &mut self.0 else { return };
        let (name, before) = &on_tape.call.arguments[argument];
        if *before == redacted() {
            return;
        }
        match change(before) {
            Ok(now) => on_tape.call.changes.extend(now.map(|now| (name.clone(), now))),
            Err(why) => on_tape.fail(format!("cannot tape this call: `{name}` {why}")),
        }
    }

    #[track_caller]
    pub(super) fn restore(
        &self,
        argument: usize,
        restore: &mut dyn FnMut(Node<'_>) -> Result<(), String>,
    ) {
        let Some(on_tape) = &self.0 else { return };
        let name = on_tape.method.params[argument];
        let change = on_tape.call.changes.iter().find(|(changed, _)| changed == name);
        if let Some(Err(why)) = change.map(|(_, value)| restore(value.node())) {
            on_tape.fail(on_tape.on_line(&format!("the change to `{name}` {why}")));
        }
    }

    #[track_caller]
    pub fn replay<R>(self, codec: &Codec<R, impl Copy>) -> R {
        let on_tape = self.0.expect("only a spy with a tape replays");
        match on_tape.call.outcome.as_ref().map(|result| codec.read(result.node())) {
            Ok(Ok(result)) => result,
            Ok(Err(why)) => on_tape.fail(on_tape.on_line(&format!("the result {why}"))),
            Err(message) => panic_any(message.clone()),
        }
    }

    #[track_caller]
    pub fn finish<R>(
        self,
        codec: &Codec<R, impl Copy>,
        witness: &Witness<R>,
        outcome: thread::Result<R>,
    ) -> R {
        if let Some(mut on_tape) = self.0 {
            let taped = match &outcome {
                Ok(result) => {
                    codec.write(result, witness).map(Ok).map_err(|why| format!("the result {why}"))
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
            Mode::Recording(recorded, _) => {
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
            if *expected != redacted()
                && *actual != redacted()
                && !matches(expected.node(), actual.node())
            {
                differs = true;
                why += &format!(
                    "\n{name} differs:\n  {}",
                    indent(&difference(&expected.node(), &actual.node()), 2)
                );
            }
        }
        if differs { Err(why) } else { Ok(()) }
    }

    fn record(&mut self, outcome: Result<Json, String>) -> Result<(), String> {
        self.call.outcome = outcome;
        let line = self.call.line()?;
        if let Mode::Recording(recorded, _) = &self.tape.mode {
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
