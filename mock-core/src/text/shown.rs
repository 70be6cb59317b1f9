//! Running a user's `Debug` code, which may be missing, may panic, or may call an impostor.

use std::any::type_name;
use std::cell::Cell;
use std::fmt::{self, Debug, Formatter, Write};
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::cut::{counted, is_plain, one_line, prefix};

const BRIEF_BYTES: usize = 160;
/// How far past its limit a value is followed, to count what was left out.
const COUNTED_BYTES: usize = 16 * 1024;

/// A value as far as a report can show it.
#[derive(Clone, Copy)]
pub enum Shown<'a> {
    Value(&'a dyn Debug, TypeName),
    TypeName(TypeName),
}

type TypeName = fn() -> &'static str;

impl Debug for Shown<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Shown::Value(value, _) => value.fmt(f),
            Shown::TypeName(name) => write!(f, "<{}>", short_type_name(name())),
        }
    }
}

/// `Peek(&value).shown()` uses `Debug` if the type has it, and derefs to the type's name if not.
pub struct Peek<'a, T: ?Sized>(pub &'a T);
pub struct Nameless<T: ?Sized>(PhantomData<fn(&T)>);

impl<T: Debug + ?Sized> Peek<'_, T> {
    pub fn shown(&self) -> Shown<'_> {
        Shown::Value(&self.0, type_name::<T>)
    }
}

impl<T: ?Sized> Deref for Peek<'_, T> {
    type Target = Nameless<T>;

    fn deref(&self) -> &Nameless<T> {
        &Nameless(PhantomData)
    }
}

impl<T: ?Sized> Nameless<T> {
    pub fn shown(&self) -> Shown<'_> {
        Shown::TypeName(type_name::<T>)
    }
}

/// A type's name without module paths.
pub(crate) fn short_type_name(name: &str) -> String {
    // `path` is where the path starts that is being copied.
    let (mut short, mut path) = (String::new(), 0);
    for character in name.chars() {
        short.push(character);
        if short.ends_with("::") {
            short.truncate(path);
        } else if !(character.is_alphanumeric() || matches!(character, '_' | ':' | '{' | '}')) {
            path = short.len();
        }
    }
    short
}

/// A value on one short line.
pub(crate) fn brief(value: &dyn Debug) -> String {
    let text = guarded(BRIEF_BYTES, format_args!("{value:?}"));
    if is_plain(&text) { text } else { one_line(&text) }
}

#[derive(Clone, Copy, PartialEq)]
enum Rendering {
    No,
    Yes,
    Interrupted,
}

/// Spares each call a thread-local lookup while no thread renders.
static RENDERING_THREADS: AtomicUsize = AtomicUsize::new(0);
thread_local!(static RENDERING: Cell<Rendering> = const { Cell::new(Rendering::No) });

/// Whether a call comes from `Debug` code that a report is running. Such a call is not the test's.
pub(crate) fn interrupts_rendering() -> bool {
    let interrupts = RENDERING_THREADS.load(Relaxed) > 0 && RENDERING.get() != Rendering::No;
    if interrupts {
        RENDERING.set(Rendering::Interrupted);
    }
    interrupts
}

/// Formats at most `limit` bytes, whatever the user's code does.
pub(crate) fn guarded(limit: usize, text: fmt::Arguments<'_>) -> String {
    let mut out = Bounded { text: String::new(), limit, left_out: 0 };
    RENDERING_THREADS.fetch_add(1, Relaxed);
    let outer = RENDERING.replace(Rendering::Yes);
    let written = catch_unwind(AssertUnwindSafe(|| out.write_fmt(text)));
    let rendering = RENDERING.replace(outer);
    RENDERING_THREADS.fetch_sub(1, Relaxed);

    let Bounded { text, left_out, .. } = out;
    match written {
        _ if rendering == Rendering::Interrupted => "<its Debug calls an impostor>".to_owned(),
        _ if left_out > COUNTED_BYTES => format!("{text}... (over {COUNTED_BYTES} more bytes)"),
        _ if left_out > 0 => format!("{text}... ({})", counted(left_out, "more byte")),
        Err(_) => format!("{text}<its Debug panicked>"),
        Ok(_) => text,
    }
}

struct Bounded {
    text: String,
    limit: usize,
    left_out: usize,
}

impl Write for Bounded {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if self.left_out == 0 && piece.len() <= self.limit {
            self.limit -= piece.len();
            self.text.push_str(piece);
            return Ok(());
        }
        let kept = prefix(piece, std::mem::take(&mut self.limit));
        self.text.push_str(kept);
        self.left_out += piece.len() - kept.len();
        if self.left_out > COUNTED_BYTES { Err(fmt::Error) } else { Ok(()) }
    }
}
