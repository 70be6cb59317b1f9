//! Writing for a person: colour, progress, and text that a terminal cannot take for commands.

mod text;

use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

pub use self::text::{
    colored_text, counted, cut_to, fitting, indented, plain_line, plain_text, width, wrapped,
};

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();
const DETAIL: Style = AnsiColor::Cyan.on_default();

static IS_CLOSED: AtomicBool = AtomicBool::new(false);
static IS_VERBOSE: AtomicBool = AtomicBool::new(false);
static WIDTH: OnceLock<usize> = OnceLock::new();

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn apply(self) {
        let choice = match self {
            Color::Auto => ColorChoice::Auto,
            Color::Always => ColorChoice::Always,
            Color::Never => ColorChoice::Never,
        };
        choice.write_global();
    }

    /// Applies this choice, unless a flag or a variable has already made one.
    pub fn apply_as_default(self) {
        if ColorChoice::global() == ColorChoice::Auto {
            self.apply();
        }
    }
}

/// For a program that writes to this one's standard error.
pub fn color_flag() -> &'static str {
    match AutoStream::choice(&std::io::stderr()) {
        ColorChoice::Never => "--color=never",
        _ => "--color=always",
    }
}

/// A line of the result. If nobody reads it, the work still goes on to its true exit code.
pub fn say(line: impl Display) {
    if anstream::stdout().write_all(fitted(line).as_bytes()).is_err() {
        IS_CLOSED.store(true, SeqCst);
    }
}

pub fn is_closed() -> bool {
    IS_CLOSED.load(SeqCst)
}

/// A line that is no part of the result.
pub fn remark(line: impl Display) {
    drop(anstream::stderr().write_all(fitted(line).as_bytes()));
}

/// Has [`say`] and [`remark`] break each line that is wider than `columns`, from now on.
pub fn wrap_at(columns: usize) {
    WIDTH.get_or_init(|| columns);
}

fn fitted(line: impl Display) -> String {
    let line = format!("{line}\n");
    WIDTH.get().map(|&columns| wrapped(&line, columns)).unwrap_or(line)
}

pub fn be_verbose() {
    IS_VERBOSE.store(true, SeqCst);
}

pub fn is_verbose() -> bool {
    IS_VERBOSE.load(SeqCst)
}

/// Shows a command or a decision, under `--verbose` only. It is never wrapped, so it can be copied.
pub fn detail(word: &str, text: impl Display) {
    if is_verbose() {
        let line = headed(DETAIL, word, plain_text(&text.to_string())) + "\n";
        drop(anstream::stderr().write_all(line.as_bytes()));
    }
}

pub fn warn(message: impl Display) {
    remark(format_args!("{NOTABLE}warning{NOTABLE:#}: {message:#}"));
}

/// `text` after a word that is set as cargo sets its own.
pub fn headed(style: Style, word: &str, text: impl Display) -> String {
    format!("{style}{word:>12}{style:#} {text}")
}

/// It shows only on a terminal.
pub fn progress_bar(length: usize) -> ProgressBar {
    if is_verbose() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{elapsed:>12} [{bar:25}] {pos}/{len} {wide_msg}");
    let style = style.expect("the template is valid").progress_chars("=> ");
    let bar = ProgressBar::new(length as u64).with_style(style);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// It too shows only on a terminal, and until it is dropped.
pub fn spinner(activity: &'static str) -> ProgressBar {
    if is_verbose() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{elapsed:>12} {spinner} {msg}");
    let bar = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(100));
    bar.with_message(activity)
}
