//! How two values differ, judged by their `Debug` text.

use std::fmt::Debug;

use super::cut::{counted, cut, one_line, prefix};
use super::shown::guarded;

/// Values are compared up to this size; the bound stops a `Debug` that never ends.
const MOST_BYTES: usize = 64 << 20;
/// Past this size, `{:#?}` takes too long in an unoptimized build.
const MOST_PRETTY_BYTES: usize = 32 << 10;
const SHORT_BYTES: usize = 60;
const LINE_BYTES: usize = 120;
const CONTEXT_LINES: usize = 2;
const MOST_COMPARED_LINES: usize = 200;
const MOST_SHOWN_LINES: usize = 24;
const CONTEXT_ITEMS: usize = 4;

/// Lines that show where `actual` departs from `expected`, however large the two are.
pub(crate) fn difference(expected: &dyn Debug, actual: &dyn Debug) -> String {
    let compact = |value| guarded(MOST_BYTES, format_args!("{value:?}"));
    let pretty = |value| guarded(MOST_BYTES, format_args!("{value:#?}"));
    let (left, right) = (compact(expected), compact(actual));
    let size = left.len().max(right.len());
    if left == right {
        let both = one_line(&cut(&left, LINE_BYTES));
        format!("both are shown as {both}, yet they are not equal")
    } else if let (Some(left), Some(right)) = (numbers(&left), numbers(&right)) {
        by_item(left, right)
    } else if size <= SHORT_BYTES && !left.as_bytes().contains(&b'{') && !left.contains("\\n") {
        labelled(&one_line(&left), &one_line(&right))
    } else if size <= MOST_PRETTY_BYTES {
        by_line(&pretty(expected), &pretty(actual))
    } else {
        by_position(&left, &right)
    }
}

fn labelled(expected: &str, actual: &str) -> String {
    format!("expected: {expected}\n  actual: {actual}")
}

/// The inside of a list of numbers, which reads better by index than one number to a line.
fn numbers(text: &str) -> Option<&str> {
    let items = text.strip_prefix('[')?.strip_suffix(']')?;
    let numeric = |byte: &u8| matches!(byte, b'0'..=b'9' | b',' | b' ' | b'.' | b'-' | b'e');
    prefix(items, 1024).as_bytes().iter().all(numeric).then_some(items)
}

fn by_item(expected: &str, actual: &str) -> String {
    let (expected, actual) = (terminated(expected), terminated(actual));
    let start = item_start(&expected, common_prefix(&expected, &actual));
    let index = commas(&expected[..start]);
    let window = |items: &str| {
        let (mut from, mut to) = (start, start);
        for _ in 0..CONTEXT_ITEMS {
            from = item_start(items, from.saturating_sub(1));
        }
        for _ in 0..CONTEXT_ITEMS + 1 {
            to = items[to..].find(' ').map_or(to, |at| to + at + 1);
        }
        let shown = items[from..to].strip_suffix(", ").unwrap_or(&items[from..to]);
        let length = index + commas(&items[start..]);
        let before = if index > CONTEXT_ITEMS { ".., " } else { "" };
        let after = if length > index + CONTEXT_ITEMS + 1 { ", .." } else { "" };
        let shown = one_line(&cut(shown, 2 * LINE_BYTES));
        format!("[{before}{shown}{after}]   ({})", counted(length, "item"))
    };
    format!("first at index {index}\n{}", labelled(&window(&expected), &window(&actual)))
}

fn item_start(items: &str, inside: usize) -> usize {
    items.as_bytes()[..inside].iter().rposition(|&byte| byte == b' ').map_or(0, |space| space + 1)
}

fn terminated(items: &str) -> String {
    if items.is_empty() { String::new() } else { format!("{items}, ") }
}

fn commas(text: &str) -> usize {
    text.matches(',').count()
}

fn common_prefix(left: &str, right: &str) -> usize {
    let (one, other, mut same) = (left.as_bytes(), right.as_bytes(), 0);
    for step in [256, 1] {
        while same + step <= one.len().min(other.len())
            && one[same..same + step] == other[same..same + step]
        {
            same += step;
        }
    }
    prefix(left, same).len()
}

fn by_position(expected: &str, actual: &str) -> String {
    let at = common_prefix(expected, actual);
    let start = prefix(expected, at.saturating_sub(SHORT_BYTES)).len();
    let before =
        if start > 0 { format!("({}) ...", counted(start, "byte")) } else { String::new() };
    let window = |text: &str| format!("{before}{}", one_line(&cut(&text[start..], LINE_BYTES)));
    labelled(&window(expected), &window(actual))
}

/// Breaks also after each escaped newline, so that a multi-line string is compared by its lines.
fn lines(text: &str) -> Vec<&str> {
    text.split('\n').flat_map(|line| line.split_inclusive("\\n")).collect()
}

fn by_line(expected: &str, actual: &str) -> String {
    let (left, right) = (lines(expected), lines(actual));
    let same = left.iter().zip(&right).take_while(|(one, other)| one == other).count();
    if let (Some(a), Some(b)) = (left.get(same), right.get(same)) {
        if common_prefix(a, b) > LINE_BYTES / 2 {
            return by_position(a, b);
        }
    }
    let start = same.saturating_sub(CONTEXT_LINES);
    let end = |lines: &[&str]| lines.len().min(start + MOST_COMPARED_LINES);
    let changes = diff::slice(&left[start..end(&left)], &right[start..end(&right)]);
    let changed = |change: &diff::Result<_>| !matches!(change, diff::Result::Both(..));

    let mut shown = vec!["(- expected, + actual)".to_owned()];
    let mut skipped = start;
    for (at, change) in changes.iter().enumerate() {
        let near = at.saturating_sub(CONTEXT_LINES)..changes.len().min(at + CONTEXT_LINES + 1);
        if shown.len() > MOST_SHOWN_LINES || !changes[near].iter().any(changed) {
            skipped += 1;
            continue;
        }
        note_gap(&mut shown, std::mem::take(&mut skipped));
        let (sign, line) = match change {
            diff::Result::Left(line) => ('-', line),
            diff::Result::Right(line) => ('+', line),
            diff::Result::Both(line, _) => (' ', line),
        };
        shown.push(format!("{sign} {}", one_line(&cut(line, LINE_BYTES))));
    }
    note_gap(&mut shown, skipped + right.len() - end(&right));
    shown.join("\n")
}

fn note_gap(shown: &mut Vec<String>, lines: usize) {
    if lines > 0 {
        shown.push(format!("  ... ({})", counted(lines, "line")));
    }
}
