//! Makes any text safe to print, and fits it to a width.

use std::fmt::Write as _;

use unicode_width::UnicodeWidthChar;

/// A sequence that sets a colour starts with this, and ends with `m`.
const ESCAPE: &str = "\x1b[";
const RESET: &str = "\x1b[0m";

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Spells out whatever a terminal could take for a command, and line ends too.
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

/// Does as [`plain_line`] does for each line of `text`, and removes its colours.
pub fn plain_text(text: &str) -> String {
    let each = text.lines().map(|line| pieces(line).map(|(_, text)| plain_line(text)).collect());
    each.collect::<Vec<String>>().join("\n")
}

/// Does as [`plain_text`] does, but keeps the colours. Printing removes them if colour is off.
pub fn colored_text(text: &str) -> String {
    let colored = |line| pieces(line).map(|(color, text)| color.to_owned() + &plain_line(text));
    let lines: Vec<String> = text.lines().map(|line| colored(line).collect()).collect();
    let shown = lines.join("\n");
    if shown.contains(ESCAPE) { shown + RESET } else { shown }
}

/// Cuts a line into pairs of a colour sequence, which may be empty, and the text that follows it.
fn pieces(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = line;
    std::iter::from_fn(move || {
        let (color, after) = rest.split_at(color_length(rest));
        let mut escapes = after.match_indices(ESCAPE).map(|(start, _)| start);
        let next_color = escapes.find(|&start| color_length(&after[start..]) > 0);
        let (text, later) = after.split_at(next_color.unwrap_or(after.len()));
        let piece = (!rest.is_empty()).then_some((color, text));
        rest = later;
        piece
    })
}

/// The length of the colour sequence that `text` starts with, or 0.
fn color_length(text: &str) -> usize {
    let is_parameter = |character: char| character.is_ascii_digit() || character == ';';
    let parameters = text.strip_prefix(ESCAPE);
    let rest = parameters.and_then(|text| text.trim_start_matches(is_parameter).strip_prefix('m'));
    rest.map_or(0, |rest| text.len() - rest.len())
}

pub fn indented(text: &str) -> String {
    let lines = text.lines().map(|line| format!("    {line}").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n")
}

/// The most columns that a terminal may need for `line`.
pub fn width(line: &str) -> usize {
    pieces(line).flat_map(|(_, text)| text.chars()).map(columns).sum()
}

fn columns(character: char) -> usize {
    match character {
        '\t' => 8,
        // Some terminals give a combining mark a column of its own.
        _ => character.width().unwrap_or(1).max(1),
    }
}

/// The longest start of `line` that fits in `limit` columns.
pub fn fitting(line: &str, limit: usize) -> &str {
    let mut used = 0;
    let mut end = 0;
    for (color, text) in pieces(line) {
        end += color.len();
        for character in text.chars() {
            used += columns(character);
            if used > limit {
                return &line[..end];
            }
            end += character.len_utf8();
        }
    }
    line
}

/// Cuts `line` to `limit` columns, and marks the cut with an ellipsis.
pub fn cut_to(line: &str, limit: usize) -> String {
    match width(line) > limit {
        true => format!("{}…", fitting(line, limit - 1)),
        false => line.to_owned(),
    }
}

/// Breaks each line that is wider than `limit`, at a space where it can, and indents the rest.
pub fn wrapped(text: &str, limit: usize) -> String {
    let mut lines = Vec::new();
    for line in text.split('\n') {
        let blanks = line.len() - line.trim_start_matches(' ').len();
        let mut indent = 0;
        let mut rest = line;
        loop {
            let start = fitting(rest, limit - indent);
            let space = start.rfind(' ').filter(|&space| space > start.len() / 2);
            let end = if start == rest { rest.len() } else { space.unwrap_or(start.len()) };
            lines.push(" ".repeat(indent) + &rest[..end]);
            rest = rest[end..].trim_start_matches(' ');
            indent = (blanks + 2).min(limit / 2);
            if rest.is_empty() {
                break;
            }
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_kept_or_removed_and_other_commands_are_spelt_out() {
        let text = "a \x1b[1;31mred\x1b[2J\nb";
        assert_eq!(plain_text(text), "a red\\u{1b}[2J\nb");
        assert_eq!(colored_text(text), "a \x1b[1;31mred\\u{1b}[2J\nb\x1b[0m");
        assert_eq!(colored_text("a"), "a");
    }

    #[test]
    fn a_colour_takes_no_column_and_a_wide_character_takes_two() {
        assert_eq!(width("\x1b[31m日本\x1b[0mx"), 5);
        assert_eq!(cut_to("日本語", 5), "日本…");
        assert_eq!(cut_to("日本語", 6), "日本語");
    }

    #[test]
    fn a_long_line_breaks_at_a_space_or_else_anywhere() {
        assert_eq!(wrapped("\n one two three\n", 10), "\n one two\n   three\n");
        assert_eq!(wrapped("abcdefghijklmnopqrst", 10), "abcdefghij\n  klmnopqr\n  st");
    }
}
