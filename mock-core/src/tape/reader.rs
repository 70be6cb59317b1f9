//! Reading a tape's file as editors, formatters and merges leave it, or saying what is wrong.

use std::fs;
use std::path::Path;

use serde::de::IgnoredAny;

use super::RECORD_AGAIN;
use super::format::{Fields, Header, LINE_BYTES, LINE_MIB, TapedCall};
use super::json::{Json, MOST_DEPTH};

const CONFLICT_MARKERS: [&str; 4] = ["<<<<<<<", "=======", ">>>>>>>", "|||||||"];

/// What is wrong with a tape, and on which line.
pub(super) struct Flaw(pub usize, pub String);

pub(super) struct Contents {
    pub header: (usize, Header),
    /// Each with the number of the line that it starts on.
    pub calls: Vec<(usize, TapedCall)>,
}

impl Flaw {
    pub fn report(&self, path: &Path) -> String {
        format!("bad tape: {}:{}\n  {}\n  {RECORD_AGAIN}", path.display(), self.0, self.1)
    }
}

pub(super) fn read(path: &Path) -> Result<Contents, Flaw> {
    let unreadable = |why: &dyn std::fmt::Display| Flaw(1, format!("cannot read the file: {why}"));
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(unreadable(&"it is a folder or a device"));
    }
    parse(&fs::read(path).map_err(|error| unreadable(&error))?)
}

pub(super) fn parse(bytes: &[u8]) -> Result<Contents, Flaw> {
    let (mut rest, mut number) = (as_text(bytes)?, 1);
    let (mut header, mut calls) = (None, Vec::new());
    loop {
        let start = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
        number += line_ends(&rest[..rest.len() - start.len()]);
        if start.is_empty() {
            let header =
                header.ok_or_else(|| Flaw(1, "the file is empty; restore it".to_owned()))?;
            return Ok(Contents { header, calls });
        }
        let (json, length) = value_at(start, number)?;
        let flaw = |why| Flaw(number, why);
        let fields = Fields::of(json.node()).map_err(flaw)?;
        match header {
            None => header = Some((number, Header::parse(fields).map_err(flaw)?)),
            Some(_) => calls.push((number, TapedCall::parse(fields).map_err(flaw)?)),
        }
        number += line_ends(&start[..length]);
        rest = &start[length..];
    }
}

fn as_text(bytes: &[u8]) -> Result<&str, Flaw> {
    let has_mark = bytes.starts_with(&[0xFF, 0xFE]) || bytes.starts_with(&[0xFE, 0xFF]);
    if has_mark || bytes.iter().take(2).any(|&byte| byte == 0) {
        return Err(Flaw(1, "the file seems to be UTF-16 or UTF-32; save it as UTF-8".to_owned()));
    }
    std::str::from_utf8(bytes).map_err(|error| {
        let number = 1 + line_ends(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
        Flaw(number, "the line is not UTF-8; save the file as UTF-8".to_owned())
    })
}

fn line_ends(text: &str) -> usize {
    text.matches('\n').count()
}

/// The value that `text` starts with, which may go on over several lines, and its length.
fn value_at(text: &str, number: usize) -> Result<(Json, usize), Flaw> {
    let too_long = || {
        Flaw(
            number,
            format!(
                "the line is longer than the {LINE_MIB} MiB that a \
                                            tape allows"
            ),
        )
    };
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    if let Some(Err(error)) = values.next() {
        let first_line = text.lines().next().unwrap_or_default();
        return Err(if first_line.len() > LINE_BYTES {
            too_long()
        } else {
            diagnosis(text, number, &error)
        });
    }
    let length = values.byte_offset();
    let json = Json::compacted(&text[..length]);
    if json.0.len() > LINE_BYTES {
        return Err(too_long());
    }
    if json.depth() > MOST_DEPTH {
        return Err(Flaw(
            number,
            format!(
                "the line has more than the {MOST_DEPTH} levels of \
                                         nesting that a tape allows"
            ),
        ));
    }
    let first_item = json.node().items().and_then(|mut items| items.next());
    if first_item.is_some_and(|first| first.0.contains("\"imposterize_tape\"")) {
        let why = "the tape has been wrapped in a list; write its items one after another";
        return Err(Flaw(number, why.to_owned()));
    }
    Ok((json, length))
}

fn diagnosis(text: &str, number: usize, error: &serde_json::Error) -> Flaw {
    let (first, culprit) = (text.lines().next().unwrap_or_default(), error.line().max(1) - 1);
    let line = text.lines().nth(culprit).unwrap_or_default();
    let (before, from) =
        line.split_at_checked(error.column().saturating_sub(1)).unwrap_or((line, ""));
    let is_spread = first.trim_end().ends_with(['{', '[', ',']);
    let why = match from {
        _ if CONFLICT_MARKERS.iter().any(|marker| line.starts_with(marker)) => {
            "this is a merge conflict marker; resolve the conflict".to_owned()
        }
        _ if text.starts_with("version https://git-lfs") => {
            "the file is a Git LFS pointer; fetch what it points to".to_owned()
        }
        _ if text.starts_with('{') && (error.is_eof() || culprit > 0 && !is_spread) => {
            return Flaw(number, "the line is cut short; restore the file".to_owned());
        }
        _ if from.starts_with("```") => "this is a Markdown code fence; remove it".to_owned(),
        _ if from.starts_with("NaN") || from.starts_with("Infinity") => {
            r#"JSON has no such number; write {"$float":"NaN"} or {"$float":"inf"}"#.to_owned()
        }
        _ if from.starts_with(['/', '#']) => "JSON has no comments; remove this one".to_owned(),
        _ if from.starts_with(['}', ']']) && error.to_string().starts_with("trailing comma")
            || from.starts_with(['}', ']']) && before.trim_end().ends_with(',') =>
        {
            "JSON allows no comma before a closing bracket; remove it".to_owned()
        }
        _ if from.starts_with(['\'', '“', '”']) => "JSON needs plain double quotes".to_owned(),
        _ => format!("the line is garbled at column {}; restore the file", error.column()),
    };
    Flaw(number + culprit, why)
}
