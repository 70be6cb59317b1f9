//! The lines of a tape, in format version 1.

use std::collections::BTreeMap;

use super::json::{Json, MOST_DEPTH, Node};
use super::numbers::Number;

const VERSION: u128 = 1;
pub(super) const LINE_MIB: usize = 16;
pub(super) const LINE_BYTES: usize = LINE_MIB << 20;

pub(super) struct Header {
    pub subject: String,
    /// Of each method that the tape has a call of.
    pub signatures: BTreeMap<String, String>,
}

pub(super) struct TapedCall {
    pub method: String,
    pub arguments: Vec<(String, Json)>,
    pub changes: Vec<(String, Json)>,
    /// The result, or a panic's message.
    pub outcome: Result<Json, String>,
}

/// The fields of a line that have not been read yet.
pub(super) struct Fields<'j>(BTreeMap<String, Node<'j>>);

impl Header {
    pub fn line(&self) -> String {
        let signatures: Vec<_> =
            self.signatures.iter().map(|(name, text)| (name.clone(), Json::string(text))).collect();
        let fields = [
            ("imposterize_tape", &Json(VERSION.to_string())),
            ("trait", &Json::string(&self.subject)),
            ("signatures", &object(&signatures)),
        ];
        Json::object(fields).0
    }

    pub fn parse(mut fields: Fields<'_>) -> Result<Self, String> {
        let version = fields.0.remove("imposterize_tape");
        match version.and_then(Number::of).map(Number::whole_if_exact) {
            Some(Number::Unsigned(VERSION)) => {}
            Some(Number::Unsigned(newer)) if newer > VERSION => {
                return Err(format!(
                    "the tape has format version {newer}, \
                     and this imposterize reads version {VERSION}; upgrade imposterize"
                ));
            }
            None if version.is_some_and(|version| version.text().is_some()) => {
                return Err(
                    "the format version is text: a tool has put numbers in quotes".to_owned()
                );
            }
            _ => return Err("this is not the header that a tape starts with".to_owned()),
        }
        let subject = fields.text("trait")?;
        let signatures = fields.entries("signatures")?.into_iter();
        let signatures = signatures
            .map(|(name, text)| (name, text.node().text().unwrap_or_default().into_owned()));
        fields.end()?;
        Ok(Header { subject, signatures: signatures.collect() })
    }
}

impl TapedCall {
    /// Fails if reading the line back would.
    pub fn line(&self) -> Result<String, String> {
        let (method, arguments) = (Json::string(&self.method), object(&self.arguments));
        let changes = (!self.changes.is_empty()).then(|| object(&self.changes));
        let message = self.outcome.as_ref().err().map(|message| Json::string(message));
        let fields = [
            ("call", Some(&method)),
            ("args", Some(&arguments)),
            ("changes", changes.as_ref()),
            ("returns", self.outcome.as_ref().ok()),
            ("panics", message.as_ref()),
        ];
        let line = Json::object(fields.into_iter().filter_map(|(key, value)| Some((key, value?))));
        let (bytes, depth) = (line.0.len(), line.depth());
        if bytes > LINE_BYTES {
            Err(format!(
                "the call takes {bytes} bytes, and a line of a tape may have {LINE_MIB} MiB"
            ))
        } else if depth > MOST_DEPTH {
            Err(format!("the call has {depth} levels of nesting, and a tape allows {MOST_DEPTH}"))
        } else {
            Ok(line.0)
        }
    }

    pub fn parse(mut fields: Fields<'_>) -> Result<Self, String> {
        let (method, arguments) = (fields.text("call")?, fields.entries("args")?);
        let has_changes = fields.0.contains_key("changes");
        let changes = if has_changes { fields.entries("changes")? } else { Vec::new() };
        let outcome = match fields.0.remove("returns") {
            Some(result) => Ok(result.to_json()),
            None => Err(fields
                .text("panics")
                .map_err(|_| "the call has neither \"returns\" nor \"panics\"")?),
        };
        fields.end()?;
        Ok(TapedCall { method, arguments, changes, outcome })
    }
}

fn object(entries: &[(String, Json)]) -> Json {
    Json::object(entries.iter().map(|(name, value)| (name.as_str(), value)))
}

impl<'j> Fields<'j> {
    pub fn of(object: Node<'j>) -> Result<Self, String> {
        let mut fields = BTreeMap::new();
        for (key, value) in object.fields().ok_or("the line is not a JSON object")? {
            let key = key.text().ok_or("a key on this line is not valid Unicode")?;
            if fields.insert(key.to_string(), value).is_some_and(|earlier| earlier != value) {
                return Err(format!(
                    "the key {key:?} stands twice on this line, with different values"
                ));
            }
        }
        Ok(Fields(fields))
    }

    fn text(&mut self, key: &str) -> Result<String, String> {
        let text = self.0.remove(key).and_then(Node::text);
        text.map(Into::into).ok_or_else(|| format!("the line needs a string under \"{key}\""))
    }

    fn entries(&mut self, key: &str) -> Result<Vec<(String, Json)>, String> {
        let object = self.0.remove(key).filter(|node| node.fields().is_some());
        let object = object.ok_or_else(|| format!("the line needs an object under \"{key}\""))?;
        Ok(Fields::of(object)?.0.into_iter().map(|(name, value)| (name, value.to_json())).collect())
    }

    fn end(&self) -> Result<(), String> {
        match self.0.keys().next() {
            Some(key) => Err(format!("the key {key:?} does not belong on this line")),
            None => Ok(()),
        }
    }
}
