//! Keeping text short, aligned and free of control characters.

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
            escaped.extend(character.escape_debug());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

pub(crate) fn one_line(text: &str) -> String {
    escape_controls(text).replace('\n', "\\n")
}

/// Whether [`one_line`] surely leaves it as it is. History asks this of each argument.
pub(super) fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// Indents every line but the first, which continues a line of the caller's.
pub(crate) fn indent(text: &str, width: usize) -> String {
    text.replace('\n', &format!("\n{:width$}", ""))
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
