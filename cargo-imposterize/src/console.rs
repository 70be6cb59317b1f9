//! Writing for a person: colour, progress, and text that a terminal cannot take for commands.

use std::fmt::{Display, Write as _};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();

static IS_CLOSED: AtomicBool = AtomicBool::new(false);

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
    if anstream::stdout().write_all(format!("{line}\n").as_bytes()).is_err() {
        IS_CLOSED.store(true, SeqCst);
    }
}

pub fn is_closed() -> bool {
    IS_CLOSED.load(SeqCst)
}

/// A line that is no part of the result.
pub fn remark(line: impl Display) {
    drop(anstream::stderr().write_all(format!("{line}\n").as_bytes()));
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
    let style = ProgressStyle::with_template("{elapsed:>12} {spinner} {msg}");
    let bar = ProgressBar::new_spinner().with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(100));
    bar.with_message(activity)
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// With whatever is not text spelt out, line ends too.
pub fn plain_line(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        let turns_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        let is_no_character = matches!(character, '\u{fffe}' | '\u{ffff}');
        if character.is_control() && character != '\t' || turns_text || is_no_character {
            let _ = write!(plain, "{}", character.escape_default());
        } else {
            plain.push(character);
        }
    }
    plain
}

/// Likewise, but it keeps its lines, and loses its colours.
pub fn plain_text(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let mut colorless = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => colorless += rest,
            None => colorless.extend(["\x1b[", piece]),
        }
    }
    colorless.lines().map(plain_line).collect::<Vec<_>>().join("\n")
}

pub fn indented(text: &str) -> String {
    let lines = text.lines().map(|line| format!("    {line}").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n")
}
