//! Keeping text short, aligned and free of control characters.

use crate::lists::{Listing, join};

/// The longest prefix of `text` that has at most `limit` bytes.
pub(super) fn prefix(text: &str, limit: usize) -> &str {
    let mut end = limit.min(text.len());
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    &text[..end]
}

/// At most `limit` bytes of `text`, and a count of the rest.
pub(crate) fn cut(text: &str, limit: usize) -> String {
    let kept = prefix(text, limit);
    match text.len() - kept.len() {
        0 => kept.to_owned(),
        rest => format!("{kept}... ({})", counted(rest, "more byte")),
    }
}

/// Escapes every control character but the newline, so that no report holds a colour code.
pub(crate) fn escape_controls(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() && character != '\n' {
            escaped.push_str(&character.escape_debug().to_string());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

pub(crate) fn one_line(text: &str) -> String {
    replace_newlines(&escape_controls(text), "\\n")
}

/// Whether [`one_line`] surely leaves it as it is. History asks this of each argument.
pub(super) fn is_plain(text: &str) -> bool {
    let mut rest = text.as_bytes();
    while let [b' '..=b'~', later @ ..] = rest {
        rest = later;
    }
    rest.is_empty()
}

/// Indents every line but the first, which continues a line of the caller's.
pub(crate) fn indent(text: &str, width: usize) -> String {
    replace_newlines(text, &format!("\n{:width$}", ""))
}

/// `str::replace` would bring a substring search into each user's cold build.
fn replace_newlines(text: &str, replacement: &str) -> String {
    join(&text.split('\n').list_of(str::to_owned), replacement)
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
