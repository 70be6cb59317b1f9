//! A value as JSON text. A tree of it would take many times the memory.
//!
//! The text is always valid, and has no white space but [`UNORDERED`]. It does not pass through
//! `serde_json::Value`, whose behaviour depends on features that any other crate may turn on.

use std::borrow::Cow;
use std::fmt::{self, Debug, Display, Formatter};

pub(super) const SOME: &str = "$some";
pub(super) const FLOAT: &str = "$float";
pub(super) const INTEGER: &str = "$int";
pub(super) const MAP: &str = "$map";
/// The one field of a `serde_json::Number` that has arbitrary precision.
pub(super) const EXACT_NUMBER: &str = "$serde_json::private::Number";

/// Stands before a list or a map whose order means nothing. It is left out of the file.
pub(super) const UNORDERED: char = '\t';
/// Of a whole line, in levels of brackets.
pub(super) const MOST_DEPTH: usize = 128;

#[derive(Clone, PartialEq)]
pub struct Json(pub(super) String);

/// A part of a [`Json`].
#[derive(Clone, Copy, PartialEq)]
pub struct Node<'j>(pub(super) &'j str);

impl Json {
    pub(super) fn string(text: &str) -> Self {
        Json(quoted(text))
    }

    pub(super) fn tagged(tag: &str, inside: &str) -> Self {
        Json(format!("{{{}:{inside}}}", quoted(tag)))
    }

    pub(super) fn object<'a>(entries: impl IntoIterator<Item = (&'a str, &'a Json)>) -> Self {
        let each = entries.into_iter().map(|(key, value)| format!("{}:{value}", quoted(key)));
        Json(format!("{{{}}}", each.collect::<Vec<_>>().join(",")))
    }

    /// From valid JSON with any white space.
    pub(super) fn compacted(text: &str) -> Self {
        let (mut compact, mut rest) = (String::with_capacity(text.len()), text);
        while let Some(start) = rest.find(['"', ' ', '\t', '\r', '\n']) {
            let (before, from) = rest.split_at(start);
            let kept = if from.starts_with('"') { string_length(from.as_bytes()) } else { 0 };
            compact.extend([before, &from[..kept]]);
            rest = &from[kept.max(1)..];
        }
        Json(compact + rest)
    }

    pub(super) fn node(&self) -> Node<'_> {
        Node(&self.0)
    }

    pub(super) fn depth(&self) -> usize {
        let (bytes, mut at) = (self.0.as_bytes(), 0);
        let (mut depth, mut most) = (0, 0);
        while at < bytes.len() {
            match bytes[at] {
                b'"' => at += string_length(&bytes[at..]) - 1,
                b'[' | b'{' => (depth, most) = (depth + 1, most.max(depth + 1)),
                b']' | b'}' => depth -= 1,
                _ => {}
            }
            at += 1;
        }
        most
    }
}

pub(super) fn quoted(text: &str) -> String {
    serde_json::to_string(text).expect("any text is a JSON string")
}

impl<'j> Node<'j> {
    pub fn to_json(self) -> Json {
        Json(self.0.to_owned())
    }

    pub fn is_unordered(self) -> bool {
        self.0.starts_with(UNORDERED)
    }

    fn inside(self, open: u8) -> Option<Parts<'j>> {
        let start = usize::from(self.0.as_bytes()[0] == UNORDERED as u8);
        (self.0.as_bytes()[start] == open).then(|| Parts(&self.0[start + 1..self.0.len() - 1]))
    }

    pub fn items(self) -> Option<Parts<'j>> {
        self.inside(b'[')
    }

    /// In the order in which they are written.
    pub fn fields(self) -> Option<impl Iterator<Item = (Node<'j>, Node<'j>)>> {
        let mut parts = self.inside(b'{')?;
        Some(std::iter::from_fn(move || parts.next().zip(parts.next())))
    }

    /// The only entry of an object.
    pub fn tag(self) -> Option<(Cow<'j, str>, Node<'j>)> {
        let mut fields = self.fields()?;
        let (key, inside) = fields.next()?;
        fields.next().is_none().then_some((key.text()?, inside))
    }

    pub fn under(self, wanted: &str) -> Option<Node<'j>> {
        self.tag().filter(|(tag, _)| tag == wanted).map(|(_, inside)| inside)
    }

    /// Those of a `$map` in their order, or those of an object by key, since tools may move them.
    pub fn entries(self) -> Option<Vec<(Node<'j>, Node<'j>)>> {
        if let Some(pairs) = self.under(MAP) {
            let pair = |pair: Node<'j>| {
                let mut parts = pair.items()?;
                parts.next().zip(parts.next()).filter(|_| parts.next().is_none())
            };
            return pairs.items()?.map(pair).collect();
        }
        let mut fields: Vec<_> = self.fields()?.collect();
        fields.sort_by(|(one, _), (other, _)| one.text().cmp(&other.text()));
        Some(fields)
    }

    pub fn text(self) -> Option<Cow<'j, str>> {
        let inside = self.0.strip_prefix('"')?.strip_suffix('"')?;
        if inside.contains('\\') {
            return serde_json::from_str::<String>(self.0).ok().map(Cow::Owned);
        }
        Some(Cow::Borrowed(inside))
    }

    /// The digits of a number that was written with arbitrary precision.
    pub fn exact_number(self) -> Option<Cow<'j, str>> {
        self.0.trim_start().strip_prefix("{\"$map\":[[\"$serde_json")?;
        let [(key, digits)] = self.entries()?[..] else { return None };
        digits.text().filter(|_| key.text().is_some_and(|key| key == EXACT_NUMBER))
    }
}

/// What is left of a list's items, or of an object's keys and values.
pub struct Parts<'j>(&'j str);

impl<'j> Iterator for Parts<'j> {
    type Item = Node<'j>;

    fn next(&mut self) -> Option<Node<'j>> {
        let (bytes, mut end, mut depth) = (self.0.as_bytes(), 0, 0_usize);
        while end < bytes.len() {
            match bytes[end] {
                b'"' => end += string_length(&bytes[end..]) - 1,
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth -= 1,
                b',' | b':' if depth == 0 => break,
                _ => {}
            }
            end += 1;
        }
        let (part, rest) = self.0.split_at(end);
        self.0 = rest.get(1..).unwrap_or_default();
        (end > 0).then_some(Node(part))
    }
}

/// With both of its quotes.
fn string_length(from: &[u8]) -> usize {
    let mut at = 1;
    while from[at] != b'"' {
        at += if from[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}

/// As the file has it.
impl Display for Json {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.split(UNORDERED).try_for_each(|piece| f.write_str(piece))
    }
}

/// For a difference, which `{:#?}` spreads over lines.
impl Debug for Node<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.items(), self.fields()) {
            (Some(items), _) => f.debug_list().entries(items).finish(),
            (_, Some(fields)) => f.debug_map().entries(fields).finish(),
            // Escapes show what looks alike, such as an accent that is a character of its own.
            _ => match self.text() {
                Some(text) => Debug::fmt(&text, f),
                None => f.write_str(self.0),
            },
        }
    }
}
