//! A tape in use: opened with the spy, and finished when the last of its clones drops.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{Location, panic_any};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use parking_lot::Mutex;

use super::format::{Header, TapedCall};
use super::reader::{self, Contents, Flaw};
use super::recording::Recording;
use super::{RECORD_AGAIN, Tape};
use crate::impostor::{Handle, Impostor};
use crate::lines::Method;
use crate::ownership::{Failure, Kind, Report, Test};
use crate::record::spied::{Holder, Spied};
use crate::report::{Diagnosis, Problem};
use crate::text::{counted, cut};

pub(super) struct OpenTape {
    pub settings: Tape,
    pub impostor: Arc<Impostor>,
    pub has_failed: AtomicBool,
    pub mode: Mode,
    subject: &'static str,
}

pub(super) enum Mode {
    Recording(Mutex<Recorded>, Arc<Recording>),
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

/// `package` is the folder of the package that has the trait, if cargo has built that.
#[track_caller]
pub fn taped<H: Holder>(
    tape: Tape,
    (subject, package): (&'static str, Option<&str>),
    methods: &[Method],
    handle: &Handle,
    connect: impl FnOnce() -> H::Target,
) -> Spied<H> {
    let path = tape.full_path(package, Location::caller());
    let mode = match path.and_then(|path| open(&tape, &path, subject, methods)) {
        Ok(mode) => mode,
        Err(report) => panic_any(report),
    };
    let is_recording = matches!(mode, Mode::Recording(..));
    let (impostor, has_failed) = (Arc::clone(&handle.impostor), AtomicBool::new(false));
    // It comes first, so that the recording stops if `connect` panics.
    let open = Arc::new(OpenTape { settings: tape, impostor, has_failed, mode, subject });
    let mut spied = if is_recording { Spied::new(connect()) } else { Spied::absent() };
    spied.tape = Some(open);
    spied
}

fn open(tape: &Tape, path: &Path, subject: &str, methods: &[Method]) -> Result<Mode, String> {
    if tape.is_to_be_recorded(path)? {
        let is_unknown =
            |name: &&String| methods.iter().all(|method| !method.params.contains(&name.as_str()));
        let unmet_redactions = tape.redacted.iter().filter(is_unknown).cloned().collect();
        let recorded = Recorded { unmet_redactions, ..Recorded::default() };
        return Ok(Mode::Recording(Mutex::new(recorded), Recording::start(path, &tape.path)?));
    }
    let contents = match Recording::unwritten_text(path) {
        Some(text) => reader::parse(text.as_bytes()),
        None => reader::read(path),
    };
    let Contents { header, calls } = contents.map_err(|flaw| flaw.report(&tape.path))?;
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
    fn finish(&mut self) -> Result<(), Failure> {
        let path = self.settings.path.display();
        match &mut self.mode {
            Mode::Recording(recorded, recording) => {
                let Recorded { signatures, lines, unmet_redactions } =
                    std::mem::take(recorded.get_mut());
                let unwritten = |why| {
                    Failure::new(Kind::Other, format!("the tape {path} was not written: {why}"))
                };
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
                let lines = [header.line()].into_iter().chain(lines);
                let text = lines.flat_map(|line| [line, "\n".to_owned()]).collect();
                let finished = recording.finish(text, &self.impostor.info.tests());
                finished.map_err(|why| Failure::new(Kind::Other, why))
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
                Err(Diagnosis {
                    problem,
                    surroundings: Test::surroundings([Arc::clone(&self.impostor.info.maker)]),
                }
                .into())
            }
        }
    }
}

impl Drop for OpenTape {
    fn drop(&mut self) {
        let mock = Arc::clone(&self.impostor.info);
        let has_failed = self.has_failed.load(SeqCst) || mock.has_failures();
        let finished = (!has_failed && !std::thread::panicking()).then(|| self.finish());
        if let Mode::Recording(_, recording) = &self.mode {
            recording.stop();
        }
        if let Some(Err(failure)) = finished {
            mock.add_failure_at_drop(&failure, &mock.maker);
            let report = Report::from(failure);
            report.log(&mock.maker);
            report.raise_or_print(Some(mock.raise));
        }
    }
}
