//! Reading and writing the lines of a tape, in format version 1.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::Path;

use serde_json::{Map, Value};

use super::RECORD_AGAIN;

const VERSION: u64 = 1;
const LINE_MIB: usize = 16;
const LINE_BYTES: usize = LINE_MIB << 20;

pub(super) struct Header {
    pub subject: String,
    /// Of each method that the tape has a call of.
    pub signatures: BTreeMap<String, String>,
}

pub(super) struct TapedCall {
    pub method: String,
    pub arguments: Vec<(String, Value)>,
    pub changes: Vec<(String, Value)>,
    /// The result, or a panic's message.
    pub outcome: Result<Value, String>,
}

/// What is wrong with a tape, and on which line.
pub(super) struct Flaw(pub usize, pub String);

pub(super) struct Contents {
    pub header: (usize, Header),
    /// Each with the number of its line.
    pub calls: Vec<(usize, TapedCall)>,
}

fn object<'a>(entries: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let entries: Vec<_> =
        entries.into_iter().map(|(key, json)| format!("{}:{json}", Value::from(key))).collect();
    format!("{{{}}}", entries.join(","))
}

impl Header {
    fn line(&self) -> String {
        let signatures = object(
            self.signatures
                .iter()
                .map(|(name, text)| (name.as_str(), Value::from(text.as_str()).to_string())),
        );
        object([
            ("imposterize_tape", VERSION.to_string()),
            ("trait", Value::from(self.subject.as_str()).to_string()),
            ("signatures", signatures),
        ])
    }

    fn parse(mut fields: Map<String, Value>) -> Result<Self, String> {
        match fields.remove("imposterize_tape").as_ref().and_then(Value::as_u64) {
            Some(VERSION) => {}
            Some(newer) if newer > VERSION => {
                return Err(format!(
                    "the tape has format version {newer}, \
                     and this imposterize reads version {VERSION}; upgrade imposterize"
                ));
            }
            _ => return Err("this is not the header that a tape starts with".to_owned()),
        }
        let subject = text(&mut fields, "trait")?;
        let signatures = entries(&mut fields, "signatures")?
            .into_iter()
            .map(|(name, text)| (name, text.as_str().unwrap_or_default().to_owned()));
        nothing_left(&fields)?;
        Ok(Header { subject, signatures: signatures.collect() })
    }
}

impl TapedCall {
    /// Fails if reading the line back would.
    pub fn line(&self) -> Result<String, String> {
        let named = |values: &[(String, Value)]| {
            object(values.iter().map(|(name, value)| (name.as_str(), value.to_string())))
        };
        let mut fields = vec![
            ("call", Value::from(self.method.as_str()).to_string()),
            ("args", named(&self.arguments)),
        ];
        fields.extend((!self.changes.is_empty()).then(|| ("changes", named(&self.changes))));
        fields.push(match &self.outcome {
            Ok(result) => ("returns", result.to_string()),
            Err(message) => ("panics", Value::from(message.as_str()).to_string()),
        });
        let line = object(fields);
        if line.len() > LINE_BYTES {
            return Err(format!(
                "the call takes {} bytes, and a line of a tape may have {LINE_MIB} MiB",
                line.len()
            ));
        }
        serde_json::from_str::<Value>(&line)
            .map_err(|error| format!("the call could not be read back: {error}"))?;
        Ok(line)
    }

    fn parse(mut fields: Map<String, Value>) -> Result<Self, String> {
        let (method, arguments) = (text(&mut fields, "call")?, entries(&mut fields, "args")?);
        let changes = if fields.contains_key("changes") {
            entries(&mut fields, "changes")?
        } else {
            Vec::new()
        };
        let outcome = match fields.remove("returns") {
            Some(result) => Ok(result),
            None => Err(text(&mut fields, "panics")
                .map_err(|_| "the call has neither \"returns\" nor \"panics\"")?),
        };
        nothing_left(&fields)?;
        Ok(TapedCall { method, arguments, changes, outcome })
    }
}

fn text(fields: &mut Map<String, Value>, key: &str) -> Result<String, String> {
    match fields.remove(key) {
        Some(Value::String(text)) => Ok(text),
        _ => Err(format!("the line needs a string under \"{key}\"")),
    }
}

fn entries(fields: &mut Map<String, Value>, key: &str) -> Result<Vec<(String, Value)>, String> {
    match fields.remove(key) {
        Some(Value::Object(entries)) => Ok(entries.into_iter().collect()),
        _ => Err(format!("the line needs an object under \"{key}\"")),
    }
}

fn nothing_left(fields: &Map<String, Value>) -> Result<(), String> {
    fields
        .keys()
        .next()
        .map_or(Ok(()), |key| Err(format!("the key {key:?} does not belong on this line")))
}

/// `None` for a blank line.
fn parse_line(bytes: &[u8]) -> Result<Option<Map<String, Value>>, String> {
    if bytes.starts_with(&[0xFF, 0xFE])
        || bytes.starts_with(&[0xFE, 0xFF])
        || bytes.iter().take(2).any(|&byte| byte == 0)
    {
        return Err("the file seems to be UTF-16; save it as UTF-8".to_owned());
    }
    if bytes.trim_ascii_end().len() > LINE_BYTES {
        return Err(format!("the line is longer than the {LINE_MIB} MiB that a tape allows"));
    }
    let line =
        std::str::from_utf8(bytes).map_err(|_| "the line is not UTF-8; save the file as UTF-8")?;
    let line = line.trim_start_matches('\u{FEFF}').trim();
    if ["<<<<<<<", "=======", ">>>>>>>", "|||||||"].iter().any(|marker| line.starts_with(marker)) {
        return Err("this is a merge conflict marker; resolve the conflict".to_owned());
    }
    match serde_json::from_str(line) {
        _ if line.is_empty() => Ok(None),
        Ok(Value::Object(fields)) => Ok(Some(fields)),
        Ok(_) => Err("the line is not a JSON object".to_owned()),
        Err(error) if error.is_eof() => Err("the line is cut short; restore the file".to_owned()),
        Err(error) => {
            Err(format!("the line is garbled at column {}; restore the file", error.column()))
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Contents, Flaw> {
    let unreadable =
        |number, error: io::Error| Flaw(number, format!("cannot read the file: {error}"));
    let mut file = BufReader::new(File::open(path).map_err(|error| unreadable(1, error))?);
    let (mut header, mut calls, mut bytes) = (None, Vec::new(), Vec::new());
    for number in 1.. {
        bytes.clear();
        // Room for a line end, and for the byte that proves a line too long.
        let mut bounded = file.by_ref().take(LINE_BYTES as u64 + 3);
        if bounded.read_until(b'\n', &mut bytes).map_err(|error| unreadable(number, error))? == 0 {
            break;
        }
        let flaw = |why| Flaw(number, why);
        match (parse_line(&bytes).map_err(flaw)?, &header) {
            (None, _) => {}
            (Some(fields), None) => header = Some((number, Header::parse(fields).map_err(flaw)?)),
            (Some(fields), Some(_)) => {
                calls.push((number, TapedCall::parse(fields).map_err(flaw)?))
            }
        }
    }
    let header = header.ok_or_else(|| Flaw(1, "the file is empty; restore it".to_owned()))?;
    Ok(Contents { header, calls })
}

impl Flaw {
    pub fn report(&self, path: &Path) -> String {
        format!("bad tape: {}:{}\n  {}\n  {RECORD_AGAIN}", path.display(), self.0, self.1)
    }
}

/// The file is whole before it takes the tape's name, so an old tape outlasts any failure.
pub(super) fn write<'l>(
    path: &Path,
    header: &Header,
    lines: impl Iterator<Item = &'l str>,
) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let draft = path.with_extension(format!(
        "{}-{}.draft",
        std::process::id(),
        crate::serial::next_serial()
    ));
    let write_draft = || {
        let mut file = BufWriter::new(File::create(&draft)?);
        writeln!(file, "{}", header.line())?;
        for line in lines {
            writeln!(file, "{line}")?;
        }
        file.into_inner()?.sync_all()?;
        fs::rename(&draft, &path)
    };
    write_draft().inspect_err(|_| drop(fs::remove_file(&draft)))
}
