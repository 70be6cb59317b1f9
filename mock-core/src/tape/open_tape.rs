//! A tape in use: opened with the spy, and finished when the last of its clones drops.

use std::collections::{BTreeMap, VecDeque};
use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use parking_lot::Mutex;

use super::file::{self, Contents, Flaw, Header, TapedCall};
use super::{RECORD_AGAIN, Tape};
use crate::impostor::{Handle, Impostor};
use crate::lines::Method;
use crate::ownership::{Test, note_raised};
use crate::record::spied::{Holder, Spied};
use crate::report::{Failure, Problem};
use crate::text::{counted, cut};
use crate::this_thread;

pub(super) struct OpenTape {
    pub settings: Tape,
    pub impostor: Arc<Impostor>,
    pub has_failed: AtomicBool,
    pub mode: Mode,
    subject: &'static str,
}

pub(super) enum Mode {
    Recording(Mutex<Recorded>),
    Replaying {
        header: (usize, Header),
        last_line: usize,
        calls: Mutex<VecDeque<(usize, TapedCall)>>,
    },
}

#[derive(Default)]
pub(super) struct Recorded {
    pub signatures: BTreeMap<String, String>,
    /// In the order in which the calls began. A call that has not ended holds its name.
    pub lines: Vec<Result<String, &'static str>>,
    /// The names to redact that no parameter is known to have.
    pub unmet_redactions: Vec<String>,
}

#[track_caller]
pub fn taped<H: Holder>(
    tape: Tape,
    subject: &'static str,
    methods: &[Method],
    handle: &Handle,
    connect: impl FnOnce() -> H::Target,
) -> Spied<H> {
    let mode = match open(&tape, subject, methods) {
        Ok(mode) => mode,
        Err(report) => panic_any(report),
    };
    let mut spied =
        if matches!(mode, Mode::Recording(_)) { Spied::new(connect()) } else { Spied::absent() };
    let impostor = Arc::clone(&handle.impostor);
    spied.tape = Some(Arc::new(OpenTape {
        settings: tape,
        impostor,
        has_failed: AtomicBool::new(false),
        mode,
        subject,
    }));
    spied
}

fn open(tape: &Tape, subject: &str, methods: &[Method]) -> Result<Mode, String> {
    if tape.is_to_be_recorded()? {
        let is_unknown =
            |name: &&String| methods.iter().all(|method| !method.params.contains(&name.as_str()));
        let unmet_redactions = tape.redacted.iter().filter(is_unknown).cloned().collect();
        return Ok(Mode::Recording(Mutex::new(Recorded {
            unmet_redactions,
            ..Recorded::default()
        })));
    }
    let Contents { header, calls } =
        file::read(&tape.full_path()).map_err(|flaw| flaw.report(&tape.path))?;
    if header.1.subject != subject {
        let why = format!(
            "this is a tape of `{}`, not of `{subject}`; give this spy a path of its own",
            header.1.subject
        );
        return Err(Flaw(header.0, why).report(&tape.path));
    }
    let last_line = calls.last().map_or(header.0, |(number, _)| *number);
    Ok(Mode::Replaying { header, last_line, calls: Mutex::new(calls.into()) })
}

impl TapedCall {
    pub fn text(&self) -> String {
        let arguments: Vec<_> = self
            .arguments
            .iter()
            .map(|(name, value)| format!("{name}: {}", cut(&value.to_string(), 160)))
            .collect();
        format!("{}({})", self.method, arguments.join(", "))
    }
}

impl OpenTape {
    fn finish(&mut self) -> Result<(), String> {
        let path = self.settings.path.display();
        match &mut self.mode {
            Mode::Recording(recorded) => {
                let Recorded { signatures, lines, unmet_redactions } =
                    std::mem::take(recorded.get_mut());
                let unwritten = |why| format!("the tape {path} was not written: {why}");
                if let Some(name) = unmet_redactions.first() {
                    return Err(unwritten(format!(
                        "it is to redact `{name}`, but no method has a parameter of that name"
                    )));
                }
                let lines = lines.into_iter().collect::<Result<Vec<_>, _>>();
                let lines = lines.map_err(|name| {
                    unwritten(format!(
                        "the future of a call of `{name}` was dropped before it gave a result"
                    ))
                })?;
                let header = Header { subject: self.subject.to_owned(), signatures };
                file::write(&self.settings.full_path(), &header, lines.iter().map(String::as_str))
                    .map_err(|error| unwritten(error.to_string()))
            }
            Mode::Replaying { calls, .. } => {
                let calls = calls.get_mut();
                let Some((number, next)) = calls.front() else { return Ok(()) };
                let why = format!(
                    "the tape has {} left, of which this is the first\n  {RECORD_AGAIN}",
                    counted(calls.len(), "call")
                );
                let problem = Problem::Missing {
                    call: format!("{}.{}", self.impostor.name().text(), next.text()),
                    place: format!("{path}:{number}"),
                    why,
                };
                Err(Failure {
                    problem,
                    surroundings: Test::surroundings([Arc::clone(&self.impostor.reporter.home)]),
                }
                .render())
            }
        }
    }
}

impl Drop for OpenTape {
    fn drop(&mut self) {
        let impostor = Arc::clone(&self.impostor.reporter);
        let has_failed = self.has_failed.load(SeqCst) || impostor.has_failures();
        if has_failed || std::thread::panicking() {
            return;
        }
        if let Err(report) = self.finish() {
            // The spy may be dropped where a panic is lost.
            let is_watched = impostor.is_watched();
            if is_watched {
                impostor.remember(&report);
            } else {
                note_raised(&report);
            }
            if this_thread::is_ending() {
                return if !is_watched {
                    this_thread::end_process(&report)
                };
            }
            (impostor.raise)(report);
        }
    }
}
