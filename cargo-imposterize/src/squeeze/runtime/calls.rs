//! Writing the trace, a line for each event, with its fields apart by tabs.
//!
//! - `>`, the call's number, its caller's or 0, its function's, and each argument;
//! - `<`, the call's number, and the value and the `Debug` of its result and each `&mut` argument;
//! - `!` and the call's number, after a panic;
//! - `#`, a function's number, and how often it has been called, for calls that are left out.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::{self, File};
use std::future::{Future, poll_fn};
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::thread::{self, ThreadId};

use crate::probe::on_one_line;
use crate::{Kind, Room, Value};

/// So many of a function's calls are kept from its first on, and as many round its last.
const KEPT: usize = 2000;
const MOST_BYTES: usize = 32 << 20;

struct Trace {
    file: Mutex<File>,
    /// For a function, about how many calls the failing test makes.
    ends: HashMap<usize, usize>,
    test: ThreadId,
    /// The innermost call of the test's thread, which counts as the caller for other threads.
    innermost: AtomicUsize,
    calls: AtomicUsize,
    bytes: AtomicUsize,
}

thread_local! {
    static CURRENT: Cell<usize> = const { Cell::new(0) };
    /// Showing a value may call traced functions.
    static IS_LOOKING: Cell<bool> = const { Cell::new(false) };
}

fn trace() -> Option<&'static Trace> {
    static TRACE: OnceLock<Option<Trace>> = OnceLock::new();
    let open = || {
        let path = std::path::PathBuf::from(std::env::var_os("IMPOSTERIZE_TRACE")?);
        let ends = fs::read_to_string(path.with_extension("ends")).unwrap_or_default();
        let ends = ends.lines().filter_map(|line| {
            let (function, calls) = line.split_once(' ')?;
            Some((function.parse().ok()?, calls.parse().ok()?))
        });
        Some(Trace {
            // A program that the test starts finds the file taken.
            file: Mutex::new(File::options().write(true).create_new(true).open(path).ok()?),
            ends: ends.collect(),
            test: thread::current().id(),
            innermost: AtomicUsize::new(0),
            calls: AtomicUsize::new(0),
            bytes: AtomicUsize::new(0),
        })
    };
    TRACE.get_or_init(open).as_ref()
}

impl Trace {
    /// At once, since the process may be about to abort.
    fn write(&self, line: String) {
        self.bytes.fetch_add(line.len(), Relaxed);
        drop(self.file.lock().map(|mut file| file.write_all((line + "\n").as_bytes())));
    }

    /// Gives the call that was current.
    fn make_current(&self, call: usize) -> usize {
        if thread::current().id() == self.test {
            self.innermost.store(call, Relaxed);
        }
        CURRENT.replace(call)
    }
}

pub struct Site {
    function: usize,
    calls: AtomicUsize,
}

impl Site {
    pub const fn new(function: usize) -> Self {
        Site { function, calls: AtomicUsize::new(0) }
    }

    pub fn call(&self) -> Call {
        let trace = trace().filter(|trace| !IS_LOOKING.get() && self.keeps_the_next(trace));
        let number = trace.map_or(0, |trace| trace.calls.fetch_add(1, Relaxed) + 1);
        Call { trace, function: self.function, number, fields: String::new() }
    }

    fn keeps_the_next(&self, trace: &Trace) -> bool {
        let count = self.calls.fetch_add(1, Relaxed);
        if count >= KEPT && count & 0xff == 0 {
            trace.write(format!("#\t{}\t{count}", self.function));
        }
        let is_near_end =
            || trace.ends.get(&self.function).is_some_and(|end| end.abs_diff(count) < KEPT / 2);
        (count < KEPT || is_near_end()) && trace.bytes.load(Relaxed) < MOST_BYTES
    }
}

pub struct Call {
    /// `None` if the call is left out, or has returned.
    trace: Option<&'static Trace>,
    function: usize,
    number: usize,
    fields: String,
}

impl Call {
    pub fn argument(&mut self, show: impl FnOnce(&mut Room) -> Value) {
        if self.trace.is_some() {
            let value = looking(|| show(&mut Room::default()));
            self.fields += "\t";
            self.fields += &value.unwrap_or_else(|| Value::leaf(Kind::Opaque, "")).encoded();
        }
    }

    pub fn outcome(
        &mut self,
        show: impl FnOnce(&mut Room) -> Value,
        debug: impl FnOnce() -> Option<String>,
    ) {
        if self.trace.is_some() {
            self.argument(show);
            self.fields += "\t";
            self.fields += &on_one_line(&looking(debug).flatten().unwrap_or_default());
        }
    }

    fn announce(&mut self) {
        if let Some(trace) = self.trace {
            let caller = Some(CURRENT.get()).filter(|&own| own > 0);
            let caller = caller.unwrap_or_else(|| trace.innermost.load(Relaxed));
            let fields = std::mem::take(&mut self.fields);
            trace.write(format!(">\t{}\t{caller}\t{}{fields}", self.number, self.function));
        }
    }

    /// The call is the current one until the result is dropped.
    pub fn begin(&mut self) -> Inside {
        self.announce();
        self.resume()
    }

    fn resume(&self) -> Inside {
        Inside(self.trace.map(|trace| (trace, trace.make_current(self.number))))
    }

    pub async fn awaiting<F: Future>(&mut self, body: F) -> F::Output {
        self.announce();
        let mut body = Box::pin(body);
        poll_fn(|context| {
            let _inside = self.resume();
            body.as_mut().poll(context)
        })
        .await
    }

    pub fn leave(mut self) {
        if let Some(trace) = self.trace.take() {
            trace.write(format!("<\t{}{}", self.number, self.fields));
        }
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        if let Some(trace) = self.trace {
            // Otherwise it is a future that was given up.
            let event = if thread::panicking() { '!' } else { '<' };
            trace.write(format!("{event}\t{}", self.number));
        }
    }
}

pub struct Inside(Option<(&'static Trace, usize)>);

impl Drop for Inside {
    fn drop(&mut self) {
        if let Some((trace, outer)) = self.0 {
            trace.make_current(outer);
        }
    }
}

/// As an `FnOnce`, a body may return what it borrows.
pub fn once<R>(_inside: Inside, body: impl FnOnce() -> R) -> R {
    body()
}

fn looking<T>(look: impl FnOnce() -> T) -> Option<T> {
    IS_LOOKING.set(true);
    let seen = catch_unwind(AssertUnwindSafe(look)).ok();
    IS_LOOKING.set(false);
    seen
}
